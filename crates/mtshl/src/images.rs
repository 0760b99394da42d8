//! Univariate images along a geometric sequence, and interpolation from them.

use crate::stop::Stop;
use crate::{Error, Poly};
use poly::{DenseRing, Sparse};
use rand::Rng;
use vandermonde::{Interpolator, Sequence, Terms};
use zp::Elem;

/// For each power of variable 0, its coefficient's values along a sequence.
pub(crate) fn images(ring: &DenseRing, f: &Poly, points: &Sequence, count: usize) -> Vec<Vec<Elem>> {
    let (terms, slot, len) =
        (Terms { layout: f.layout(), monomials: f.monomials() }, f.layout().slot(0), f.degree(0) as usize + 1);
    let cell = |monomial: &[u64]| slot.map_or(0, |slot| slot.get(monomial) as usize);
    let values = points.evaluate_cells(ring, terms, |i| f.coefficients()[i], len, cell, 0..count);
    (0..count).map(|k| values[k..].iter().step_by(count).copied().collect()).collect()
}

/// A random sequence for the variables but `fixed`, with the number of images that `forms` need.
pub(crate) fn sequence(ring: &DenseRing, rng: &mut impl Rng, forms: &[Poly], fixed: &[usize]) -> (Sequence, usize) {
    let field = ring.field();
    let draw = |v| if fixed.contains(&v) { field.one() } else { field.random_nonzero(rng) };
    let ratio: Vec<Elem> = (0..forms[0].variables()).map(draw).collect();
    let largest = forms.iter().flat_map(|form| (0..=form.degree(0)).map(|i| form.coefficient_of(0, i).len())).max();
    (Sequence::geometric(field, ratio.clone(), ratio), largest.unwrap_or(0) + 1)
}

/// The polynomial with monomials among those of `form` whose images have `value(k, i)` as the
/// coefficient of power `i` of variable 0 in image `k`.
pub(crate) fn interpolate(
    ring: &DenseRing,
    points: &Sequence,
    form: &Poly,
    len: usize,
    count: usize,
    value: impl Fn(usize, usize) -> Elem,
    stop: &Stop,
) -> Result<Poly, Error> {
    let (field, mut parts) = (ring.field(), Vec::new());
    for i in 0..len {
        stop.check()?;
        let part = form.coefficient_of(0, i as u32);
        let terms = Terms { layout: part.layout(), monomials: part.monomials() };
        let system = Interpolator::new(ring, points, terms, Default::default()).map_err(|_| Error::Unlucky)?;
        let values: Vec<Elem> = (0..count.min(part.len() + 1)).map(|k| value(k, i)).collect();
        let solved = Sparse::from_packed(
            part.layout(),
            part.monomials().to_vec(),
            system.solve(&values).map_err(|_| Error::NoSolution)?,
            field,
        );
        parts.push(solved.mul(&Sparse::term(form.variables(), &[(0, i as u32)], field.one()), field));
    }
    Ok(Sparse::sum(form.variables(), &parts, field))
}
