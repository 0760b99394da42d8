//! Following a path to what it names, without ever touching a link on the way.

use crate::durable::folder_of;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Target {
    /// A name that is no link. It need not exist.
    Name(PathBuf),
    /// A file that a process has open, such as `/dev/fd/3`. To replace it would lose what that process writes.
    Descriptor(PathBuf),
}

pub fn follow(path: &Path) -> io::Result<Target> {
    let mut path = path.to_path_buf();
    for _ in 0..=MOST_LINKS {
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Ok(Target::Descriptor(path));
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Target::Name(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
