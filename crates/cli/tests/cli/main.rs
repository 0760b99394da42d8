//! The binary, as a user runs it.

#[cfg(feature = "mpi")]
mod cluster;
#[cfg(unix)]
mod processes;
mod results;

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
