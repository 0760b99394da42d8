//! Finding the variables that the factors lack, many in one test, so that they get no step.

use crate::image::single::Univariate;
use crate::problem::Problem;
use crate::state::Lifting;
use poly::Layout;
use probing::{Context, Stop};
use zp::Elem;

/// Gives the `moved` variables new random values, and returns that point if the factors still divide
/// the box there. That is very likely only if they lack those variables.
pub(crate) fn still_divide(
    context: &mut Context,
    problem: &Problem,
    factors: &[Univariate],
    point: &[Elem],
    moved: &[usize],
) -> Option<Vec<Elem>> {
    let (ring, field, x) = (problem.ring(), problem.field(), problem.main);
    let mut point = point.to_vec();
    moved.iter().for_each(|&v| point[v] = field.random_nonzero(context.rng));
    let divide = if problem.cofactor(factors.iter().map(|f| (f.degree(), f.multiplicity))) == 0 {
        let xs = context.point(field, 2);
        context.report.probes += 2;
        let values = problem.source.along(&point, x, &xs).ok()?;
        !values[0].is_zero() && Univariate::are_all_of(field, factors, [xs[0], xs[1]], [values[0], values[1]])
    } else {
        let (degree, mut start) = (problem.degrees[x] as usize, point.clone());
        start[x] = field.random(context.rng);
        context.report.probes += degree as u64 + 1;
        let line = problem.source.line(&start, x, degree).ok()?;
        let divides = |factor: &[Elem]| factor.len() > 1 && ring.div_rem(&line, factor).1.is_empty();
        !line.is_empty() && factors.iter().all(|factor| divides(&poly::trim(factor.dense())))
    };
    divide.then_some(point)
}

/// For each variable, whether it is one of the `suspects` and the factors lack it. At least one
/// variable must have been lifted, so that all stand at random values.
pub(crate) fn find(
    context: &mut Context,
    problem: &Problem,
    layout: &Layout,
    lifting: &Lifting,
    suspects: &[usize],
) -> Result<Vec<bool>, Stop> {
    let field = problem.field();
    let mut point = lifting.point.clone();
    lifting.order[..lifting.lifted].iter().for_each(|&v| point[v] = field.random_nonzero(context.rng));
    let holders = problem.peers.when(lifting.in_shares);
    let factors: Vec<Univariate> =
        lifting.factors.iter().map(|f| Univariate::at(holders, field, layout, f, &point)).collect();

    let (mut absent, mut groups) = (vec![false; point.len()], vec![suspects]);
    while let Some(group) = groups.pop() {
        context.poll()?;
        if still_divide(context, problem, &factors, &point, group).is_some() {
            group.iter().for_each(|&v| absent[v] = true);
        } else if group.len() > 1 {
            groups.extend(group.chunks(group.len().div_ceil(2)));
        }
    }
    Ok(absent)
}
