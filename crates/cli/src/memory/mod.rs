//! Stopping with a message before the system kills the process. Sizes are known on Linux only.

mod cgroup;

use crate::failure::Failure;
use crate::{procfs, threads};
use std::path::Path;
use std::time::Duration;

const STATUS: &str = "/proc/self/status";
const LIMITS: &str = "/proc/self/limits";
const POLL: Duration = Duration::from_millis(20);
/// Even a group that is at its limit has room for a small run, by dropping a cache or by swapping.
const LEAST: u64 = 16 << 20;

/// The most that this process has held.
pub fn peak() -> Option<u64> {
    procfs::kilobytes(STATUS, "VmHWM:")
}

/// What this process holds now.
pub fn held() -> Option<u64> {
    procfs::kilobytes(STATUS, "VmRSS:")
}

/// `ulimit -v`.
fn address_limit() -> Option<u64> {
    procfs::number(LIMITS, "Max address space")
}

/// `ulimit -d`.
fn data_limit() -> Option<u64> {
    procfs::number(LIMITS, "Max data size")
}

/// Most of what the machine, the control groups and the limits of this process leave. The pool must have started,
/// since its stacks count as data.
pub fn available() -> Option<u64> {
    let machine = procfs::kilobytes("/proc/meminfo", "MemAvailable:");
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let groups = cgroup::room(Path::new("/sys/fs/cgroup"), &membership);
    // Stacks and arenas take address space that is never resident.
    let address_space = address_limit().map(|limit| limit / 2);
    let data = data_limit().map(|limit| limit.saturating_sub(procfs::kilobytes(STATUS, "VmData:").unwrap_or(0)));
    [machine, groups, address_space, data].into_iter().flatten().min().map(|bytes| (bytes / 8 * 7).max(LEAST))
}

/// Ends the process if it outgrows the limit, which the driver can only estimate.
pub fn guard(limit: u64) -> Result<(), Failure> {
    threads::detach(move || {
        std::thread::sleep(POLL);
        while let Some(held) = held() {
            if held > limit {
                Failure::of_memory(format!("out of memory: the run has outgrown the limit of {} MB", limit >> 20))
                    .exit();
            }
            std::thread::sleep(POLL);
        }
    })
}

/// Under `ulimit -d` or `-v`, one allocation can be refused between two looks of the guard. Rust then names the
/// allocation and aborts. This makes that an exit with status 1, and no core dump.
pub fn survive_refusals() {
    #[cfg(unix)]
    if data_limit().or_else(address_limit).is_some() {
        let (status, always) = (crate::failure::UNFINISHED.into(), std::sync::Arc::new(true.into()));
        let _ = signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, status, always);
    }
}
