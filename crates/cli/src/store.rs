//! The checkpoint file: a line with the version, a line with the CRC-32 of the rest, a line with
//! the variables in JSON, and the driver's state. The folder also holds the journal of a program.

use crate::durable::{self, Unreplaced};
use crate::failure::{BAD_INPUT, Failure, UNFINISHED};
use crate::journal::{self, Head};
use cmshl::Checkpoint;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const MAGIC: &str = "cmshl checkpoint ";
const VERSION: &str = "1";
const FILE: &str = "checkpoint";
const SHARE: &str = "checkpoint-share-";

pub struct Store {
    path: PathBuf,
    variables: String,
    /// Nothing is saved while this is set and there is no journal.
    awaits_journal: AtomicBool,
    /// Keeps other runs out of the folder until this process ends, however it does.
    _lock: Option<File>,
}

impl Store {
    /// Takes the folder for this run, and makes sure that it can be written.
    pub fn open(folder: &Path, variables: &[String]) -> Result<Self, Failure> {
        let path = folder.join(FILE);
        create_folder(folder).map_err(|error| unusable(&path, error))?;
        let lock = lock(folder)?;
        durable::probe(&path).map_err(|error| unusable(&path, error))?;
        durable::remove_partials(folder, FILE);
        durable::remove_partials(folder, journal::NAME);
        Ok(Self {
            path,
            variables: format!("{}\n", serde_json::json!(variables)),
            awaits_journal: false.into(),
            _lock: lock,
        })
    }

    /// What an earlier run has saved; or of a run in shares, the first.
    pub fn load(&self) -> Result<Option<Checkpoint>, Failure> {
        self.read(&self.path)
    }

    /// The share with this index that goes with the `first`.
    pub fn load_share(&self, first: &Checkpoint, index: usize) -> Result<Checkpoint, Failure> {
        self.read(&self.share_path(first, index))?.ok_or_else(|| self.refuse("one of its shares is missing"))
    }

    /// The other shares are named after the first, so those of the last state stand until it is replaced.
    fn share_prefix(first: &Checkpoint) -> String {
        format!("{SHARE}{:08x}-", crc32fast::hash(first.as_bytes()))
    }

    fn share_path(&self, first: &Checkpoint, index: usize) -> PathBuf {
        self.path.with_file_name(format!("{}{index}", Self::share_prefix(first)))
    }

    /// Removes the shares, whole or partial, but for those whose names start with `kept`.
    fn remove_shares(&self, kept: Option<&str>) {
        for file in std::fs::read_dir(durable::folder_of(&self.path)).into_iter().flatten().flatten() {
            let name = file.file_name().to_string_lossy().into_owned();
            if name.trim_start_matches('.').starts_with(SHARE) && kept.is_none_or(|kept| !name.starts_with(kept)) {
                let _ = std::fs::remove_file(file.path());
            }
        }
    }

