//! The state of a [`crate::Lift`], as plain data that a caller may store in any way.
//!
//! It is mathematical, not a log: a resumed lift is free to make other random choices. Monomials are
//! packed by [`crate::Problem::layout`]. To rebuild a value, start from its default and set fields.

mod forecast;
mod partial;
mod step;

pub use forecast::Forecast;
pub use partial::{Coefficient, Partial};
pub use step::{Group, Step, System, Target};

use probing::{Gradings, Moment, Peers};
use std::ops::ControlFlow;
use zp::Elem;

/// Watches a lift, with its state and the step in progress; see [`probing::Watch`].
pub type Watch<'a> = &'a (dyn Fn(&Lifting, Option<&Step>, Moment) -> ControlFlow<()> + Sync);

/// The factors between two steps: in the main variable and the first few of the order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lifting {
    /// Where the variables that are not lifted stand.
    pub point: Vec<Elem>,
    /// The variables that get a step. Those that turn out to need none leave it.
    pub order: Vec<usize>,
    /// How many of them have had theirs.
    pub lifted: usize,
    /// The factors so far.
    pub factors: Vec<Partial>,
    /// For each variable, the likely degree of the factors.
    pub guesses: Vec<Option<usize>>,
    /// The variables that follow from the others at the end.
    pub gradings: Gradings,
    /// Whether this process has only a share of each coefficient's terms, and of the result. Between
    /// two steps any partition will do; a [`Step`] goes with the one that it was seen with.
    pub in_shares: bool,
    /// Where the lift seems to be heading, once it has taken a few steps. It need not be stored.
    pub forecast: Option<Forecast>,
}

impl Lifting {
    /// The terms in all factors, on all processes.
    pub fn terms(&self) -> usize {
        self.factors.iter().map(Partial::terms).sum()
    }

    /// Learns how many terms the other processes have.
    pub(crate) fn count_shares(&mut self, holders: Peers) {
        let mut coefficients = Vec::from_iter(self.factors.iter_mut().flat_map(|factor| &mut factor.coefficients));
        let totals = holders.combine(coefficients.iter().map(|c| c.values.len()).collect(), |a, b| a + b);
        coefficients.iter_mut().zip(totals).for_each(|(c, total)| c.elsewhere = total - c.values.len());
    }

    /// The variables that still await their step.
    pub fn remaining(&self) -> &[usize] {
        &self.order[self.lifted..]
    }
}
