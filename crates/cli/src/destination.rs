//! Where the result goes. A file appears whole or not at all.

use crate::failure::{self, Failure, UNFINISHED};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

type Writer<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

fn beside(path: &Path) -> PathBuf {
    path.with_file_name(format!(
        ".{}.{}.partial",
        path.file_name().unwrap_or_default().to_string_lossy(),
        std::process::id()
    ))
}

fn buffered(sink: impl Write, write: Writer) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out).and_then(|()| out.flush())
}

/// Writes a file under another name, and then renames it.
pub fn replace(path: &Path, write: Writer) -> io::Result<()> {
    let partial = beside(path);
    let file = File::create(&partial)?;
    if let Ok(old) = fs::metadata(path) {
        let _ = file.set_permissions(old.permissions());
    }
    let outcome = buffered(&file, write).and_then(|()| file.sync_data()).and_then(|()| fs::rename(&partial, path));
    outcome.inspect_err(|_| _ = fs::remove_file(&partial))
}

/// Finds out now whether [`replace`] can work, and has an interrupted one cleaned up.
pub fn probe(path: &Path) -> io::Result<()> {
    let partial = beside(path);
    File::create(&partial)?;
    fs::remove_file(&partial)?;
    failure::on_exit(|| _ = fs::remove_file(partial));
    Ok(())
}

pub enum Destination {
    Standard,
    File(PathBuf),
    /// A device or a pipe, which cannot be replaced.
    Special(PathBuf),
}

fn unwritable(path: &Path, error: io::Error) -> Failure {
    Failure::new(UNFINISHED, format!("cannot write {}: {error}", path.display()))
}

impl Destination {
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Self::Standard) };
        match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(unwritable(path, io::ErrorKind::IsADirectory.into())),
            Ok(old) if !old.is_file() => return Ok(Self::Special(path.into())),
            Ok(_) => _ = File::options().append(true).open(path).map_err(|error| unwritable(path, error))?,
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
                return Err(unwritable(path, io::ErrorKind::NotFound.into()));
            }
            Err(_) => {}
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        probe(&target).map_err(|error| unwritable(path, error))?;
        Ok(Self::File(target))
    }

    /// Says whether all of it was taken. A reader that closes the pipe has all it wants.
    pub fn write(&self, write: Writer) -> Result<bool, Failure> {
        let (path, outcome) = match self {
            Self::Standard => (Path::new("the standard output"), buffered(io::stdout(), write)),
            Self::File(path) => (&**path, replace(path, write)),
            Self::Special(path) => (&**path, File::create(path).and_then(|file| buffered(file, write))),
        };
        outcome.map(|()| true).or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(false) } else { Err(unwritable(path, error)) }
        })
    }
}
