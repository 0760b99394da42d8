//! Whether a polynomial has a content: a factor that lacks the main variable.

use super::plane::Plane;
use super::rationals::Rationals;
use super::values::share_passes;
use super::{first_image, shares, size, survey};
use crate::run::{Run, Stop};
use blackbox::{BlackBox, Prepared};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context, Peers, probe_cost};
use zp::{Elem, Field};

/// A sign of a content in an expanded polynomial.
pub(crate) struct Content {
    /// A variable that it very likely has.
    pub(crate) variable: usize,
    /// The shortest coefficient, which it divides.
    pub(crate) multiple: Sparse<Int>,
}

/// `None` proves that the coefficients of `f` in `x` have no common factor but an integer.
pub(crate) fn of_terms(run: &mut Run, f: &Sparse<Int>, x: usize) -> Option<Content> {
    let slot = f.layout().slot(x).expect("the main variable occurs");
    let mut counts = vec![0usize; slot.degree() as usize + 1];
    f.terms().for_each(|(monomial, _)| counts[slot.get(monomial) as usize] += 1);
    let mut by_size: Vec<(usize, u32)> = counts.into_iter().zip(0..).filter(|&(terms, _)| terms > 0).collect();
    by_size.sort_unstable();
    if let Some(&(variable, _)) = f.monomial_content().iter().find(|&&(v, _)| v != x) {
        return Some(Content { variable, multiple: f.coefficient_of(x, by_size[0].1) });
    } else if by_size[0].0 == 1 {
        return None;
    }
    // A content in v divides the smallest coefficient, so it keeps its degree wherever that does.
    let mut smallest: Vec<Sparse<Int>> =
        by_size.iter().take(2).map(|&(_, exponent)| f.coefficient_of(x, exponent)).collect();
    let ring = DenseRing::new(run.filter_prime());
    let variable = smallest[0].layout().slots().iter().map(|slot| slot.variable()).find(|&v| {
        !smallest[1..].iter().chain([f, f]).any(|other| {
            let point = run.point(ring.field(), f.variables());
            let [a, b] = [&smallest[0], other].map(|g| g.restrict(ring.field(), &point, v));
            a.len() == smallest[0].degree(v) as usize + 1 && ring.gcd(&a, &b).len() == 1
        })
    })?;
    Some(Content { variable, multiple: smallest.swap_remove(0) })
}

/// `true` proves the same of a polynomial that is in shares.
pub(crate) fn is_absent_from_shares(
    run: &mut Run,
    holders: Peers,
    share: &Sparse<Int>,
    x: usize,
) -> Result<bool, Stop> {
    let (degrees, slot) = (shares::degrees(holders, share), share.layout().slot(x));
    let mut counts = vec![0usize; degrees[x] as usize + 1];
    share.terms().for_each(|(monomial, _)| counts[slot.map_or(0, |slot| slot.get(monomial)) as usize] += 1);
    let mut is_lacked = vec![!share.is_empty(); degrees.len()];
    share.monomial_content().into_iter().filter(|&(v, _)| v != x).for_each(|(v, _)| is_lacked[v] = false);
    if holders.combine(is_lacked, |a, b| a || b).contains(&false) {
        return Ok(false);
    } else if holders.combine(counts, |a, b| a + b).contains(&1) {
        return Ok(true);
    }
    // A content keeps its degree in v wherever the polynomial does, and is the same for any value of x.
    let ring = DenseRing::new(run.filter_prime());
    let field = ring.field();
    let point = run.point(field, degrees.len());
    let mut other = point.clone();
    other[x] = field.random(run.rng);
    for v in (0..degrees.len()).filter(|&v| v != x && degrees[v] > 0) {
        let line = |point: &[Elem]| share_passes(run, holders, field, [share], |f| f.restrict(field, point, v));
        let (a, b) = (line(&point)?.remove(0), line(&other)?.remove(0));
        if a.len() != degrees[v] as usize + 1 || ring.gcd(&a, &b).len() != 1 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The likely degrees of the content in `x` of a box with these degrees, or `None` if it has none.
/// The content is what two lines share that differ only in `x`.
pub(crate) fn of_box(
    run: &mut Run,
    source: &dyn Prepared,
    degrees: &[u32],
    x: usize,
) -> Result<Option<Vec<u32>>, Stop> {
    let (ring, field) = (source.ring(), source.ring().field());
    let [point, mut direction] = [(); 2].map(|()| run.point(field, degrees.len()));
    let mut other = point.clone();
    (other[x], direction[x]) = (field.random(run.rng), Elem::ZERO);
    let (start, mut generic) = (run.point(field, 2), Vec::new());
    for origin in [&point, &other] {
        let plane = Plane { source, origin, directions: [&direction; 2] };
        generic.push(survey::line(run, &plane, &start, 0, None)?.unwrap_or_default());
    }
    if ring.gcd(&generic[0], &generic[1]).len() == 1 {
        return Ok(None);
    }
    let mut content = vec![0; degrees.len()];
    for v in (0..degrees.len()).filter(|&v| v != x && degrees[v] > 0) {
        run.poll()?;
        run.report.probes += 2 * (u64::from(degrees[v]) + 1);
        let [a, b] = [&point, &other].map(|point| source.line(point, v, degrees[v] as usize));
        content[v] = ring.gcd(&a?, &b?).len().checked_sub(1).ok_or(Cause::Undefined)? as u32;
    }
    Ok(content.iter().any(|&degree| degree > 0).then_some(content))
}

/// A whole multiple of the rational content of a box: the content of its image on a line of small integers.
pub(crate) fn numeric_multiple(run: &mut Run, source: &dyn BlackBox) -> Result<BigRational, Stop> {
    let mut origin = first_image::small_point(run, 2 * source.variables(), 1, 2);
    let longest = origin.iter().map(|c| c.ilog2() + 2).max().unwrap_or(0);
    let direction = origin.split_off(source.variables());
    let image = |context: &mut Context, field: &Field| {
        let ring = DenseRing::new(*field);
        let [origin, direction] =
            [&origin, &direction].map(|vector| Vec::from_iter(vector.iter().map(|&c| field.from_u64(c))));
        let plane = Plane { source: &*source.prepare(&ring), origin: &origin, directions: [&direction; 2] };
        let start = [field.random(context.rng), Elem::ZERO];
        Ok::<_, probing::Stop>(survey::line(context, &plane, &start, 0, None)?.ok_or(Cause::Undefined)?)
    };
    let field = run.working_prime();
    let first = image(run, &field)?;
    let (len, growth) = (first.len(), first.len() as u64 * u64::from(longest));
    let bits = size::coefficient_bits(run.options, source).saturating_add(growth);
    let rationals = Rationals { source, bits, cost: Some(probe_cost(source.cost()) * len as f64) };
    let residues =
        |context: &mut Context, field: &Field| Ok(Some(image(context, field)?).filter(|line| line.len() == len));
    let (numerators, denominator) = rationals.reconstruct(run, (field, first), residues)?;
    Ok(BigRational::new(numerators.iter().fold(BigInt::ZERO, |gcd, n| zp::long::gcd(&gcd, n)), denominator))
}
