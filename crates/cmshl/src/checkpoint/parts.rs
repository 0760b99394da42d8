//! The stored types that all versions share. They are released: do not change them.
//!
//! Each mirrors the type of the same name in `crate::state` or `hensel::state`, as it was then.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Packed monomials, or residues as they are held: times 2^64.
pub(super) type Words<'a> = Cow<'a, [u64]>;
/// Two's complement, lowest byte first.
pub(super) type Long = Vec<u8>;
pub(super) type Powers<'a> = Vec<(Polynomial<'a>, u64)>;
pub(super) type Image = Vec<(Vec<Long>, u64)>;
pub(super) type Fingerprint = [Option<u64>; 2];
pub(super) type PieceName = (Vec<usize>, Fingerprint);

#[derive(Serialize, Deserialize)]
pub(super) enum Integer {
    Small(i64),
    Big(Box<[u8]>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Polynomial<'a> {
    pub(super) variables: usize,
    /// Each variable that occurs, with its degree. They fix the layout.
    pub(super) degrees: Vec<(usize, u32)>,
    pub(super) monomials: Words<'a>,
    pub(super) coefficients: Vec<Integer>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) seed: u64,
    pub(super) paper: bool,
    pub(super) variables: usize,
    /// These three are the landmarks.
    pub(super) prime: u64,
    pub(super) offsets: [u64; 2],
    pub(super) exponent: u64,
    pub(super) fingerprint: Fingerprint,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Finished<'a> {
    pub(super) numerator: Long,
    pub(super) denominator: Long,
    pub(super) factors: Powers<'a>,
    pub(super) error_bound: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Known<'a> {
    pub(super) factors: Powers<'a>,
    pub(super) degrees: Vec<u32>,
    pub(super) square_free: Vec<u32>,
    pub(super) homogeneous: bool,
    pub(super) checks: u64,
    pub(super) error: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Residues<'a> {
    pub(super) primes: Vec<u64>,
    pub(super) first: Vec<Polynomial<'a>>,
    pub(super) later: Vec<Vec<Words<'a>>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Coefficient<'a> {
    pub(super) exponent: u32,
    pub(super) monomials: Words<'a>,
    pub(super) values: Words<'a>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Partial<'a> {
    pub(super) multiplicity: u64,
    pub(super) coefficients: Vec<Coefficient<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct System<'a> {
    pub(super) power: u32,
    pub(super) values: Words<'a>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Group<'a> {
    pub(super) members: Option<Cow<'a, [u32]>>,
    pub(super) rounds: usize,
    pub(super) systems: Vec<System<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Target<'a> {
    pub(super) implied: Option<u32>,
    pub(super) groups: Vec<Group<'a>>,
    pub(super) solved: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Step<'a> {
    pub(super) start: Words<'a>,
    pub(super) ratio: Words<'a>,
    pub(super) twist: Vec<u32>,
    pub(super) period: usize,
    pub(super) done: usize,
    pub(super) targets: Vec<Vec<Target<'a>>>,
}
