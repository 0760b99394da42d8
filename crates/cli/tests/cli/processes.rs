//! Signals, pipes and external boxes.

use crate::*;
use std::os::unix::fs::MetadataExt;

#[test]
fn a_killed_or_interrupted_run_resumes() {
    stop_ignoring_signals();
    let (folder, matrix) = (scratch("killed"), fixture("matrices/toeplitz-16.matrix"));
    let arguments = ["det", &matrix, "--checkpoint", folder.to_str().unwrap(), "--stats"];
    let saved = || folder.join("checkpoint").metadata().ok().map(|file| (file.len(), file.ino()));
    // How often a run saves depends on the disk, so the interrupts are what carry it forward.
    while saved().is_none_or(|(size, _)| size < 300_000) {
        for (signal, status) in [("KILL", None), ("INT", Some(130))] {
            let before = saved();
            let mut child =
                Command::new(BINARY).args(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            // Its first save shows that it is ready for signals.
            while saved() == before {
                assert_eq!(child.try_wait().unwrap(), None);
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            std::thread::sleep(std::time::Duration::from_millis(30));
            Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
            assert_eq!(child.wait().unwrap().code(), status);
        }
    }
    let answer = json(&arguments);
    assert_eq!((terms(&answer), folder.read_dir().unwrap().count()), (vec![221_854; 2], 0));
    assert!(
        answer["stats"]["steps"].as_array().unwrap().len() < 10
            && answer["stats"]["probes"].as_u64().unwrap() <= 4_500_000
    );
}

#[test]
fn a_closed_pipe_is_quiet() {
    let matrix = fixture("matrices/toeplitz-12.matrix");
    let mut child =
        Command::new(BINARY).args(["det", &matrix]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_program_is_a_box() {
    let answer = json(&["box", "--vars", "a,b,c,d,e,f,g,h,i,j,k", "--", "python3", &example_box()]);
    assert_eq!(terms(&answer), [849, 1730]);
    assert!(answer["stats"]["probes"].as_u64().unwrap() <= 50_000);
}

#[test]
fn a_program_that_misbehaves_is_named() {
    let each =
        |answer: &str| format!("while read p k; do for i in $(seq $k); do read point; echo {answer}; done; done");
    for (script, status, message) in [
        ("echo out of cheese >&2; exit 3".into(), 1, "out of cheese"),
        (each("banana"), 1, "\"banana\""),
        ("read p k; printf 12".into(), 1, "ended before"),
        (each("'?'"), 1, "no value"),
        (each("$((n = n + 1))"), 2, "not deterministic"),
    ] {
        assert_fails(&run(&["box", "--vars", "x,y", "--", "sh", "-c", &script]), status, message);
    }
    assert_fails(&run(&["box", "--vars", "x", "--", "/no/such/program"]), 2, "cannot start");
}

#[cfg(target_os = "linux")]
#[test]
fn no_child_outlives_the_run() {
    let file = scratch("children").join("pid");
    let script = format!("sleep 600 & echo $! > {}; echo nonsense; wait", file.display());
    assert_fails(&run(&["box", "--vars", "x", "--", "sh", "-c", &script]), 1, "nonsense");
    let status = format!("/proc/{}/status", std::fs::read_to_string(file).unwrap().trim());
    let gone = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        std::fs::read_to_string(&status).map_or(true, |text| text.contains("zombie"))
    };
    assert!((0..500).any(gone));
}
