//! Minors of maximal rank that meet the condition.

use super::condition::Witness;
use super::dixon::Dixon;
use super::image::{Choice, Image};
use crate::run::{Run, Stop, miss_chance};
use blackbox::{Expr, Matrix};
use poly::{Int, Sparse};

pub(super) struct Minors {
    pub(super) matrices: Vec<Matrix>,
    /// They vanish at every solution at which this polynomial in the unknowns does not.
    pub(super) witness: Sparse<Int>,
}

impl Minors {
    /// `None` if nothing meets the condition.
    pub(super) fn new(run: &mut Run, dixon: &Dixon, unknowns: &[usize]) -> Result<Option<Self>, Stop> {
        if dixon.cells.is_empty() {
            return Ok(None);
        }
        let Some(witness) = Witness::find(run, dixon)? else { return Ok(None) };
        let field = run.working_prime();
        let choices = Image::random(run, &field, dixon).choices(run)?;
        let trials = run.ledger.trials(miss(dixon), None);
        run.check(trials, |run, field| {
            let rank = witness.trial(run, field, dixon)?;
            Ok(choices.iter().all(|[rows, _]| Some(rows.len()) == rank))
        })?;
        let matrices = choices.iter().map(|choice| minor(dixon, choice)).collect();
        Ok(Some(Self { matrices, witness: witness.polynomial(dixon, unknowns) }))
    }
}

/// The chance that a trial shows too low a rank, or that the witness only seems to be zero.
fn miss(dixon: &Dixon) -> f64 {
    let size = dixon.rows.len().max(dixon.columns.len()) as f64;
    let largest = |of: fn(&Sparse<Int>) -> u64| dixon.cells.iter().map(|cell| of(&cell.2)).max().unwrap_or(0) as f64;
    let (degree, bits) = (largest(|f| f.total_degrees().1), largest(Sparse::norm_bits) + size.log2());
    (2.0 * size * miss_chance(size * (degree + 1.0), size * bits + 64.0)).min(0.5)
}

fn minor(dixon: &Dixon, [rows, columns]: &Choice) -> Matrix {
    let entries = dixon.cells.iter().filter_map(|(row, column, entry)| {
        Some((rows.binary_search(row).ok()?, columns.binary_search(column).ok()?, Expr::Polynomial(entry.clone())))
    });
    Matrix { size: rows.len(), entries: entries.collect() }
}
