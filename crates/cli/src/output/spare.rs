//! A spare file, for a result that cannot go where it was meant to.

use crate::durable::{self, Content};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A name that no other run will draw.
fn name_in(folder: &Path) -> PathBuf {
    let path = folder.join(format!("cmshl-result-{:012x}", rand::random::<u64>() >> 16));
    std::path::absolute(&path).unwrap_or(path)
}

/// Writes the content to a new file, in the first of the folders that takes all of it.
pub fn write(folders: &[&Path], content: Content) -> Option<PathBuf> {
    folders.iter().find_map(|folder| write_in(folder, content).ok())
}

fn write_in(folder: &Path, content: Content) -> io::Result<PathBuf> {
    let (path, mut options) = (name_in(folder), File::options());
    // The folder may be one that all users share.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    durable::fill(&options.write(true).create_new(true).open(&path)?, &path, content)?;
    let _ = durable::sync_folder(folder);
    Ok(path)
}

/// Makes a spare file of one that is already whole, and gives its name.
pub fn adopt(whole: PathBuf) -> PathBuf {
    let folder = durable::folder_of(&whole);
    let path = name_in(folder);
    let renamed = fs::rename(&whole, &path).is_ok();
    let _ = durable::sync_folder(folder);
    if renamed { path } else { whole }
}
