//! What a run has found so far, as plain data. It is all that a checkpoint holds.
//!
//! The state is mathematical, not a log, so a resumed run is free to make other random choices.

mod identity;
mod residues;
mod survey;

pub(crate) use identity::{Fingerprint, Header, Landmarks, PieceName};
pub(crate) use residues::Residues;
pub(crate) use survey::Survey;

use hensel::state::{Lifting, Step};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Sparse};

/// Factors with their multiplicities.
pub(crate) type Powers = Vec<(Sparse<Int>, u64)>;

/// Irreducible factors in Z[x], lowest coefficient first, with their multiplicities.
pub(crate) type Image = Vec<(Vec<BigInt>, u64)>;

/// The checked result for a piece.
#[derive(Clone)]
pub(crate) struct Finished {
    pub(crate) constant: BigRational,
    pub(crate) factors: Powers,
    pub(crate) error_bound: f64,
    /// Whether each process has only a share of each factor.
    pub(crate) in_shares: bool,
}

probing::wire_fields!(Finished { constant, factors, error_bound, in_shares });

/// The checks so far, failed ones included, and the sum of their chances of error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spent {
    pub(crate) checks: u64,
    pub(crate) error: f64,
}

/// The factors of a piece that are known.
pub(crate) struct Known {
    /// Its monomial content comes first.
    pub(crate) factors: Powers,
    /// Of the piece without those factors.
    pub(crate) survey: Survey,
    pub(crate) spent: Spent,
    /// Whether the piece has expanded itself, so that all this is about its terms.
    pub(crate) expanded: bool,
    /// Whether each process has only a share of each factor. They are then all the factors.
    pub(crate) in_shares: bool,
}

/// How the factors of a [`Level`] are found modulo a prime.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    Lift,
    /// There is one, and it is all that is left of the piece.
    Interpolate,
}

/// The search for the factors that involve one main variable.
pub(crate) struct Level {
    pub(crate) main: usize,
    /// The variable that is one throughout, if the remainder is homogeneous.
    pub(crate) fixed: Option<usize>,
    /// The variables to lift, in order.
    pub(crate) order: Vec<usize>,
    /// The small integer point; one outside `order`.
    pub(crate) point: Vec<u64>,
    /// The factors there that are sought; any others are left for a later level.
    pub(crate) image: Image,
    pub(crate) route: Route,
    pub(crate) residues: Residues,
}

/// The work modulo one prime.
pub(crate) enum Modular {
    Lifting(Box<Lifting>, Option<Step>),
    Interpolation(Box<interpolation::state::State>),
}

/// A [`Modular`], borrowed.
#[derive(Clone, Copy)]
pub(crate) enum ModularView<'a> {
    Lifting(&'a Lifting, Option<&'a Step>),
    Interpolation(&'a interpolation::state::State),
}

/// The unfinished work on a piece. Each part needs those before it, and each layer takes its own, once.
#[derive(Default)]
pub(crate) struct Resume {
    pub(crate) known: Option<Known>,
    pub(crate) level: Option<Level>,
    /// With its prime.
    pub(crate) modular: Option<(u64, Modular)>,
}

/// A [`Resume`], borrowed from the layers that hold its parts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Standing<'a> {
    pub(crate) known: Option<&'a Known>,
    pub(crate) level: Option<&'a Level>,
    pub(crate) modular: Option<(u64, ModularView<'a>)>,
}

impl Standing<'_> {
    /// Whether it has only this process's share of some terms.
    pub(crate) fn in_shares(&self) -> bool {
        let modular = self.modular.is_some_and(|(_, modular)| match modular {
            ModularView::Lifting(lifting, _) => lifting.in_shares,
            ModularView::Interpolation(state) => state.parts.is_some(),
        });
        modular || self.known.is_some_and(|known| known.in_shares) || self.level.is_some_and(|l| l.residues.in_shares)
    }
}

impl Resume {
    pub(crate) fn standing(&self) -> Standing<'_> {
        let modular = self.modular.as_ref().map(|(prime, modular)| match modular {
            Modular::Lifting(lifting, step) => (*prime, ModularView::Lifting(lifting, step.as_ref())),
            Modular::Interpolation(state) => (*prime, ModularView::Interpolation(state)),
        });
        Standing { known: self.known.as_ref(), level: self.level.as_ref(), modular }
    }
}

/// A whole run, with its pieces `F`inished or `U`nfinished: owned when read, borrowed when written.
pub(crate) struct Snapshot<F, U> {
    pub(crate) header: Header,
    /// If any part is in shares, the index of the process whose state this is, and their number.
    pub(crate) share: Option<(usize, usize)>,
    pub(crate) probes: u64,
    pub(crate) finished: Vec<(PieceName, F)>,
    pub(crate) unfinished: Vec<(PieceName, U)>,
}

impl Level {
    /// The degree in the main variable of the factors that are sought.
    pub(crate) fn degree(&self) -> u64 {
        self.image.iter().map(|(f, multiplicity)| (f.len() as u64 - 1) * multiplicity).sum()
    }
}
