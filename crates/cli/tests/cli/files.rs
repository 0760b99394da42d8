//! Where the result goes, and where it is kept when it cannot. All links and files are in scratch folders.

use crate::gate::{self, Gated, TERMS};
use crate::*;
use std::fs;

const FACTOR: &str = "\"$0\" factor -e 'x^2 - 1'";
const RESULT: &str = "(x + 1)*(x - 1)\n";

#[track_caller]
fn succeeds(folder: &Path, script: &str) {
    let output = shell(folder, &format!("set -e; {script}"));
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
}

fn text(path: PathBuf) -> String {
    fs::read_to_string(path).unwrap()
}

/// What is in the file that a message names.
#[track_caller]
fn kept(message: &[u8]) -> String {
    let message = String::from_utf8_lossy(message);
    let (_, rest) = message.split_once("the whole result is in ").unwrap_or_else(|| panic!("{message}"));
    text(rest.lines().next().unwrap().into())
}

#[test]
fn a_file_that_the_process_has_open_is_added_to() {
    for (target, descriptor) in [("/proc/self/fd/1", 1), ("/proc/self/fd/2", 2), ("/proc/self/fd/7", 7), ("log", 1)] {
        let folder = scratch("files-open");
        let commands = format!("{FACTOR} -o out; echo after >&{descriptor}");
        succeeds(&folder, &format!("ln -s {target} via; ln -s via out; echo before > log"));
        succeeds(&folder, &format!("{{ {commands}; }} {descriptor}>> log"));
        assert_eq!(text(folder.join("log")), format!("before\n{RESULT}after\n"));
        assert!(folder.join("out").is_symlink() && folder.join("via").is_symlink());
    }
}

#[test]
fn standard_output_is_written_where_it_stands_even_if_it_has_no_name() {
    let folder = scratch("files-standard");
    let script = format!("{{ rm log; echo before; {FACTOR} -o out; echo after; }} > log");
    succeeds(&folder, &format!("ln -s /proc/self/fd/1 out; : > log; ln log same; {script}"));
    assert_eq!(text(folder.join("same")), format!("before\n{RESULT}after\n"));
    assert_eq!(shell(&folder, &format!("{FACTOR} -o out")).stdout, RESULT.as_bytes());
    assert!(folder.join("out").is_symlink());
}

#[test]
fn a_link_stays_and_its_target_is_written() {
    let folder = scratch("files-dangling");
    succeeds(&folder, "mkdir a b; ln -s ../b/result a/link; ln -s a/link out");
    for _ in ["dangling", "whole"] {
        succeeds(&folder, &format!("{FACTOR} -o out"));
        assert_eq!(text(folder.join("b/result")), RESULT);
        assert!(folder.join("out").is_symlink() && folder.join("a/link").is_symlink());
        fs::write(folder.join("b/result"), "old").unwrap();
    }
    let long = "n".repeat(255);
    succeeds(&folder, &format!("{FACTOR} -o {long}; mkfifo pipe; cat pipe > got & {FACTOR} -o pipe; wait"));
    assert_eq!([text(folder.join(long)), text(folder.join("got"))], [RESULT; 2]);
}

#[test]
fn a_link_that_leads_nowhere_is_refused_before_the_work() {
    for target in ["out", "missing/result", "missing/", ".", "/proc/self/fd/99", "/proc/self/fd/7"] {
        let folder = scratch("files-nowhere");
        let script = format!("ln -s {target} out; : > input; \"$0\" factor -e 'x^' -o out 7< input");
        assert_fails(&shell(&folder, &script), 1, "cannot write out");
        assert!(folder.join("out").is_symlink() && folder.read_dir().unwrap().count() == 2);
    }
}

#[test]
fn a_result_that_cannot_be_put_in_place_is_kept() {
    // The first makes the rename fail, and the second the writing.
    for sabotage in ["mkdir results/out", "rmdir results"] {
        let folder = scratch("files-kept");
        succeeds(&folder, "mkdir results");
        let run = Gated::start(&folder, &gate::command("-o results/out --checkpoint saved", "saved/checkpoint"));
        succeeds(&folder, sabotage);
        let output = run.go_on();
        assert_fails(&output, 1, "cannot write results/out");
        assert_eq!(terms(&serde_json::from_str(&kept(&output.stderr)).unwrap()), TERMS);
        assert!(folder.join("saved/checkpoint").exists());
    }
    let output = shell(&scratch("files-kept"), &format!(": > input; {FACTOR} 1< input"));
    assert_fails(&output, 1, "cannot write the standard output");
    assert_eq!(kept(&output.stderr), RESULT);
}

#[test]
fn a_full_disk_leaves_the_old_file_and_nothing_else() {
    let (folder, matrix) = (scratch("files-full"), fixture("matrices/toeplitz-12.matrix"));
    let output = shell(&folder, &format!("echo old > out; ulimit -f 8; \"$0\" det '{matrix}' -o out"));
    assert_fails(&output, 1, "nor the temporary folder can take the result");
    assert_eq!((&*text(folder.join("out")), folder.read_dir().unwrap().count()), ("old\n", 1));
}

#[test]
fn a_result_too_long_for_the_terminal_is_kept() {
    let matrix = fixture("matrices/toeplitz-12.matrix");
    let script = format!("python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' \"$0\" det '{matrix}' --format maple");
    let screen = shell(&scratch("files-terminal"), &script).stdout;
    assert!(screen.len() < 10_000 && String::from_utf8_lossy(&screen).contains("5579 terms, degree 6"));
    assert!(kept(&screen).as_bytes() == run(&["det", &matrix, "--format", "maple"]).stdout);
}
