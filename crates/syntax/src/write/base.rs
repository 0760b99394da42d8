//! A polynomial to write, which need not be in memory all at once.

use poly::{Int, Slot, Sparse};
use std::io::{self, Write};

/// Gives the text of a run of terms, from the number of terms ahead of it and the run.
pub type Spell<'a> = &'a dyn Fn(usize, &Sparse<Int>) -> Vec<u8>;

/// Writes the texts of consecutive runs of terms, in falling order. Other processes may have spelled them.
pub type Runs<'a> = &'a dyn Fn(&mut dyn Write, Spell) -> io::Result<()>;

/// A polynomial for [`crate::write_powers`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Base<'a> {
    /// All its terms.
    Whole(&'a Sparse<Int>),
    /// A long one, whose terms are asked for as they are written.
    InRuns {
        /// Their number.
        terms: usize,
        /// Its degree in each variable.
        degrees: &'a [u32],
        /// Is called each time that it is written.
        runs: Runs<'a>,
    },
}

impl Base<'_> {
    /// The variables that occur, in rising order.
    pub(super) fn variables(self) -> Vec<usize> {
        match self {
            Self::Whole(f) => f.layout().slots().iter().map(Slot::variable).collect(),
            Self::InRuns { degrees, .. } => (0..degrees.len()).filter(|&v| degrees[v] > 0).collect(),
        }
    }

    /// Whether some term is more than a number or a signed variable.
    pub(super) fn has_operator(self) -> bool {
        let Self::Whole(f) = self else { return true };
        let is_scaled = |i: usize| f.coefficients()[i].bits() > 1 && f.monomial(i).iter().any(|&word| word != 0);
        let most_linear_terms = f.layout().slots().len() + 1;
        f.len() > most_linear_terms || (0..f.len()).any(is_scaled) || (!f.is_empty() && f.total_degrees().1 > 1)
    }

    /// The variable that it is, if it is one.
    pub(super) fn as_variable(self) -> Option<usize> {
        let Self::Whole(f) = self else { return None };
        match f.layout().slots() {
            [slot] if slot.degree() == 1 && f.coefficients() == [Int::ONE] => Some(slot.variable()),
            _ => None,
        }
    }
}
