//! Characteristic polynomials, and through them the determinant of `A + t B`.

use super::echelon::Echelon;
use super::panels::Panels;
use poly::DenseRing;
use zp::Elem;

/// An invertible matrix as a lower triangle `L` times a basis in echelon form `U`.
pub(crate) struct Divisor<'a> {
    ring: &'a DenseRing,
    upper: Echelon<'a>,
    /// The rows of `-L` before the diagonal, and the inverses of its diagonal.
    lower: Vec<Vec<Elem>>,
    inverses: Vec<Elem>,
    pub(crate) determinant: Elem,
}

impl<'a> Divisor<'a> {
    /// `None` if the matrix, of `n > 0` rows, is singular.
    pub(crate) fn new(ring: &'a DenseRing, n: usize, matrix: &[Elem]) -> Option<Self> {
        let (field, mut upper) = (ring.field(), Echelon::new(ring, n, 1));
        let (mut lower, mut pivots) = (Vec::new(), Vec::new());
        for (k, row) in matrix.chunks(n).enumerate() {
            let mut reduced = upper.reduce(row);
            pivots.extend(upper.push(&mut reduced)?);
            lower.push(reduced[..k].iter().map(|&c| field.neg(c)).collect());
        }
        let determinant = upper.signed(pivots.iter().fold(field.one(), |a, &b| field.mul(a, b)));
        field.invert_all(&mut pivots, &mut Vec::new())?;
        Some(Self { ring, upper, lower, inverses: pivots, determinant })
    }

    /// `L^-1 B U^-1`: what becomes of `B` under the operations that turn this matrix into the identity.
    pub(crate) fn divide(&self, b: &[Elem]) -> Vec<Elem> {
        let (field, n) = (self.ring.field(), self.lower.len());
        let (mut solved, mut quotient) = (Panels::zero(field, n, n), Vec::with_capacity(n * n));
        for (k, row) in b.chunks(n).enumerate() {
            let mut row = self.upper.reduce(row);
            solved.add_combination(&self.lower[k], &mut row);
            field.scale(&mut row, self.inverses[k]);
            solved.set_row(k, &row);
            quotient.extend(row);
        }
        quotient
    }
}

/// The `n + 1` coefficients of `det(A + t B)`, or `None` if `A` is singular. Costs about `3 n^3` products.
pub(crate) fn pencil(ring: &DenseRing, n: usize, a: &[Elem], b: &[Elem]) -> Option<Vec<Elem>> {
    let (field, divisor) = (ring.field(), Divisor::new(ring, n, a)?);
    // det(I + t C) is the characteristic polynomial of C reversed, at -t.
    let mut line = characteristic(ring, n, &Panels::square(field, n, &divisor.divide(b)));
    line.reverse();
    line.iter_mut().skip(1).step_by(2).for_each(|c| *c = field.neg(*c));
    field.scale(&mut line, divisor.determinant);
    Some(line)
}

/// `det(x I - C)`.
///
/// Each row of a basis is what is left of the row before it times `C`, or where nothing is left, any new
/// row. In that basis `C` is a Hessenberg matrix, whose leading minors follow one from another.
pub(super) fn characteristic(ring: &DenseRing, n: usize, matrix: &Panels) -> Vec<Elem> {
    let (field, mut basis) = (ring.field(), Echelon::new(ring, n, 1));
    let (mut minors, mut minor) = (Panels::zero(field, n, n), vec![field.one()]);
    // For each earlier row, minus the product of the pivots that lead from it to the newest.
    let mut chains: Vec<Elem> = Vec::new();
    let mut reduced = vec![Elem::ZERO; n];
    for k in 0..n {
        let pivot = basis.push(&mut reduced).map_or(Elem::ZERO, |pivot| pivot[0]);
        if pivot.is_zero() {
            reduced = basis.reduce(&basis.outside());
            basis.push(&mut reduced);
        }
        field.scale(&mut chains, pivot);
        chains.push(field.neg(field.one()));
        reduced = basis.reduce(&matrix.combine(&basis.newest(&reduced)));

        let weights: Vec<Elem> = chains.iter().zip(&reduced).map(|(&chain, &c)| field.mul(chain, c)).collect();
        minors.set_row(k, &minor);
        minor.insert(0, Elem::ZERO);
        minors.add_combination(&weights, &mut minor[..=k]);
    }
    minor
}
