//! An estimate of a lift's end, from its last steps.
//!
//! Each step multiplies the terms by a *growth*. Its logarithm is taken to fall with a power of the
//! number of variables lifted, and to follow a power of the next variable's degree. Factors that stop
//! growing at once, as random sparse ones do, are overestimated until they have stopped.

use probing::StepReport;

/// Fitted to Toeplitz determinants and to resultants from rigidity theory. A faster fall counts if the last steps show one.
const LEAST_FALL: f64 = 0.5;
const DEGREE_POWER: f64 = 0.4;
/// Below these, the steps say little about the end.
const LEAST_STEPS: usize = 4;
const LEAST_TERMS: usize = 10_000;
/// A step's time for each term follows this power of the variable's degree.
const TIME_POWER: f64 = 0.5;

/// What a lift is likely to come to. The terms are usually right to within a factor of two.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// In all factors at the end.
    pub terms: u64,
    /// For the steps that are left.
    pub seconds: f64,
}

impl Forecast {
    /// `steps` are the last three, and the `lifted`-th is the last. `remaining` are the variables to come.
    pub(crate) fn new(steps: &[StepReport], lifted: usize, remaining: &[usize], degrees: &[u32]) -> Option<Self> {
        let [.., first, second, last] = steps else { return None };
        if lifted < LEAST_STEPS || last.terms < LEAST_TERMS {
            return None;
        }
        let weight = |v: usize, power: f64| f64::from(degrees[v]).powf(power);
        let growth = |before: &StepReport, after: &StepReport| {
            (after.terms as f64 / before.terms as f64).ln().max(f64::EPSILON) / weight(after.variable, DEGREE_POWER)
        };
        let (earlier, latest) = (growth(first, second), growth(second, last));
        let fall = ((earlier / latest).ln() / (lifted as f64 / (lifted - 1) as f64).ln()).max(LEAST_FALL);
        // One step can be out of line, so it only moves the fall half way.
        let fall = (fall * LEAST_FALL).sqrt();
        let pace = last.seconds / last.terms as f64 / weight(last.variable, TIME_POWER);
        let (mut terms, mut seconds) = (last.terms as f64, 0.0);
        for (place, &v) in (lifted + 1..).zip(remaining) {
            terms *= (latest * weight(v, DEGREE_POWER) * (lifted as f64 / place as f64).powf(fall)).exp();
            seconds += pace * terms * weight(v, TIME_POWER);
        }
        Some(Self { terms: terms as u64, seconds })
    }
}
