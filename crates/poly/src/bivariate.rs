//! Dense polynomials in two variables over Z_p.

use crate::{DenseRing, trim};
use zp::Elem;

/// A polynomial in `x` whose coefficients are dense polynomials in `y`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bivariate {
    /// Trimmed, each and as a list.
    rows: Vec<Vec<Elem>>,
}

impl Bivariate {
    /// From the coefficient of each power of `x`.
    pub fn from_rows(rows: Vec<Vec<Elem>>) -> Self {
        let mut rows: Vec<Vec<Elem>> = rows.into_iter().map(trim).collect();
        rows.truncate(rows.iter().rposition(|row| !row.is_empty()).map_or(0, |top| top + 1));
        Self { rows }
    }

    /// From coefficients with that of `x^i y^h` at index `i * y_len + h`.
    pub fn from_coefficients(y_len: usize, coefficients: &[Elem]) -> Self {
        Self::from_rows(coefficients.chunks(y_len.max(1)).map(<[_]>::to_vec).collect())
    }

    /// The coefficient of each power of `x`.
    pub fn rows(&self) -> &[Vec<Elem>] {
        &self.rows
    }

    /// The coefficient of `x^i y^h`.
    pub fn coefficient(&self, i: usize, h: usize) -> Elem {
        self.rows.get(i).and_then(|row| row.get(h)).copied().unwrap_or_default()
    }

    /// The degrees in `x` and `y`; `None` for zero.
    pub fn degrees(&self) -> Option<(usize, usize)> {
        Some((self.rows.len().checked_sub(1)?, self.rows.iter().map(Vec::len).max()? - 1))
    }

    /// The polynomial in `x` at a value of `y`.
    pub fn at(&self, ring: &DenseRing, y: Elem) -> Vec<Elem> {
        trim(self.rows.iter().map(|row| ring.evaluate(row, y)).collect())
    }

    /// `self(x, y + by)`.
    pub fn shift(&self, ring: &DenseRing, by: Elem) -> Self {
        Self { rows: self.rows.iter().map(|row| ring.shift(row, by)).collect() }
    }

    /// Kronecker's substitution `x = y^y_len`.
    fn flatten(&self, y_len: usize) -> Vec<Elem> {
        (0..self.rows.len() * y_len).map(|at| self.coefficient(at / y_len, at % y_len)).collect()
    }

    /// The product, by one univariate product.
    pub fn mul(&self, ring: &DenseRing, other: &Self) -> Self {
        let y_len = [self, other].iter().map(|f| f.degrees().map_or(0, |(_, y)| y)).sum::<usize>() + 1;
        Self::from_coefficients(y_len, &ring.mul(&self.flatten(y_len), &other.flatten(y_len)))
    }

    /// The quotient, if it is a polynomial.
    pub fn divide(&self, ring: &DenseRing, divisor: &Self) -> Option<Self> {
        let (_, divisor_y) = divisor.degrees()?;
        let Some((_, y)) = self.degrees() else { return Some(Self::default()) };
        let spare = y.checked_sub(divisor_y)?;
        let (quotient, remainder) = ring.div_rem(&self.flatten(y + 1), &divisor.flatten(y + 1));
        let quotient = Self::from_coefficients(y + 1, &quotient);
        (remainder.is_empty() && quotient.degrees()?.1 == spare).then_some(quotient)
    }

    /// The quotient by the monic gcd of the coefficients of the powers of `x`.
    pub fn primitive_part(&self, ring: &DenseRing) -> Self {
        let mut content = Vec::new();
        for row in self.rows.iter().rev() {
            content = if row.len() == 1 { row.clone() } else { ring.gcd(&content, row) };
            if content.len() == 1 {
                return self.clone();
            }
        }
        Self { rows: self.rows.iter().map(|row| ring.div_rem(row, &content).0).collect() }
    }

    /// `self / gcd(self, d self / dx)` up to a constant: each factor that involves `x`, once.
    /// Costs cubic time, by evaluation and interpolation in `y`. `None` if the prime is too small.
    pub fn square_free_part(&self, ring: &DenseRing) -> Option<Self> {
        let (field, a) = (ring.field(), self.primitive_part(ring));
        let Some((degree_x, degree_y)) = a.degrees() else { return Some(a) };
        let times_exponent = |(i, row): (usize, &Vec<Elem>)| ring.add_multiple(&[], field.from_u64(i as u64), row);
        let (mut nodes, mut images) = (Vec::new(), Vec::<Vec<Elem>>::new());
        for y in 0..if (degree_x as u64) < field.modulus() { field.modulus() } else { 0 } {
            let y = field.from_u64(y + 7919);
            let image = a.at(ring, y);
            if image.len() <= degree_x {
                continue;
            }
            // This has the leading coefficient of `a`, so the images are those of one polynomial.
            let part = ring.div_rem(&image, &ring.gcd(&image, &ring.derivative(&image))).0;
            if part.len() == image.len() {
                return Some(a);
            } else if images.first().is_some_and(|first| first.len() > part.len()) {
                continue;
            } else if images.first().is_some_and(|first| first.len() < part.len()) {
                (nodes, images) = (Vec::new(), Vec::new());
            }
            nodes.push(y);
            images.push(part);
            if nodes.len() == degree_y + 1 {
                let basis = ring.lagrange_basis(&nodes)?;
                let row = |i: usize| {
                    basis.iter().zip(&images).fold(Vec::new(), |sum, (b, image)| ring.add_multiple(&sum, image[i], b))
                };
                let candidate = Self::from_rows((0..images[0].len()).map(row).collect()).primitive_part(ring);
                let derivative = Self::from_rows(a.rows.iter().enumerate().skip(1).map(times_exponent).collect());
                if a.divide(ring, &candidate).and_then(|gcd| derivative.divide(ring, &gcd)).is_some() {
                    return Some(candidate);
                }
            }
        }
        None
    }
}
