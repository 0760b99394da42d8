//! Functions that a user's program evaluates in batches.

use crate::run::run_boxes;
use crate::{Goal, Outcome};
use cmshl::blackbox::{BlackBox, Prepared, Undefined};
use cmshl::poly::DenseRing;
use cmshl::{Elem, Error, Field, Int, Options, Outputs, Sparse};
use syntax::Symbol;

/// The answer over the rationals for each output of a box, whose variables are these symbols. A lone output that is
/// no list and has no candidate factors is first taken for a polynomial.
///
/// # Errors
/// As for [`cmshl::reconstruct`], and for the function of `cmshl` that the goal names.
///
/// # Panics
/// If what is no list has another number of outputs than one.
pub fn run_outputs(
    source: &dyn Outputs,
    candidates: &[Sparse<Int>],
    symbols: Vec<Symbol>,
    is_list: bool,
    goal: &Goal,
    options: &Options,
) -> Result<Outcome, Error> {
    assert!(is_list || source.outputs() == 1, "several outputs are a list");
    if !is_list && candidates.is_empty() {
        return run_boxes(&[&Lone(source)], symbols, false, goal, options);
    }
    let fractions = cmshl::reconstruct(source, candidates, options)?;
    // The seed that is reported fixes both parts.
    let mut options = *options;
    options.seed = options.seed.or(Some(fractions.report().seed));
    let mut outcome = run_boxes(&fractions.boxes(), symbols, is_list, goal, &options)?;
    outcome.report = fractions.whole_report(outcome.report);
    Ok(outcome)
}

/// The only output of a box.
struct Lone<'a>(&'a dyn Outputs);

impl BlackBox for Lone<'_> {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let mut value = [None];
        self.0.evaluate(field, point, &mut value);
        value[0]
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(Batches { source: self.0, ring })
    }

    fn failure(&self) -> Option<String> {
        self.0.failure()
    }
}

struct Batches<'a> {
    source: &'a dyn Outputs,
    ring: &'a DenseRing,
}

impl Prepared for Batches<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let mut values = vec![None; out.len()];
        self.source.evaluate(self.ring.field(), points, &mut values);
        out.iter_mut().zip(values).try_for_each(|(place, value)| value.map(|value| *place = value).ok_or(Undefined))
    }
}
