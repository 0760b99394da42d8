//! Checking that products of powers are the outputs of a box.

use crate::api::Error;
use crate::inspect::survey::LINE_LIMIT;
use crate::inspect::values::residue;
use crate::run::{Run, Stop, miss_chance};
use num_rational::BigRational;
use probing::Cause;
use rational::{Failure, Outputs, Products};
use zp::{Elem, Field};

/// Points in one trial, after which an output that has had no value fails it.
const POINTS: usize = 64;

/// Checks each output at random points; `Some` names one that failed.
///
/// A wrong answer has a wrong output, and that one must pass every trial. So the chance of error is
/// that of the worst output, however many there are.
pub(crate) fn outputs(run: &mut Run, source: &dyn Outputs, found: &Products) -> Result<Option<Failure>, Stop> {
    let sizes = Vec::from_iter(found.polynomials.iter().map(|f| [f.total_degrees().1 as f64, f.norm_bits() as f64]));
    let assumed = [(source.variables() * LINE_LIMIT) as f64, run.options.max_coefficient_bits as f64 + 1.0];
    let chance = |(content, powers): &(BigRational, Vec<(usize, i64)>)| {
        let size = |of: usize| assumed[of] + powers.iter().map(|&(f, e)| sizes[f][of] * e.abs() as f64).sum::<f64>();
        miss_chance(size(0), size(1) + (content.numer().bits() + content.denom().bits()) as f64)
    };
    let trials = run.ledger.trials(found.outputs.iter().map(chance).fold(f64::MIN_POSITIVE, f64::max), None);
    let mut suspect = 0;
    match run.check(trials, |run, field| trial(run, field, source, found, &mut suspect)) {
        Err(Stop::Retry(cause)) => Ok(Some(Failure::Unlucky { output: suspect, cause })),
        other => other.map(|()| None),
    }
}

/// Compares each output at the first random point where it has a value, and notes one that differs or has none.
fn trial(
    run: &mut Run,
    field: &Field,
    source: &dyn Outputs,
    found: &Products,
    suspect: &mut usize,
) -> Result<bool, Stop> {
    let mut waiting = Vec::from_iter(0..found.outputs.len());
    for _ in 0..POINTS {
        run.poll()?;
        let (point, mut values) = (run.point(field, source.variables()), vec![None; found.outputs.len()]);
        source.evaluate(field, &point, &mut values);
        run.report.probes += 1;
        if let Some(message) = source.failure() {
            return Err(Error::Box(message).into());
        }
        let at_point = Vec::from_iter(found.polynomials.iter().map(|f| f.evaluate(field, &point)));
        for &output in &waiting {
            *suspect = output;
            let ((content, powers), Some(value)) = (&found.outputs[output], values[output]) else { continue };
            let mut sides: [Elem; 2] = [residue(field, content)?, value];
            for &(f, exponent) in powers {
                let side = &mut sides[usize::from(exponent < 0)];
                *side = field.mul(*side, field.pow(at_point[f], exponent.unsigned_abs()));
            }
            if sides[0] != sides[1] {
                return Ok(false);
            }
        }
        waiting.retain(|&output| values[output].is_none());
        let Some(&first) = waiting.first() else { return Ok(true) };
        *suspect = first;
    }
    Err(Cause::Undefined.into())
}
