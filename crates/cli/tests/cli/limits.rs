//! Limits that the system sets on memory and threads.

use crate::*;

#[test]
fn the_limit_on_data_is_the_default_for_memory() {
    let rows = (0..12).map(|i| format!("[{}]", Vec::from_iter((0..12).map(|j| format!("a{i}_{j}"))).join(",")));
    let generic = format!("[{}]", Vec::from_iter(rows).join(","));
    let output = shell(&scratch("limits-data"), &format!("ulimit -d 409600; \"$0\" det -e '{generic}' --threads 1"));
    assert_fails(&output, 1, "do not fit in memory");
    let errors = String::from_utf8(output.stderr).unwrap();
    let megabytes: u32 = errors.split_once("the limit is ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    assert!((200..400).contains(&megabytes), "{errors}");
}

#[test]
fn a_refused_allocation_has_status_one() {
    let script = "ulimit -d 100000; \"$0\" factor input --threads 1 --max-memory 8G";
    let folder = scratch("limits-allocation");
    std::fs::write(folder.join("input"), "x*y+".repeat(10_000_000) + "1").unwrap();
    assert_fails(&shell(&folder, script), 1, "memory");
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn a_thread_that_cannot_start_has_status_one() {
    let folder = scratch("limits-threads");
    let limited =
        |kilobytes: u32, arguments: &str| shell(&folder, &format!("ulimit -d {kilobytes}; \"$0\" {arguments}"));
    assert_fails(&limited(20_000, "factor -e x"), 1, "cannot start a thread");
    assert_fails(&limited(200_000, "factor -e x --threads 100"), 1, "cannot start a thread");
    assert_fails(&limited(50_000, "det -e '[[x]]' --threads 1"), 1, "cannot start the reader");
    // Just above the first thread's stack, each of the helpers is the one that fails.
    for kilobytes in (32_768..36_000).step_by(100) {
        let output = limited(kilobytes, "box --vars x --threads 1 -- true");
        assert_fails(&output, 1, "");
        assert!(!String::from_utf8_lossy(&output.stderr).contains("cli/src"), "a panic at {kilobytes}");
    }
}

#[test]
fn a_lift_that_will_not_fit_says_so_early() {
    let entry = |i: usize, j: usize| format!("x{}", i.abs_diff(j));
    let rows = Vec::from_iter((0..24).map(|i| format!("[{}]", Vec::from_iter((0..24).map(|j| entry(i, j))).join(","))));
    let mut command = Command::new(BINARY);
    command.args(["det", "--no-hidden-blocks", "--max-memory", "2G", "-e", &format!("[{}]", rows.join(","))]);
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let lines = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
    let first = Vec::from_iter(lines.take(2).map(Result::unwrap));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first[0].starts_with("warning: the factors are heading for") && first[1].contains("--shape"), "{first:?}");
}
