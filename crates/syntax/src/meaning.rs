//! What a variable of the reader stands for, where that is more than a name.
//!
//! A call, a radical or a defined name becomes a variable of its own as it is read, so the arithmetic
//! around it needs to know nothing of it.

use crate::entries::Entries;
use crate::sum::{Sum, Term};
use crate::symbol::{Elementary, Function};
use radicals::Radical;

pub(crate) enum Meaning {
    Function(Function),
    Radical(Radical),
    Elementary(Elementary, Sum),
    Value(Sum),
    Call(Call),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Determinant,
    Charpoly,
    Resultant,
    Discriminant,
    Derivative,
    Gcd,
    Eliminate,
    Solve,
}

/// An operation, with the arguments that it has of each kind.
pub(crate) struct Call {
    pub(crate) operation: Operation,
    pub(crate) matrix: Option<Entries>,
    pub(crate) sums: Vec<Sum>,
    pub(crate) variables: Vec<u32>,
    pub(crate) wanted: Vec<u32>,
}

impl Meaning {
    /// Marks the variables that are written in it.
    pub(crate) fn mark(&self, used: &mut [bool]) {
        let mut mark = |sum: &Sum| sum.iter().for_each(|term: &Term| term.mark(used));
        match self {
            Self::Function(_) | Self::Radical(_) => {}
            Self::Elementary(_, sum) | Self::Value(sum) => mark(sum),
            Self::Call(Call { matrix, sums, variables, wanted, .. }) => {
                matrix.iter().flat_map(|entries| entries.cells.values()).chain(sums).for_each(mark);
                variables.iter().chain(wanted).for_each(|&variable| used[variable as usize] = true);
            }
        }
    }
}
