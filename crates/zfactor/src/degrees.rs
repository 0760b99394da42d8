//! The degrees that a factor can still have.

use num_bigint::BigUint;

/// A set of degrees, which always holds zero and that of the whole polynomial.
#[derive(Clone)]
pub(crate) struct Degrees(BigUint);

impl Degrees {
    /// Every degree up to this one.
    pub(crate) fn up_to(degree: usize) -> Self {
        Self((BigUint::from(2u8) << degree) - 1u8)
    }

    /// Keeps the sums of some of the `pieces`, and says whether that rules a degree out.
    pub(crate) fn keep_sums(&mut self, pieces: impl IntoIterator<Item = usize>) -> bool {
        let before = self.0.count_ones();
        self.0 &= pieces.into_iter().fold(BigUint::from(1u8), |sums, piece| &sums << piece | sums);
        self.0.count_ones() < before
    }

    pub(crate) fn prove_irreducible(&self) -> bool {
        self.0.count_ones() == 2
    }
}
