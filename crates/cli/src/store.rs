//! The checkpoint file: a line with the version, a line with the CRC-32 of the rest, a line with
//! the variables in JSON, and the driver's state.

use crate::destination;
use crate::failure::{BAD_INPUT, Failure, UNFINISHED};
use cmshl::Checkpoint;
use std::io;
use std::path::{Path, PathBuf};

const MAGIC: &str = "cmshl checkpoint ";
const VERSION: &str = "1";

pub struct Store {
    path: PathBuf,
    variables: String,
}

impl Store {
    /// Makes sure that the folder can be written, and reads what it holds.
    pub fn open(folder: &Path, variables: &[String]) -> Result<(Self, Option<Checkpoint>), Failure> {
        let store = Self { path: folder.join("checkpoint"), variables: format!("{}\n", serde_json::json!(variables)) };
        std::fs::create_dir_all(folder)
            .and_then(|()| destination::probe(&store.path))
            .map_err(|error| store.unusable(error))?;
        // A run that was killed while it saved has left a partial file.
        let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let is_partial = |name: &str| name.starts_with(".checkpoint.") && name.ends_with(".partial");
        files
            .filter(|file| file.file_name().to_str().is_some_and(is_partial))
            .for_each(|file| _ = std::fs::remove_file(file.path()));
        let bytes = match std::fs::read(&store.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok((store, None)),
            other => other.map_err(|error| store.unusable(error))?,
        };
        let mut lines = bytes.splitn(3, |&byte| byte == b'\n');
        let [head, checksum, body] = [(); 3].map(|()| lines.next().unwrap_or_default());
        let state = match head.strip_prefix(MAGIC.as_bytes()) {
            Some(version) if version != VERSION.as_bytes() => Err("it is damaged, or from a later release"),
            Some(_) if checksum == format!("{:08x}", crc32fast::hash(body)).as_bytes() => {
                body.strip_prefix(store.variables.as_bytes()).ok_or("it belongs to another input, with other variables")
            }
            _ => Err("it is damaged"),
        };
        let checkpoint = Checkpoint::from_bytes(state.map_err(|why| store.refuse(why))?.to_vec());
        Ok((store, Some(checkpoint)))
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

    fn unusable(&self, error: io::Error) -> Failure {
        Failure::new(UNFINISHED, format!("cannot use the checkpoint {}: {error}", self.path.display()))
    }

    pub fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        let (parts, mut hasher) = ([self.variables.as_bytes(), checkpoint.as_bytes()], crc32fast::Hasher::new());
        parts.iter().for_each(|part| hasher.update(part));
        let head = format!("{MAGIC}{VERSION}\n{:08x}\n", hasher.finalize());
        let write =
            |out: &mut dyn io::Write| [head.as_bytes()].iter().chain(&parts).try_for_each(|part| out.write_all(part));
        destination::replace(&self.path, &write).map_err(|error| self.unusable(error))
    }

    /// Once the result is out, the checkpoint has served.
    pub fn remove(&self) {
        let _ = std::fs::remove_file(&self.path);
    }
}
