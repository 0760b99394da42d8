//! The degrees of a polynomial.

use crate::api::Limit;
use poly::{Int, Sparse};

/// Terms whose total degrees are compared before all are.
const SAMPLE: usize = 8;

/// What is known of a polynomial without monomial content.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub(crate) degrees: Vec<u32>,
    /// The degrees of its square-free part, or upper bounds on them.
    pub(crate) square_free: Vec<u32>,
    pub(crate) homogeneous: bool,
}

impl Survey {
    /// Reads the degrees off the terms.
    pub(crate) fn of_terms(a: &Sparse<Int>) -> Self {
        let degree = |term: usize| a.layout().unpack(a.monomial(term)).map(|(_, e)| u64::from(e)).sum::<u64>();
        let plausible = (0..a.len()).step_by(a.len() / SAMPLE + 1).all(|term| degree(term) == degree(a.len() - 1));
        let homogeneous = plausible && matches!(a.total_degrees(), (least, most) if least == most);
        Self { degrees: a.degrees(), square_free: a.degrees(), homogeneous }
    }

    pub(crate) fn check_limit(&self, names: &[usize]) -> Result<(), Limit> {
        let beyond = self.degrees.iter().position(|&degree| degree > Limit::DEGREE);
        beyond.map_or(Ok(()), |v| Err(Limit::Degree { variable: names[v] }))
    }

    /// Takes off a power of a factor, or fails if the degrees leave no room for it.
    pub(crate) fn remove(&mut self, factor: &Sparse<Int>, multiplicity: u64) -> Option<()> {
        for slot in factor.layout().slots() {
            let (v, degree) = (slot.variable(), slot.degree());
            self.degrees[v] = u64::from(self.degrees[v]).checked_sub(u64::from(degree) * multiplicity)? as u32;
            self.square_free[v] = self.square_free[v].saturating_sub(degree).min(self.degrees[v]);
        }
        Some(())
    }

    /// The variables that occur.
    pub(crate) fn present(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.degrees.len()).filter(|&v| self.degrees[v] > 0)
    }
}
