//! Real ranks, on shared memory.

use crate::*;

fn mpirun(ranks: usize, arguments: &[&str]) -> Command {
    let mut command = Command::new("mpirun");
    command.args([
        "--allow-run-as-root",
        "--oversubscribe",
        "--bind-to",
        "none",
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]);
    command.args(["--timeout", "120", "-n", &ranks.to_string(), BINARY, arguments[0], "--mpi", "--threads", "1"]);
    command.args(if arguments.contains(&"--format") { &[][..] } else { &["--format", "json"] }).args(&arguments[1..]);
    command.stdin(Stdio::null());
    command
}

#[test]
fn any_number_of_ranks_gives_the_same_factors() {
    let (toeplitz, heron, program) =
        (fixture("matrices/toeplitz-12.matrix"), fixture("matrices/heron4d.matrix"), example_box());
    let discriminant = "discriminant(a*x^8 + b*x^7 + c*x^6 + d*x^5 + e*x^4 + f*x^3 + g*x^2 + h*x + k, x)";
    let arm = fixture("equations/robotarms_b2.poly");
    let commands: [&[&str]; 8] = [
        &["factor", "--seed", "7", "-e", discriminant],
        &["factor", "--seed", "7", &arm],
        &["det", "--seed", "7", "--max-degree", "6", &heron],
        &["factor", "--seed", "7", "--extension", "I", "-e", "(a + b + c + 1)^6 + (a*b - c + 2)^4"],
        &["det", "--seed", "7", &toeplitz],
        &["det", "--seed", "7", &heron],
        &["factor", "--seed", "7", "-e", "(a + b + c + 1)^12 - (a*b - c + 2)^6"],
        &["box", "--seed", "7", "--vars", "a,b,c,d,e,f", "--", "python3", &program],
    ];
    for arguments in commands {
        let alone = json(arguments);
        for ranks in 1..=3 {
            let shared = parse(&mpirun(ranks, arguments).output().unwrap());
            assert!(shared["factors"] == alone["factors"], "{arguments:?} on {ranks}");
        }
    }
}

#[test]
fn rank_zero_reads_the_input_and_the_checkpoint() {
    let (folder, input) =
        (stored_checkpoint("cluster"), std::fs::File::open(fixture("matrices/toeplitz-12.matrix")).unwrap());
    let answer = parse(&mpirun(3, &["det", "-", "--checkpoint", &folder, "--stats"]).stdin(input).output().unwrap());
    assert_eq!(terms(&answer), [5579, 5579]);
    assert!(
        answer["stats"]["steps"].as_array().unwrap().len() < 6 && answer["stats"]["mpi"]["bytes"].as_u64().unwrap() > 0
    );
}

#[test]
fn ranks_share_the_probes_of_rational_outputs() {
    let (folder, program) =
        (scratch("cluster-rational"), format!("{}/examples/ladder_box.py", env!("CARGO_MANIFEST_DIR")));
    let options =
        ["box", "--seed", "7", "--vars", "c,g,h,s", "--outputs", "4", "--checkpoint", folder.to_str().unwrap()];
    let arguments = [&options[..], &["--", "python3", &program]].concat();
    let (alone, shared) = (json(&arguments), parse(&mpirun(3, &arguments).output().unwrap()));
    assert_eq!((&shared["results"], &shared["stats"]["probes"]), (&alone["results"], &alone["stats"]["probes"]));
}

#[test]
fn an_error_on_any_rank_ends_the_job() {
    assert_fails(&mpirun(2, &["factor", "-e", "x^"]).output().unwrap(), 2, "expected a number");
    let script =
        format!("[ $OMPI_COMM_WORLD_RANK = 1 ] && echo broken here >&2 && exit 1; exec python3 {}", example_box());
    assert_fails(
        &mpirun(2, &["box", "--vars", "a,b,c,d", "--", "sh", "-c", &script]).output().unwrap(),
        1,
        "broken here",
    );
}

#[test]
fn shares_are_written_as_a_whole_polynomial_is() {
    for format in ["text", "python", "latex"] {
        let arguments = ["det", &fixture("matrices/toeplitz-12.matrix"), "--format", format];
        let shared = mpirun(3, &arguments).output().unwrap();
        // mpirun passes the output through a terminal, which may add carriage returns.
        let text = Vec::from_iter(shared.stdout.into_iter().filter(|&byte| byte != b'\r'));
        assert!(shared.status.success() && text == run(&arguments).stdout, "{format}");
    }
}

#[test]
fn a_pipe_that_closes_amid_the_shares_ends_all_ranks_quietly() {
    let pipe = scratch("closed-amid-shares").join("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let arguments = ["det", &fixture("matrices/toeplitz-12.matrix"), "-o", pipe.to_str().unwrap()];
    let mut job = mpirun(3, &arguments).spawn().unwrap();
    let mut reader = Command::new("head").args(["-c", "12"]).arg(&pipe).stdout(Stdio::piped()).spawn().unwrap();
    let status = job.wait().unwrap();
    // If the job never opened the pipe, the reader would wait for ever.
    reader.kill().unwrap();
    assert_eq!((&reader.wait_with_output().unwrap().stdout[..], status.code()), (&b"{\"variables\""[..], Some(0)));
}

/// A run of two ranks on the example box, in which rank 1 gets `signal` once there are shares on the
/// disk, or `both` do; and the same run resumed on three ranks, and alone.
fn stop_and_resume(name: &str, signal: &str, both: bool) -> Output {
    let (folder, variables) = (scratch(name), "a,b,c,d,e,f,g,h,i,j");
    let (path, program) = (folder.to_str().unwrap(), example_box());
    let (rank, own) = ("$OMPI_COMM_WORLD_RANK", if both { "-ge 0" } else { "= 1" });
    let saved = format!("[ -e '{path}/checkpoint' ] && ls '{path}' | grep -q share");
    let watch = format!("until {saved}; do kill -0 $PPID || exit; sleep 0.01; done; sleep 0.05; kill -{signal} $PPID");
    let script = format!("[ {rank} {own} ] && ({watch}) </dev/null >/dev/null 2>&1 & exec python3 {program}");
    let stopped =
        mpirun(2, &["box", "--vars", variables, "--checkpoint", path, "--", "sh", "-c", &script]).output().unwrap();
    assert!(!stopped.status.success() && stopped.stdout.is_empty());

    let copy = scratch(&format!("{name}-copy"));
    for file in std::fs::read_dir(&folder).unwrap().flatten() {
        std::fs::copy(file.path(), copy.join(file.file_name())).unwrap();
    }
    let again = |path| ["box", "--vars", variables, "--stats", "--checkpoint", path, "--", "python3", &program];
    for resumed in [parse(&mpirun(3, &again(path)).output().unwrap()), json(&again(copy.to_str().unwrap()))] {
        assert_eq!(terms(&resumed), [931, 931]);
    }
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
    stopped
}

#[test]
fn a_killed_rank_ends_the_job_and_another_number_resumes_it() {
    assert!(String::from_utf8_lossy(&stop_and_resume("killed", "KILL", false).stderr).contains("signal 9"));
}

#[test]
fn a_warning_signal_saves_the_shares() {
    assert_fails(&stop_and_resume("warned", "USR1", true), 130, "the progress is saved");
}
