//! Where the result goes, settled before the work starts.

use super::links::{self, Target};
use crate::durable::{self, Content, Unreplaced};
use crate::failure::{Failure, UNFINISHED};
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};

enum Sink {
    /// Standard output or standard error, written at the place where it stands.
    Inherited(File),
    /// A device, a pipe or an open file, which cannot be replaced and is added to.
    Stream(PathBuf),
    /// A file, which appears whole or not at all.
    File(PathBuf),
}

pub struct Destination {
    /// As the user gave it; `None` for standard output.
    given: Option<PathBuf>,
    sink: Sink,
}

impl Destination {
    /// Finds out now whatever can be known about whether the path can be written.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let given = path.filter(|path| *path != Path::new("-"));
        let sink = match given {
            None => duplicate(io::stdout()).map(Sink::Inherited),
            Some(path) => Sink::at(path),
        };
        Ok(Self { sink: sink.map_err(|error| unwritable(given, &error))?, given: given.map(PathBuf::from) })
    }

    /// Whether the result would scroll past a user who has not asked for that by name.
    pub fn is_terminal(&self) -> bool {
        self.given.is_none() && io::stdout().is_terminal()
    }

    /// Whether writing cannot be held up by a reader.
    pub fn is_file(&self) -> bool {
        match &self.sink {
            Sink::Inherited(file) => file.metadata().is_ok_and(|found| found.is_file()),
            Sink::Stream(path) => path.is_file(),
            Sink::File(_) => true,
        }
    }

    /// `synced` has even a file that was handed over open written through to the disk.
    pub fn write(&self, content: Content, synced: bool) -> Result<(), Unreplaced> {
        let append = |file: &File| {
            durable::buffered(file, content).map_err(Unreplaced::Unwritten)?;
            if synced && self.is_file() { durable::sync(file).map_err(Unreplaced::Unwritten) } else { Ok(()) }
        };
        match &self.sink {
            Sink::Inherited(file) => append(file),
            Sink::Stream(path) => append(&File::options().append(true).open(path).map_err(Unreplaced::Unwritten)?),
            Sink::File(path) => durable::replace(path, content),
        }
    }

    pub fn unwritable(&self, error: &io::Error) -> Failure {
        unwritable(self.given.as_deref(), error)
    }
}

fn unwritable(given: Option<&Path>, error: &io::Error) -> Failure {
    let name = given.unwrap_or(Path::new("the standard output"));
    Failure::new(UNFINISHED, format!("cannot write {}: {error}", name.display()))
}

impl Sink {
    fn at(path: &Path) -> io::Result<Self> {
        let found = match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(found) => Some(found),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if let Some(file) = found.as_ref().and_then(inherited) {
            return Ok(Self::Inherited(file));
        }
        match (links::follow(path)?, found) {
            (Target::Descriptor(path), _) => match fs::symlink_metadata(&path)?.permissions().readonly() {
                true => Err(io::Error::other("it is open only for reading")),
                false => Ok(Self::Stream(path)),
            },
            (Target::Name(path), Some(found)) if !found.is_file() => may_write(&path).map(|()| Self::Stream(path)),
            (Target::Name(path), Some(_)) => may_write(&path).and_then(|()| Self::file(path)),
            (Target::Name(path), None) => Self::file(path),
        }
    }

    fn file(path: PathBuf) -> io::Result<Self> {
        // `new/` and `new/.` can only be folders.
        let name = path.file_name().map(std::ffi::OsStr::as_encoded_bytes);
        if !name.is_some_and(|name| path.as_os_str().as_encoded_bytes().ends_with(name)) {
            return Err(ErrorKind::NotFound.into());
        }
        durable::probe(&path).map(|()| Self::File(path))
    }
}

/// A handle of our own, because `io::Stdout` takes a descriptor that cannot be written for one that wants nothing.
#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Standard output or standard error, if it is this very file, by whatever name that was found.
#[cfg(unix)]
fn inherited(found: &fs::Metadata) -> Option<File> {
    use std::os::unix::fs::MetadataExt;
    let is_found = |file: &File| file.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (found.dev(), found.ino()));
    [duplicate(io::stdout()), duplicate(io::stderr())].into_iter().flatten().find(is_found)
}

#[cfg(not(unix))]
fn inherited(_: &fs::Metadata) -> Option<File> {
    None
}

/// Asks without opening: a pipe's reader would take the closing for the end of the result.
#[cfg(unix)]
fn may_write(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
}

#[cfg(not(unix))]
fn may_write(path: &Path) -> io::Result<()> {
    if fs::metadata(path)?.permissions().readonly() { Err(ErrorKind::PermissionDenied.into()) } else { Ok(()) }
}
