//! The state of a run as bytes, and the calls to the observer that may ask for it.
//!
//! The bytes are the version (4, little-endian), the CRC-32 of the rest (4), and a [`Snapshot`] in
//! postcard's encoding. Every type that a snapshot holds is part of that format: to change one,
//! raise [`VERSION`] and keep a reader for the old form. The state is mathematical, not a log, so
//! a resumed run is free to make other random choices from there on.

pub(crate) mod form;

use crate::level::Level;
use crate::lift::{Lifting, Step};
use crate::piece::Finished;
use crate::remainder::Known;
use crate::run::{Run, Stop};
use crate::{Checkpoint, Error, Progress};
use serde::{Deserialize, Serialize};
use zp::{Elem, Field};

const VERSION: u32 = 1;

/// Two points, at which a box or a piece is recognised by its values.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Landmarks {
    pub(crate) prime: u64,
    /// Coordinate `v` of point `i` is `(offsets[i] + v)^exponent`.
    pub(crate) offsets: [u64; 2],
    pub(crate) exponent: u64,
}

/// The values at the landmarks, where there are any.
pub(crate) type Fingerprint = [Option<u64>; 2];

impl Landmarks {
    pub(crate) fn point(&self, field: &Field, index: usize, variables: &[usize]) -> Vec<Elem> {
        let coordinate =
            |&v: &usize| field.pow(field.from_u64(self.offsets[index].wrapping_add(v as u64)), self.exponent);
        variables.iter().map(coordinate).collect()
    }
}

/// What identifies a run.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) seed: u64,
    pub(crate) paper: bool,
    pub(crate) variables: usize,
    pub(crate) landmarks: Landmarks,
    pub(crate) fingerprint: Fingerprint,
}

/// A piece, named by its variables and values rather than by its place in a split.
pub(crate) type PieceName = (Vec<usize>, Fingerprint);

/// Owned when read, borrowed when written.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot<F, K, L, M, S> {
    pub(crate) header: Header,
    pub(crate) probes: u64,
    pub(crate) finished: Vec<(PieceName, F)>,
    /// The piece in hand, and how far it has come; each part needs those before it.
    pub(crate) current: Option<(PieceName, K)>,
    pub(crate) level: Option<L>,
    pub(crate) lifting: Option<M>,
    pub(crate) step: Option<S>,
}

pub(crate) type Saved = Snapshot<Finished, Known, Level, Lifting, Step>;

pub(crate) fn read(checkpoint: &Checkpoint) -> Result<Saved, Error> {
    let bad = |why: &str| Error::BadCheckpoint(why.into());
    let (version, rest) = checkpoint.0.split_first_chunk().ok_or_else(|| bad("it is cut short"))?;
    if u32::from_le_bytes(*version) != VERSION {
        return Err(bad(&format!("it has format {}, and this release reads {VERSION}", u32::from_le_bytes(*version))));
    }
    let (checksum, body) = rest.split_first_chunk().ok_or_else(|| bad("it is cut short"))?;
    if u32::from_le_bytes(*checksum) != crc32fast::hash(body) {
        return Err(bad("its checksum is wrong"));
    }
    postcard::from_bytes(body).map_err(|_| bad("it is malformed"))
}

/// The unfinished work in a checkpoint. Each layer of the driver takes its own part, once.
#[derive(Default)]
pub(crate) struct Resume {
    pub(crate) known: Option<Known>,
    pub(crate) level: Option<Level>,
    pub(crate) lifting: Option<Lifting>,
    pub(crate) step: Option<Step>,
}

/// The part of the state that lies outside the piece in hand.
pub(crate) struct Outside<'a> {
    /// These are computed only when a checkpoint is taken.
    pub(crate) header: &'a dyn Fn() -> Header,
    pub(crate) name: &'a dyn Fn(usize) -> PieceName,
    pub(crate) finished: &'a [Option<Finished>],
    pub(crate) current: usize,
    pub(crate) probes: u64,
}

/// The state of all the layers above some point in the driver. Each adds its own and passes it on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trail<'a> {
    pub(crate) outside: Option<&'a Outside<'a>>,
    pub(crate) known: Option<&'a Known>,
    pub(crate) level: Option<&'a Level>,
    pub(crate) lifting: Option<&'a Lifting>,
    pub(crate) step: Option<&'a Step>,
}

impl Trail<'_> {
    /// Calls the observer, if there is one.
    pub(crate) fn observe(&self, run: &Run) -> Result<(), Stop> {
        let (Some(observer), Some(outside)) = (run.options.observer, self.outside) else { return Ok(()) };
        let probes = outside.probes + run.report.probes;
        let order = self.level.map_or(&[][..], |level| &level.order);
        let lifted = self.lifting.map_or(0, |lifting| lifting.lifted);
        let (images, fraction) = self.step.map_or(((0, 0), 0.0), Step::progress);
        let progress = Progress {
            variable: self.lifting.and(order.get(lifted)).map(|&v| run.names[v]),
            variables: (lifted, order.len()),
            pieces: (outside.finished.iter().flatten().count(), outside.finished.len()),
            terms: self.lifting.map_or(0, Lifting::terms),
            images,
            fraction,
            probes,
            save: &|| self.write(outside, probes),
        };
        if observer.observe(&progress).is_break() { Err(Error::Cancelled.into()) } else { Ok(()) }
    }

    fn write(&self, outside: &Outside, probes: u64) -> Checkpoint {
        let finished = outside.finished.iter().enumerate();
        let snapshot = Snapshot {
            header: (outside.header)(),
            probes,
            finished: finished
                .filter_map(|(i, piece)| piece.as_ref().map(|piece| ((outside.name)(i), piece)))
                .collect(),
            current: self.known.map(|known| ((outside.name)(outside.current), known)),
            level: self.level,
            lifting: self.lifting,
            step: self.step,
        };
        let mut bytes = postcard::to_extend(&snapshot, vec![0; 8]).expect("plain data can be encoded");
        let checksum = crc32fast::hash(&bytes[8..]);
        bytes[..4].copy_from_slice(&VERSION.to_le_bytes());
        bytes[4..8].copy_from_slice(&checksum.to_le_bytes());
        Checkpoint(bytes)
    }
}
