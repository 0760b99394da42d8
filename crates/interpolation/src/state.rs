//! The state of an interpolation, as plain data that a caller may store in any way.
//!
//! To rebuild a value, start from its default and set fields.

use probing::{Gradings, Moment};
use std::ops::ControlFlow;
use zp::Elem;

/// Watches an interpolation, with its state; see [`probing::Watch`].
pub type Watch<'a> = &'a (dyn Fn(&State, Moment) -> ControlFlow<()> + Sync);

/// How far an interpolation has come. With a known support, only `stride` and `samples` are used.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct State {
    /// All exponents are multiples of two to this power.
    pub stride: u32,
    /// The point that all others are multiples of. Each term is held as its value there.
    pub scale: Vec<Elem>,
    /// The variables that stay at that point, and follow from the others at the end.
    pub gradings: Gradings,
    /// An estimate of the number of terms; zero until there is one.
    pub estimate: usize,
    /// The complete tables, less the terms that have been found.
    pub tables: Vec<Table>,
    /// The table being filled, whose sets stand one after another.
    pub draft: Table,
    /// The monomials found, packed by [`crate::Problem::layout`].
    pub monomials: Vec<u64>,
    /// Their terms' values at `scale`.
    pub values: Vec<Elem>,
    /// The values being taken.
    pub samples: Samples,
    /// Values taken so far.
    pub taken: u64,
    /// Values likely to be needed in all; zero until that is known.
    pub expected: u64,
    /// If this process finds only a share of the terms, the weights by which they are dealt. The
    /// estimate, the tables and the values are then those of its share.
    pub parts: Option<Vec<u32>>,
}

/// The terms, summed by the *cell* `twist . exponents / 2^stride mod size`.
///
/// A cell has several *sets*: the sum of the terms' values, and then that sum with each term
/// multiplied by a number that names part of its monomial.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Table {
    /// One weight for each variable.
    pub twist: Vec<u32>,
    /// The number of cells, a power of two; zero for no table.
    pub size: usize,
    /// In a complete table, each cell's sets in turn.
    pub sums: Vec<Elem>,
}

/// Values in `rounds` of `period`: value `k` of round `m` is at `start * ratio^m * w^(-twist * k)`,
/// where `w` has order `period * 2^stride`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Samples {
    /// The first point.
    pub start: Vec<Elem>,
    /// The factors from one round to the next.
    pub ratio: Vec<Elem>,
    /// One weight for each variable.
    pub twist: Vec<u32>,
    /// Points in a round, a power of two.
    pub period: usize,
    /// The rounds needed; zero if no values are being taken.
    pub rounds: usize,
    /// Those of the rounds so far.
    pub values: Vec<Elem>,
}

impl State {
    /// The processes that hold the terms.
    pub(crate) fn holders<'a>(&self, problem: &crate::Problem<'a>) -> probing::Peers<'a> {
        problem.peers.when(self.parts.is_some())
    }

    /// Does `work` in view of the watch, in this state.
    pub(crate) fn watched<T>(
        &self,
        context: &mut probing::Context,
        watch: Option<Watch>,
        work: impl FnOnce(&mut probing::Context) -> T,
    ) -> T {
        match watch {
            Some(watch) => work(&mut context.watched_by(Some(&|moment| watch(self, moment)))),
            None => work(context),
        }
    }
}
