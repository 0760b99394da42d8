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
    command
        .args(["-n", &ranks.to_string(), BINARY, arguments[0], "--mpi", "--format", "json", "--threads", "1"])
        .args(&arguments[1..]);
    command.stdin(Stdio::null());
    command
}

#[test]
fn any_number_of_ranks_makes_the_same_run() {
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
            assert_eq!(
                (&shared["factors"], &shared["stats"]["probes"]),
                (&alone["factors"], &alone["stats"]["probes"])
            );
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
