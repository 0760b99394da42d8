//! The factors of a piece over a number field, whose generators are its last variables.
//!
//! Modulo a prime in which the field splits, each embedding makes the piece an ordinary box. If they
//! all agree up to a constant, it is factored over the rationals first, and then each factor over the field.

mod by_embeddings;
mod rest;
mod search;

use super::remainder::Remainder;
use super::search::exhaust;
use super::small;
use crate::inspect::embedded::{Embedded, rational_part};
use crate::inspect::rationals::Rationals;
use crate::inspect::size::coefficient_bits;
use crate::inspect::values::product_at;
use crate::run::{Run, Stop, Trail};
use crate::state::{Powers, Resume};
use crate::verify;
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::Zero;
use poly::{Int, Sparse};
use probing::{Cause, Context, Peers, probe_cost};
use radicals::Tower;
use rest::Rest;
use zp::Field;

/// The rational constant and the factors, checked. One of those may be a number of the field.
pub(super) fn factor(run: &mut Run, piece: &dyn BlackBox, resume: Resume) -> Result<(BigRational, Powers), Stop> {
    let tower = &run.options.field.expect("there is a field").tower;
    let expansion = small::expansion(run, piece, &resume)?;
    let reduced = expansion.as_ref().or(piece.polynomial()).map(|terms| tower.reduce(terms).1);
    let source = reduced.as_ref().map_or(piece, |terms| terms);
    let factors = match resume.known.is_some() || is_rational(run, tower, source)? {
        true => through_rationals(run, tower, source, expansion.is_some(), resume)?,
        false => aside(run, |run| Rest::new(run, tower, source, false)?.map(|rest| rest.factors(run)).transpose())?,
    };
    let (constant, factors) = match factors {
        Some(factors) => aside(run, |run| with_constant(run, tower, piece, factors))?,
        None => (BigRational::zero(), Powers::new()),
    };
    verify::product(run, Peers::ALONE, piece, &constant, &factors).map(|()| (constant, factors))
}

/// The work over the field is not saved, so it leaves the state of the run as it is.
fn aside<T>(run: &mut Run, work: impl FnOnce(&mut Run) -> T) -> T {
    run.along(Trail { aside: true, ..run.trail }, work)
}

/// Whether the ratio of the values at two points is the same in all embeddings.
fn is_rational(run: &mut Run, tower: &Tower, source: &dyn BlackBox) -> Result<bool, Stop> {
    let field = run.filter_prime();
    let points = [(); 2].map(|()| run.point(&field, source.variables() - tower.radicals().len()));
    let mut values = |embedding: usize| {
        let embedded = Embedded { source, tower, embedding };
        Ok::<_, Cause>([run.probe(&embedded, &field, &points[0])?, run.probe(&embedded, &field, &points[1])?])
    };
    let first = values(0)?;
    for embedding in 1..tower.degree() {
        let other = values(embedding)?;
        if field.mul(first[0], other[1]) != field.mul(first[1], other[0]) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The factors of a constant times a rational polynomial, or `None` if it seems to be zero.
fn through_rationals(
    run: &mut Run,
    tower: &Tower,
    source: &dyn BlackBox,
    expanded: bool,
    mut resume: Resume,
) -> Result<Option<Powers>, Stop> {
    let (terms, embedded) =
        (source.polynomial().map(|f| rational_part(tower, f)), Embedded { source, tower, embedding: 0 });
    let rational = terms.as_ref().map_or(&embedded as &dyn BlackBox, |terms| terms);
    let Some(remainder) = Remainder::new(run, rational, expanded, &mut resume)? else { return Ok(None) };
    let known = exhaust(run, remainder, false, resume)?.known;
    let mut factors = Powers::new();
    for (factor, multiplicity) in &known.factors {
        let factor = factor.clone().rename(source.variables(), |v| v);
        // An irreducible polynomial that is linear in a variable stays so over any field.
        if factor.layout().slots().iter().any(|slot| slot.degree() == 1) {
            factors.push((factor, *multiplicity));
            continue;
        }
        let split = |run: &mut Run| Rest::new(run, tower, &factor, true)?.ok_or(Cause::UnluckyPrime)?.factors(run);
        let parts = run.knowing(&known, |run| aside(run, split))?;
        factors.extend(parts.into_iter().map(|(part, _)| (part, *multiplicity)));
    }
    Ok(Some(factors))
}

/// Finds the number that is left of the piece, and adds it to the factors unless it is rational.
fn with_constant(
    run: &mut Run,
    tower: &Tower,
    piece: &dyn BlackBox,
    mut factors: Powers,
) -> Result<(BigRational, Powers), Stop> {
    let coordinates = |context: &mut Context, field: &Field| {
        let embeddings = tower.embeddings(field).ok_or(Cause::UnluckyPrime)?;
        let free = context.point(field, piece.variables() - tower.radicals().len());
        let mut values = Vec::new();
        for embedding in 0..tower.degree() {
            let point = [&free, embeddings.generators(embedding)].concat();
            let divisor = product_at(context, Peers::ALONE, field, &point, factors.iter().map(|(f, e)| (f, *e)))?;
            values.push(field.div(context.probe(piece, field, &point)?, divisor).ok_or(Cause::Undefined)?);
        }
        Ok::<_, probing::Stop>(Vec::from_iter(embeddings.coordinates(&values)))
    };
    let of_factors: u64 = factors.iter().map(|(f, e)| f.norm_bits().saturating_mul(*e)).fold(0, u64::saturating_add);
    let bits =
        coefficient_bits(run.options, &Embedded { source: piece, tower, embedding: 0 }).saturating_add(of_factors);
    let rationals = Rationals { source: piece, bits, cost: Some(probe_cost(piece.cost()) * tower.degree() as f64) };
    let field = rationals.prime(run);
    let first = coordinates(run, &field)?;
    let (numerators, denominator) = rationals.reconstruct(run, (field, first), |c, f| coordinates(c, f).map(Some))?;
    let number = Vec::from_iter(numerators.into_iter().map(|n| BigRational::new(n, denominator.clone())));
    let (constant, unit): (_, Sparse<Int>) = tower.to_polynomial(piece.variables(), &number);
    factors.extend((!unit.is_constant()).then_some((unit, 1)));
    Ok((constant, factors))
}
