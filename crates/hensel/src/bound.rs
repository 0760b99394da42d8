//! A bound on the chance that a step fails and is repeated.

use crate::frame::Frame;
use crate::problem::Problem;
use crate::state::Partial;
use probing::StepReport;

/// Proposition 4.2 of Chen and Monagan (2023), plus what lifting on values adds for each image:
/// a line may vanish, and so may a minor of the equations or of a Padé problem.
pub(crate) fn failure_bound(problem: &Problem, frame: &Frame, step: &StepReport) -> f64 {
    let sum = |degrees: &[u32]| degrees.iter().map(|&d| f64::from(d)).sum::<f64>();
    let (p, degree, square_free) = (frame.field().modulus() as f64, sum(problem.degrees), sum(problem.square_free));
    let in_y = f64::from(problem.square_free[frame.y]);
    let (factors, terms) = (frame.factors.len() as f64, frame.factors.iter().map(Partial::terms).sum::<usize>() as f64);
    let s = (step.largest_system as f64).max(step.images as f64).max(1.0);

    let quadratic = (factors * factors - factors + 2.0) * square_free * square_free + 2.0 * degree;
    let linear = 2.0 * square_free * square_free + square_free * terms + 2.0 * degree;
    let published =
        (quadratic * s * s + linear * s) / (2.0 * (p - 1.0)) + in_y * in_y * terms / (p - in_y + 1.0).max(1.0);

    let lines = frame.degree_x as f64 + 1.0;
    let per_image =
        lines * (frame.degree_y as f64 + 2.0) * degree + (lines * lines + 8.0 * factors * in_y * in_y) * square_free;
    (published + if frame.bivariate { 0.0 } else { (s + degree + 2.0) * per_image / (p - 1.0) }).min(1.0)
}
