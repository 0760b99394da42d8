//! Files that appear whole or not at all, and outlast a power cut.

use crate::failure;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Produces the content of a file. It may be called again, if the file has to go elsewhere.
pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Characters of a file's name that the names made from it keep, so that those fit in 255 bytes.
const KEPT_OF_NAME: usize = 50;

/// How far a replacement got.
pub enum Unreplaced {
    /// The old file stands, and nothing is left of the new one.
    Unwritten(io::Error),
    /// The old file stands, and the new one is whole under another name.
    Unmoved { error: io::Error, whole: PathBuf },
    /// The new file is in place, but a power cut might undo that.
    Unsynced(io::Error),
}

impl Unreplaced {
    /// The cause, for a caller that has no use for what was written.
    pub fn abandon(self) -> io::Error {
        match self {
            Self::Unwritten(error) | Self::Unsynced(error) => error,
            Self::Unmoved { error, whole } => {
                let _ = fs::remove_file(whole);
                error
            }
        }
    }
}

pub fn buffered(sink: impl Write, content: Content) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    content(&mut out).and_then(|()| out.flush())
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn partial_beside(path: &Path) -> PathBuf {
    let name = String::from_iter(path.file_name().unwrap_or_default().to_string_lossy().chars().take(KEPT_OF_NAME));
    path.with_file_name(format!(".{name}.{}.partial", std::process::id()))
}

/// Removes what runs that were killed while they replaced `name` have left. No other run may be using the folder.
pub fn remove_partials(folder: &Path, name: &str) {
    let prefix = format!(".{name}.");
    for file in fs::read_dir(folder).into_iter().flatten().flatten() {
        if file.file_name().to_str().is_some_and(|name| name.starts_with(&prefix) && name.ends_with(".partial")) {
            let _ = fs::remove_file(file.path());
        }
    }
}

/// Never writes through a link that has the partial file's name.
fn create_partial(partial: &Path) -> io::Result<File> {
    let _ = fs::remove_file(partial);
    File::create_new(partial)
}

/// Finds out now whether [`replace`] can work.
pub fn probe(path: &Path) -> io::Result<()> {
    let partial = partial_beside(path);
    let _unfinished = failure::Unfinished::new(&partial);
    create_partial(&partial).and_then(|_| fs::remove_file(&partial))
}

/// Writes a new file, at `path`, through to the disk. If that fails, or the process ends first, the file is removed.
pub fn fill(file: &File, path: &Path, content: Content) -> io::Result<()> {
    let _unfinished = failure::Unfinished::new(path);
    buffered(file, content).and_then(|()| file.sync_data()).inspect_err(|_| _ = fs::remove_file(path))
}

/// Writes a file under another name, and then renames it.
pub fn replace(path: &Path, content: Content) -> Result<(), Unreplaced> {
    let partial = partial_beside(path);
    let unfinished = failure::Unfinished::new(&partial);
    let file = create_partial(&partial).map_err(Unreplaced::Unwritten)?;
    if let Some(old) = fs::metadata(path).ok().filter(fs::Metadata::is_file) {
        let _ = file.set_permissions(old.permissions());
    }
    fill(&file, &partial, content).map_err(Unreplaced::Unwritten)?;
    drop(unfinished);
    fs::rename(&partial, path).map_err(|error| Unreplaced::Unmoved { error, whole: partial })?;
    sync_folder(folder_of(path)).map_err(Unreplaced::Unsynced)
}

/// Puts the folder's list of names on the disk. A folder that cannot be opened, or a file system that cannot do
/// this, is no error: there is nothing better to try.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder).map_or(Ok(()), |folder| sync(&folder))
}

/// Does nothing for a pipe, a terminal or whatever else has no disk.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => Ok(()),
        outcome => outcome,
    }
}
