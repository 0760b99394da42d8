//! Zippel's sparse interpolation (1990), a variable at a time.

use crate::problem::Problem;
use poly::Sparse;
use probing::{Cause, Context, Stop, probe_cost};
use vandermonde::{Interpolator, Sequence, Terms};
use zp::Elem;

/// Points of a sequence in one job.
const JOB_POINTS: usize = 32;
/// Products for each unknown of a system, roughly.
const SOLVING_COST: u64 = 100;

/// The terms of a box, for any prime above its degrees. Variables may divide it.
///
/// With `n` variables, degree `d` in each and `t` terms, it takes `O(n d t)` values.
///
/// # Errors
/// Bad luck, or a limit of the context.
pub fn zippel(context: &mut Context, problem: Problem) -> Result<Sparse<Elem>, Stop> {
    let (field, layout) = (problem.field(), &problem.layout());
    let (words, anchor) = (layout.words(), context.point(field, layout.variables()));
    let (mut monomials, mut coefficients, mut done) = (vec![0; words], vec![field.one()], Vec::new());
    for slot in layout.slots() {
        let terms = Terms { layout, monomials: &monomials };
        let solutions = extend(context, &problem, terms, &done, &anchor, slot.variable())?;
        let previous = std::mem::take(&mut monomials);
        coefficients.clear();
        for (power, solution) in (0..).zip(solutions) {
            for (monomial, value) in previous.chunks_exact(words).zip(solution).filter(|(_, value)| !value.is_zero()) {
                monomials.extend_from_slice(monomial);
                slot.add(&mut monomials[coefficients.len() * words..], power);
                coefficients.push(value);
            }
        }
        context.check_room(coefficients.len(), 0)?;
        done.push(slot.variable());
    }
    if done.is_empty() {
        context.report.probes += 1;
        problem.source.values(&anchor, &mut coefficients)?;
    }
    Ok(Sparse::from_packed(layout, monomials, coefficients, field))
}

/// The coefficients of `terms`, in the variables `moving`, for each power of `y`. The other
/// variables stand at `anchor`.
fn extend(
    context: &mut Context,
    problem: &Problem,
    terms: Terms,
    moving: &[usize],
    anchor: &[Elem],
    y: usize,
) -> Result<Vec<Vec<Elem>>, Stop> {
    let (ring, field) = (problem.ring(), problem.field());
    let (mut start, mut ratio) = (anchor.to_vec(), vec![field.one(); anchor.len()]);
    for &v in moving {
        (start[v], ratio[v]) = (field.random_nonzero(context.rng), field.random_nonzero(context.rng));
    }
    let points = Sequence::geometric(field, start, ratio);
    let (count, len) = (points.rounds(terms) + 1, problem.degrees[y] as usize + 1);
    context.check_room(count, 16 * (count * len) as u64)?;
    context.report.probes += (count * len) as u64;

    let job_cost = probe_cost(problem.cost) * (JOB_POINTS.min(count) * len) as f64;
    let lines = context.share(&vec![job_cost as u64; count.div_ceil(JOB_POINTS)], |job| {
        let range = job * JOB_POINTS..count.min((job + 1) * JOB_POINTS);
        let (mut batch, mut values) = (Vec::new(), vec![Elem::ZERO; range.len() * len]);
        points.for_each_point(field, range, |point| {
            for i in 0..len as u64 {
                let first = batch.len();
                batch.extend_from_slice(point);
                batch[first + y] = field.add(anchor[y], field.from_u64(i));
            }
        });
        problem.source.values(&batch, &mut values)?;
        for values in values.chunks_mut(len) {
            let coefficients = ring.interpolate(anchor[y], values);
            values.fill(Elem::ZERO);
            values[..coefficients.len()].copy_from_slice(&coefficients);
        }
        Ok(values)
    })?;
    let lines = lines.concat();
    let interpolator = Interpolator::new(ring, &points, terms, context.solver).map_err(|_| Cause::RepeatedNode)?;
    context.share(&vec![SOLVING_COST * count as u64; len], |power| {
        let values: Vec<Elem> = lines[power..].iter().step_by(len).copied().collect();
        interpolator.solve(&values).map_err(|_| Cause::WrongSupport)
    })
}
