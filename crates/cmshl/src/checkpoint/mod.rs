//! The state of a run as bytes.
//!
//! They are the version (4, little-endian), the CRC-32 of the rest (4), and that version's snapshot
//! in postcard's encoding. The stored types are this folder's own, and a released one never changes:
//! a new version gets a new file, and the last one a migration to it. Part of each format are also
//! the packing of a `poly::Layout`, the Montgomery radix 2^64, the change of monomials that
//! `Substitution::find` chooses and, from version 2, how `interpolation` names monomials, and which process
//! takes which rounds and buckets of a step.

mod parts;
mod restore;
mod shares;
mod store;
mod v1;
mod v2;

use crate::api::{Checkpoint, Error};
use crate::state::{Finished, Resume, Snapshot, Standing};

const VERSION: u32 = 2;

pub(crate) fn read(checkpoint: &Checkpoint) -> Result<Snapshot<Finished, Resume>, Error> {
    let bad = |why: &str| Error::BadCheckpoint(why.into());
    let (version, rest) = checkpoint.as_bytes().split_first_chunk().ok_or_else(|| bad("it is cut short"))?;
    let version = u32::from_le_bytes(*version);
    if !(1..=VERSION).contains(&version) {
        return Err(bad(&format!("it has format {version}, and this release reads up to {VERSION}")));
    }
    let (checksum, body) = rest.split_first_chunk().ok_or_else(|| bad("it is cut short"))?;
    if u32::from_le_bytes(*checksum) != crc32fast::hash(body) {
        return Err(bad("its checksum is wrong"));
    }
    let stored = match version {
        1 => whole::<v1::Snapshot>(body).and_then(v1::Snapshot::migrate),
        _ => whole(body),
    };
    stored.and_then(restore::snapshot).ok_or_else(|| bad("it is malformed"))
}

impl Checkpoint {
    /// If it has only one process's share of a state, the index of that process and their number.
    pub fn share(&self) -> Option<(usize, usize)> {
        let body = self.as_bytes().strip_prefix(&VERSION.to_le_bytes())?.get(4..)?;
        postcard::take_from_bytes(body).ok()?.0
    }

    /// The checkpoint for process `rank` of `ranks`, from those that the processes of a run took in one
    /// common call. Their numbers may differ; the step that was in progress is then taken again.
    ///
    /// It needs the shares whose index is `rank` modulo `ranks`, or any one if there is no such index.
    ///
    /// # Errors
    /// [`Error::BadCheckpoint`] if one is damaged or missing, or they do not belong together.
    pub fn from_shares(shares: impl IntoIterator<Item = Self>, rank: usize, ranks: usize) -> Result<Self, Error> {
        let joined = shares::join(shares.into_iter().map(|share| read(&share)), rank, ranks)?;
        Ok(write(&Snapshot {
            header: joined.header.clone(),
            share: joined.share,
            probes: joined.probes,
            finished: joined.finished.iter().map(|(name, result)| (name.clone(), result)).collect(),
            unfinished: joined.unfinished.iter().map(|(name, resume)| (name.clone(), resume.standing())).collect(),
        }))
    }
}

/// A value that takes up all of the bytes.
fn whole<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::take_from_bytes(bytes).ok().filter(|(_, rest)| rest.is_empty()).map(|(value, _)| value)
}

pub(crate) fn write(snapshot: &Snapshot<&Finished, Standing>) -> Checkpoint {
    let mut bytes = postcard::to_extend(&store::snapshot(snapshot), vec![0; 8]).expect("plain data can be encoded");
    let checksum = crc32fast::hash(&bytes[8..]);
    bytes[..4].copy_from_slice(&VERSION.to_le_bytes());
    bytes[4..8].copy_from_slice(&checksum.to_le_bytes());
    Checkpoint::from_bytes(bytes)
}

/// The state of one piece, for a job that pauses and hands it back.
pub(crate) fn write_piece(standing: Standing) -> Vec<u8> {
    postcard::to_stdvec(&store::piece(standing)).expect("plain data can be encoded")
}

pub(crate) fn read_piece(bytes: &[u8]) -> Resume {
    whole(bytes).and_then(restore::piece).expect("this run wrote it")
}
