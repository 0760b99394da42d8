//! A bound on the chance that a step fails and is repeated. docs/certainty.md derives it.

use crate::frame::Frame;
use crate::problem::Problem;
use crate::state::{Partial, Step};
use poly::MonomialMap;
use probing::StepReport;

/// What a step has staked on its random choices, in miniature and in full.
#[derive(Clone, Copy, Default)]
pub(crate) struct Exposure {
    /// Pairs of unknowns in one bucket, each times a bound on their exponents.
    pairs: f64,
    images: f64,
}

impl Exposure {
    /// Adds the unknowns and the images of a step as it was planned.
    pub(crate) fn add(&mut self, frame: &Frame, step: &Step) {
        self.add_with(frame, step, frame.layout.slots().iter().map(|slot| slot.degree()).max().unwrap_or(0));
    }

    /// The same for a miniature, whose layout allows for far higher total degrees than occur.
    pub(crate) fn add_miniature(&mut self, frame: &Frame, step: &Step) {
        let classes = frame.coefficients().flat_map(|c| c.monomials.chunks_exact(frame.layout.words()));
        let exponents = classes.flat_map(|class| frame.layout.slots().iter().map(move |slot| slot.get(class)));
        self.add_with(frame, step, exponents.max().unwrap_or(0));
    }

    fn add_with(&mut self, frame: &Frame, step: &Step, exponent: u32) {
        let (ranks, period) = (frame.holders.ranks() as f64, step.period as f64);
        for group in step.targets.iter().flatten().flat_map(|target| &target.groups) {
            let load = group.rounds as f64 * ranks;
            self.pairs += f64::from(exponent) * period * load * load / 2.0;
        }
        self.images += step.rounds() as f64 * ranks * period;
    }
}

fn sum(degrees: &[u32]) -> f64 {
    degrees.iter().map(|&degree| f64::from(degree)).sum()
}

pub(crate) fn failure_bound(problem: &Problem, frame: &Frame, step: &StepReport, exposure: Exposure) -> f64 {
    let bound = if frame.bivariate { published(problem, frame, step) } else { on_values(problem, frame, exposure) };
    bound.min(1.0)
}

/// Proposition 4.2 of Chen and Monagan (2023).
fn published(problem: &Problem, frame: &Frame, step: &StepReport) -> f64 {
    let (p, degree, square_free) = (frame.field().modulus() as f64, sum(problem.degrees), sum(problem.square_free));
    let in_y = f64::from(problem.square_free[frame.y]);
    let (factors, terms) = (frame.factors.len() as f64, frame.factors.iter().map(Partial::terms).sum::<usize>() as f64);
    let s = (step.largest_system as f64).max(step.images as f64).max(1.0);
    let quadratic = (factors * factors - factors + 2.0) * square_free * square_free + 2.0 * degree;
    let linear = 2.0 * square_free * square_free + square_free * terms + 2.0 * degree;
    (quadratic * s * s + linear * s) / (2.0 * (p - 1.0)) + in_y * in_y * terms / (p - in_y + 1.0).max(1.0)
}

/// The degrees of all polynomials that must not vanish at the step's random residues, over their number.
fn on_values(problem: &Problem, frame: &Frame, Exposure { pairs, images }: Exposure) -> f64 {
    let (degree, in_y) = (sum(problem.degrees), f64::from(problem.square_free[frame.y]));
    let (factors, terms) = (frame.factors.len() as f64, frame.factors.iter().map(Partial::terms).sum::<usize>() as f64);
    let lines = frame.degree_x as f64 + 1.0;
    let of_factors = sum(problem.square_free);
    let of_factors = if frame.rest > 0 || images < MEASURED_IMAGES { of_factors } else { total_degrees(frame) + in_y };

    let per_image =
        lines * (frame.degree_y as f64 + 2.0) * degree + (lines * lines + 8.0 * factors * in_y * in_y) * of_factors;
    let lost_terms = terms * (in_y + 1.0) * (in_y + 2.0 * of_factors);
    (pairs + (images + degree + 2.0) * per_image + lost_terms) / (frame.field().modulus() as f64 - 1.0)
}

/// Images from which the factors' true total degrees are worth a pass over their terms.
const MEASURED_IMAGES: f64 = 1e5;

/// The sum of the factors' total degrees so far.
fn total_degrees(frame: &Frame) -> f64 {
    let degree = MonomialMap::new(frame.layout, usize::MAX, 0, |_| 1, u32::wrapping_add);
    let of_factor = |factor: &Partial| {
        let of_coefficient = |c: &crate::state::Coefficient| {
            let monomials = c.monomials.chunks_exact(frame.layout.words());
            monomials.map(|monomial| c.exponent + degree.apply(monomial, u32::wrapping_add)).max()
        };
        factor.coefficients.iter().filter_map(of_coefficient).max().unwrap_or(0)
    };
    sum(&frame.holders.combine(frame.factors.iter().map(of_factor).collect(), u32::max))
}