    fn read(&self, path: &Path) -> Result<Option<Checkpoint>, Failure> {
        let bytes = match std::fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| unusable(path, error))?,
        };
        let mut lines = bytes.splitn(3, |&byte| byte == b'\n');
        let [head, checksum, body] = [(); 3].map(|()| lines.next().unwrap_or_default());
        let state = match head.strip_prefix(MAGIC.as_bytes()) {
            Some(version) if version != VERSION.as_bytes() => Err("it is damaged, or from a later release"),
            Some(_) if checksum == format!("{:08x}", crc32fast::hash(body)).as_bytes() => {
                body.strip_prefix(self.variables.as_bytes()).ok_or("it belongs to another input, with other variables")
            }
            _ => Err("it is damaged"),
        };
        Ok(Some(Checkpoint::from_bytes(state.map_err(|why| self.refuse(why))?.to_vec())))
    }

    pub fn refuse(&self, why: impl std::fmt::Display) -> Failure {
        Failure::new(
            BAD_INPUT,
            format!(
                "cannot resume from {}: {why}\nhint: it is untouched; remove it, or name another folder",
                self.path.display()
            ),
        )
    }

    fn journal_files(&self) -> Vec<PathBuf> {
        journal::files(durable::folder_of(&self.path))
    }

    /// What all files of the journal start with, if there are any.
    pub fn journal_head(&self) -> Result<Option<Head>, Failure> {
        let mut first = None;
        for path in self.journal_files() {
            let head = Head::read(&mut io::BufReader::new(File::open(&path).map_err(|error| unusable(&path, error))?));
            let head = head.ok_or_else(|| self.refuse_journal("it is damaged, or from a later release"))?;
            if *first.get_or_insert_with(|| head.clone()) != head {
                return Err(self.refuse_journal("its files are from different runs"));
            }
        }
        Ok(first)
    }

    /// For an input that is no program.
    pub fn expect_no_journal(&self) -> Result<(), Failure> {
        let why = "it belongs to another input, which is a program";
        if self.journal_files().is_empty() { Ok(()) } else { Err(self.refuse_journal(why)) }
    }

    pub fn refuse_journal(&self, why: &str) -> Failure {
        let (folder, hint) = (durable::folder_of(&self.path), "it is untouched; empty that folder, or name another");
        Failure::new(BAD_INPUT, format!("cannot resume from the journal in {}: {why}\nhint: {hint}", folder.display()))
    }

    /// Holds back checkpoints until the program has answered, so that none is ever without its journal.
    pub fn await_journal(&self) {
        self.awaits_journal.store(true, Relaxed);
    }

    /// Of a run in shares, the first must be saved last.
    pub fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        self.write(&self.path, checkpoint)?;
        self.remove_shares(checkpoint.share().map(|_| Self::share_prefix(checkpoint)).as_deref());
        Ok(())
    }

    pub fn save_share(&self, first: &Checkpoint, index: usize, share: &Checkpoint) -> Result<(), Failure> {
        self.write(&self.share_path(first, index), share)
    }

    fn write(&self, path: &Path, checkpoint: &Checkpoint) -> Result<(), Failure> {
        if self.awaits_journal.load(Relaxed) && self.journal_files().is_empty() {
            return Ok(());
        }
        self.awaits_journal.store(false, Relaxed);
        let (parts, mut hasher) = ([self.variables.as_bytes(), checkpoint.as_bytes()], crc32fast::Hasher::new());
        parts.iter().for_each(|part| hasher.update(part));
        let head = format!("{MAGIC}{VERSION}\n{:08x}\n", hasher.finalize());
        let write =
            |out: &mut dyn io::Write| [head.as_bytes()].iter().chain(&parts).try_for_each(|part| out.write_all(part));
        durable::replace(path, &write).map_err(Unreplaced::abandon).map_err(|error| unusable(path, error))
    }

    /// Once the result is out, the checkpoint has served.
    pub fn remove(&self) {
        let _ = std::fs::remove_file(&self.path);
        self.remove_shares(None);
        self.journal_files().into_iter().for_each(|path| _ = std::fs::remove_file(path));
    }
}

fn unusable(path: &Path, error: io::Error) -> Failure {
    Failure::new(UNFINISHED, format!("cannot use the checkpoint {}: {error}", path.display()))
}

/// A checkpoint outlasts a power cut only if the names of its folders do.
fn create_folder(folder: &Path) -> io::Result<()> {
    let missing = Vec::from_iter(folder.ancestors().take_while(|folder| !folder.exists()));
    std::fs::create_dir_all(folder)?;
    missing.into_iter().try_for_each(|folder| durable::sync_folder(durable::folder_of(folder)))
}

/// The lock is on the folder itself, so no file is left to go stale. Some network file systems have no locks.
#[cfg(unix)]
fn lock(folder: &Path) -> Result<Option<File>, Failure> {
    use rustix::fs::{FlockOperation::NonBlockingLockExclusive, flock};
    match File::open(folder).and_then(|file| Ok(flock(&file, NonBlockingLockExclusive).map(|()| file)?)) {
        Ok(file) => Ok(Some(file)),
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
            let hint = "hint: wait for it to end, or name another folder";
            Err(Failure::new(UNFINISHED, format!("another run is using the checkpoint {}\n{hint}", folder.display())))
        }
        Err(error) => {
            crate::failure::note(&format!("note: cannot lock {}: {error}; use it for one run only", folder.display()));
            Ok(None)
        }
    }
}

#[cfg(not(unix))]
fn lock(_: &Path) -> Result<Option<File>, Failure> {
    Ok(None)
}
