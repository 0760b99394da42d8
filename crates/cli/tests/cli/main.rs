//! The binary, as a user runs it.

mod calls;
#[cfg(feature = "mpi")]
mod cluster;
#[cfg(target_os = "linux")]
mod files;
#[cfg(target_os = "linux")]
mod gate;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod processes;
#[cfg(target_os = "linux")]
mod rational;
mod results;
#[cfg(target_os = "linux")]
mod signals;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_cmshl");

fn fixture(name: &str) -> String {
    format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// An empty folder.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

fn run(arguments: &[&str]) -> Output {
    Command::new(BINARY).args(arguments).stdin(Stdio::null()).output().unwrap()
}

/// Runs a shell script in a folder, which is also its temporary folder. In the script, `cmshl` is `"$0"`.
#[cfg(target_os = "linux")]
fn shell(folder: &Path, script: &str) -> Output {
    let mut command = Command::new("sh");
    command.args(["-c", script, BINARY]).current_dir(folder).env("TMPDIR", folder);
    command.stdin(Stdio::null()).output().unwrap()
}

/// A shell cannot undo the ignoring of a signal, and tests may be run in the background or under `nohup`. A signal
/// that is caught here is back at its default in a child.
#[cfg(unix)]
fn stop_ignoring_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
    }
}

#[track_caller]
fn parse(output: &Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn json(arguments: &[&str]) -> Value {
    parse(&run(&[&arguments[..1], &["--format", "json"], &arguments[1..]].concat()))
}

#[track_caller]
fn assert_fails(output: &Output, status: i32, message: &str) {
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && errors.contains(message) && output.stdout.is_empty(),
        "{}: {errors}",
        output.status
    );
}

fn terms(answer: &Value) -> Vec<u64> {
    answer["factors"].as_array().unwrap().iter().map(|f| f["terms"].as_u64().unwrap()).collect()
}

fn example_box() -> String {
    format!("{}/examples/toeplitz_box.py", env!("CARGO_MANIFEST_DIR"))
}

/// A copy of the stored checkpoint.
fn stored_checkpoint(name: &str) -> String {
    let folder = scratch(name);
    std::fs::copy(fixture("checkpoint-v1/checkpoint"), folder.join("checkpoint")).unwrap();
    folder.to_str().unwrap().into()
}
