//! What an interpolation is given.

use blackbox::{Cost, Prepared};
use poly::{DenseRing, Layout};
use probing::Peers;
use zp::Field;

/// A box whose terms are to be found. Start from [`Problem::new`] and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The box, which is not zero and which no variable may divide.
    pub source: &'a dyn Prepared,
    /// Its exact degree in each variable.
    pub degrees: &'a [u32],
    /// What its values cost: [`blackbox::BlackBox::cost`].
    pub cost: Option<Cost>,
    /// Whether it is known to be homogeneous.
    pub homogeneous: bool,
    /// Processes that may hold many terms between them; see [`crate::state::State::parts`].
    pub peers: Peers<'a>,
}

impl<'a> Problem<'a> {
    /// A box of which nothing is known but its degrees.
    pub fn new(source: &'a dyn Prepared, degrees: &'a [u32]) -> Self {
        Self { source, degrees, cost: None, homogeneous: false, peers: Peers::ALONE }
    }

    /// How monomials are packed in a [`crate::state::State`].
    pub fn layout(&self) -> Layout {
        Layout::new(self.degrees)
    }

    pub(crate) fn ring(&self) -> &'a DenseRing {
        self.source.ring()
    }

    pub(crate) fn field(&self) -> &'a Field {
        self.ring().field()
    }

    /// What a value, and a round whatever its length, cost in [`Prepared::round`].
    pub(crate) fn round_cost(&self) -> Cost {
        self.source.round_cost().unwrap_or(Cost { probe: probing::probe_cost(self.cost), round: 0.0 })
    }
}
