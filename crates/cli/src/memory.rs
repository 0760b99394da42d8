//! Stopping with a message before the system kills the process. Sizes are known on Linux only.

use crate::failure::{Failure, UNFINISHED};
use std::time::Duration;

pub const HINT: &str = "hint: raise --max-memory, or ask for --shape, which needs no terms";
const POLL: Duration = Duration::from_millis(20);

/// A line such as `VmRSS: 12 kB`, in bytes.
fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    Some(text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

/// The most that this process has held.
pub fn peak() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// Most of what the machine, the control groups and the limit on address space leave.
pub fn available() -> Option<u64> {
    let number = |path: std::path::PathBuf| std::fs::read_to_string(path).ok()?.trim().parse::<u64>().ok();
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let folders = groups
        .lines()
        .filter_map(|line| line.splitn(3, ':').nth(2))
        .flat_map(|path| std::path::Path::new(path.trim_start_matches('/')).ancestors());
    let files = [("/sys/fs/cgroup", "memory.max"), ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")];
    let limits =
        folders.flat_map(|folder| files.map(|(root, file)| number(std::path::Path::new(root).join(folder).join(file))));
    // Stacks and arenas take address space that is never resident.
    let address_space = kilobytes("/proc/self/limits", "Max address space").map(|bytes| bytes >> 11);
    limits
        .chain([kilobytes("/proc/meminfo", "MemAvailable:"), address_space])
        .flatten()
        .min()
        .map(|bytes| bytes / 8 * 7)
}

/// Ends the process if it outgrows the limit, which the driver can only estimate.
pub fn guard(limit: u64) {
    std::thread::spawn(move || {
        std::thread::sleep(POLL);
        while let Some(held) = kilobytes("/proc/self/status", "VmRSS:") {
            if held > limit {
                Failure::new(
                    UNFINISHED,
                    format!("out of memory: the run has outgrown the limit of {} MB\n{HINT}", limit >> 20),
                )
                .exit();
            }
            std::thread::sleep(POLL);
        }
    });
}
