//! A run that stands still in its box, so that a test can act at a known point of it.

use crate::*;
use rustix::process::{Pid, Signal, kill_process};
use std::process::Child;
use std::time::Duration;

/// The terms of the factors of the box.
pub const TERMS: [u64; 2] = [3, 58];

pub struct Gated {
    folder: PathBuf,
    child: Child,
}

/// Waits far longer than anything should take.
pub fn eventually(mut is_so: impl FnMut() -> bool) -> bool {
    (0..12_000).any(|_| {
        std::thread::sleep(Duration::from_millis(5));
        is_so()
    })
}

/// A command for [`shell`]. The box stands still once the file `after` exists.
pub fn command(options: &str, after: &str) -> String {
    let program = format!("{}/tests/cli/gated_box.py", env!("CARGO_MANIFEST_DIR"));
    format!("exec \"$0\" box --vars a,b,c,d,e,f --threads 1 --format json {options} -- python3 '{program}' {after}")
}

impl Gated {
    /// Returns when the box stands still.
    pub fn start(folder: &Path, script: &str) -> Self {
        stop_ignoring_signals();
        let mut command = Command::new("sh");
        command.args(["-c", script, BINARY]).current_dir(folder).env("TMPDIR", folder);
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert!(eventually(|| folder.join("waiting").exists() || child.try_wait().unwrap().is_some()));
        assert_eq!(child.try_wait().unwrap(), None);
        Self { folder: folder.into(), child }
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Waits for the run to end with its box still standing.
    pub fn wait(self) -> Output {
        self.child.wait_with_output().unwrap()
    }

    pub fn go_on(self) -> Output {
        std::fs::write(self.folder.join("go"), "").unwrap();
        self.wait()
    }

    /// The rest of the run takes seconds, so that it cannot end before it has seen a signal.
    pub fn go_on_slowly(self) -> Output {
        let slow = self.folder.join("slow");
        std::fs::write(&slow, "").unwrap();
        let output = self.go_on();
        std::fs::remove_file(slow).unwrap();
        output
    }
}
