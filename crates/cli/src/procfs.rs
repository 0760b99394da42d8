//! Fields of the small text files in which Linux describes a process and its limits.

use std::path::Path;

/// The first word after `key`, on the first line that starts with it.
pub fn field(file: impl AsRef<Path>, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    Some(text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.into())
}

/// `None` also for a word such as `max` or `unlimited`.
pub fn number(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    field(file, key)?.parse().ok()
}

/// A line such as `VmRSS: 12 kB`, in bytes.
pub fn kilobytes(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    Some(number(file, key)? << 10)
}
