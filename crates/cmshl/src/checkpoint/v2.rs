//! Version 2: several unfinished pieces, a goal, gradings, interpolation, and terms in shares.

use super::parts::{Finished, Header, Image, Known, Partial, PieceName, Residues, Step, Words};
use serde::{Deserialize, Serialize};

/// Each variable that follows from the others, with its weights.
pub(super) type Gradings<'a> = Vec<(usize, Words<'a>)>;

#[derive(Serialize, Deserialize)]
pub(super) struct Snapshot<'a> {
    /// It comes first, so that it can be read alone.
    pub(super) share: Option<(usize, usize)>,
    pub(super) header: Header,
    pub(super) goal: String,
    pub(super) probes: u64,
    /// Each with whether it is in shares.
    pub(super) finished: Vec<(PieceName, Finished<'a>, bool)>,
    pub(super) unfinished: Vec<(PieceName, Piece<'a>)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Piece<'a> {
    pub(super) known: Option<Known<'a>>,
    pub(super) expanded: bool,
    pub(super) in_shares: bool,
    pub(super) level: Option<Level<'a>>,
    /// With its prime.
    pub(super) modular: Option<(u64, Modular<'a>)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Level<'a> {
    pub(super) main: usize,
    pub(super) fixed: Option<usize>,
    pub(super) order: Vec<usize>,
    pub(super) point: Vec<u64>,
    pub(super) image: Image,
    pub(super) interpolates: bool,
    pub(super) residues: Residues<'a>,
    pub(super) in_shares: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Modular<'a> {
    Lifting(Box<Lifting<'a>>),
    Interpolation(Box<Interpolation<'a>>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Lifting<'a> {
    pub(super) point: Words<'a>,
    pub(super) order: Vec<usize>,
    pub(super) lifted: usize,
    pub(super) factors: Vec<Partial<'a>>,
    pub(super) guesses: Vec<Option<usize>>,
    pub(super) gradings: Gradings<'a>,
    pub(super) step: Option<Step<'a>>,
    pub(super) in_shares: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Interpolation<'a> {
    pub(super) stride: u32,
    pub(super) scale: Words<'a>,
    pub(super) gradings: Gradings<'a>,
    pub(super) estimate: usize,
    pub(super) tables: Vec<Table<'a>>,
    pub(super) draft: Table<'a>,
    pub(super) monomials: Words<'a>,
    pub(super) values: Words<'a>,
    pub(super) samples: Samples<'a>,
    pub(super) taken: u64,
    pub(super) expected: u64,
    pub(super) parts: Option<Vec<u32>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Table<'a> {
    pub(super) twist: Vec<u32>,
    pub(super) size: usize,
    pub(super) sums: Words<'a>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Samples<'a> {
    pub(super) start: Words<'a>,
    pub(super) ratio: Words<'a>,
    pub(super) twist: Vec<u32>,
    pub(super) period: usize,
    pub(super) rounds: usize,
    pub(super) values: Words<'a>,
}
