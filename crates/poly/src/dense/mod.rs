//! Dense univariate polynomials over Z_p: the ring operations and division.

mod convolve;
mod euclid;
mod gcd;
mod interpolate;
mod row;
mod schoolbook;

pub use convolve::Spectrum;
use std::sync::OnceLock;
use zp::{Elem, Field, ntt};

/// Products with a factor shorter than this, for each transform that they would take, use the
/// schoolbook method. The same when both run on vectors, and when both run on scalars.
const MUL_CROSSOVER: usize = 64;
/// The same where only the transforms, through helper primes, run on vectors.
const SCALAR_MUL_CROSSOVER: usize = 24;
/// Divisions whose quotient or divisor is shorter than this use the schoolbook method.
const DIV_CROSSOVER: usize = 160;
/// Up to this length, Newton's iteration for an inverse series is slower than a division.
const NEWTON_CROSSOVER: usize = 64;
/// Coefficients past a power of two that are cheaper to compute singly than by a longer transform.
const WRAPPED: usize = 16;

/// Drops the zero coefficients at the top.
pub fn trim(mut a: Vec<Elem>) -> Vec<Elem> {
    a.truncate(trimmed(&a).len());
    a
}

fn trimmed(a: &[Elem]) -> &[Elem] {
    &a[..a.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1)]
}

/// Arithmetic in `Z_p[x]`, on slices of coefficients with the lowest first.
///
/// Arguments may have zeros at the top. Polynomials are returned without, so zero is empty;
/// truncated series are returned at their full length. Costs are in field operations, with `M(n)`
/// for a product, which is `O(n log n)` for every prime.
///
/// ```
/// let field = zp::Field::new(101).unwrap();
/// let ring = poly::DenseRing::new(field);
/// let [a, b] = [[1, 1], [-1, 1]].map(|a| a.map(|c| field.from_i64(c)));
/// assert_eq!(ring.mul(&a, &b), [-1, 0, 1].map(|c| field.from_i64(c)));
/// ```
pub struct DenseRing {
    field: Field,
    ntt: OnceLock<Option<ntt::Ntt>>,
}

impl DenseRing {
    /// The ring over `field`. Tables are made when first needed.
    pub fn new(field: Field) -> Self {
        Self { field, ntt: OnceLock::new() }
    }

    /// The coefficient field.
    #[inline]
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// `a + factor * b`.
    pub fn add_multiple(&self, a: &[Elem], factor: Elem, b: &[Elem]) -> Vec<Elem> {
        let mut sum = a.to_vec();
        sum.resize(a.len().max(b.len()), Elem::ZERO);
        self.field.add_multiple(&mut sum, factor, b);
        trim(sum)
    }

    /// `a + b`.
    pub fn add(&self, a: &[Elem], b: &[Elem]) -> Vec<Elem> {
        Self::termwise(a, b, |a, b| self.field.add(a, b))
    }

    /// `a - b`.
    pub fn sub(&self, a: &[Elem], b: &[Elem]) -> Vec<Elem> {
        Self::termwise(a, b, |a, b| self.field.sub(a, b))
    }

    fn termwise(a: &[Elem], b: &[Elem], operation: impl Fn(Elem, Elem) -> Elem) -> Vec<Elem> {
        let mut result = a.to_vec();
        result.resize(a.len().max(b.len()), Elem::ZERO);
        result.iter_mut().zip(b).for_each(|(a, &b)| *a = operation(*a, b));
        trim(result)
    }

    /// `a * b`.
    pub fn mul(&self, a: &[Elem], b: &[Elem]) -> Vec<Elem> {
        let (a, b) = (trimmed(a), trimmed(b));
        if a.is_empty() || b.is_empty() { Vec::new() } else { self.mul_series(a, b, a.len() + b.len() - 1) }
    }

    /// The first `len` coefficients of `a * b`.
    pub fn mul_series(&self, a: &[Elem], b: &[Elem], len: usize) -> Vec<Elem> {
        let (a, b) = (&a[..a.len().min(len)], &b[..b.len().min(len)]);
        if self.prefers_schoolbook(a.len(), b.len()) {
            return schoolbook::product(&self.field, a, b, len);
        }
        // A few coefficients past a power of two wrap around, and are cheaper to take off again.
        let full = a.len() + b.len() - 1;
        let size = self.transform_size(full - WRAPPED);
        let first = self.transform(a, size);
        let second = (!std::ptr::eq(a, b)).then(|| self.transform(b, size));
        let mut product = self.convolve(&[[&first, second.as_ref().unwrap_or(&first)]], 0..size.min(len));
        for k in size..full {
            let top = schoolbook::coefficient(&self.field, a, b, k);
            product[k - size] = self.field.sub(product[k - size], top);
            product.push(top);
        }
        product.resize(len, Elem::ZERO);
        product
    }

    /// Whether factors of these lengths are too short for a transform.
    fn prefers_schoolbook(&self, first: usize, second: usize) -> bool {
        let shorter = first.min(second);
        shorter < MUL_CROSSOVER || {
            let transforms = self.transform_count(self.transform_size(first + second));
            shorter < transforms * if self.field.width() > 1 { MUL_CROSSOVER } else { SCALAR_MUL_CROSSOVER }
        }
    }

    /// The first `len` coefficients of `1 / a`, or `None` if `a(0) = 0`. Costs `O(M(len))`.
    pub fn inverse_series(&self, a: &[Elem], len: usize) -> Option<Vec<Elem>> {
        let field = &self.field;
        let a = &a[..a.len().min(len.max(1))];
        if len.min(a.len()) <= NEWTON_CROSSOVER {
            return self.divide_series_slowly(&[field.one()], a, len);
        }
        // Newton's step. The error a * inverse - 1 starts at `half`, so what wraps around is known.
        let size = self.transform_size(len);
        let half = size / 2;
        let mut inverse = self.inverse_series(a, half)?;
        let spectrum = self.transform(&inverse, size);
        let error = self.convolve(&[[&self.transform(a, size), &spectrum]], half..len);
        let correction = self.convolve(&[[&self.transform(&error, size), &spectrum]], 0..len - half);
        inverse.extend(correction.into_iter().map(|c| field.neg(c)));
        Some(inverse)
    }

    /// The first `len` coefficients of `a / b`, or `None` if `b(0) = 0`.
    pub fn divide_series(&self, a: &[Elem], b: &[Elem], len: usize) -> Option<Vec<Elem>> {
        if len.min(b.len()) < DIV_CROSSOVER {
            return self.divide_series_slowly(a, b, len);
        }
        Some(self.mul_series(a, &self.inverse_series(b, len)?, len))
    }

    fn divide_series_slowly(&self, a: &[Elem], b: &[Elem], len: usize) -> Option<Vec<Elem>> {
        let field = &self.field;
        let (&first, tail) = b.split_first()?;
        let inverse = if first == field.one() { first } else { field.inv(first)? };
        let mut quotient: Vec<Elem> = Vec::with_capacity(len);
        for k in 0..len {
            let terms = k.min(tail.len());
            let (tail, recent) = (&tail[..terms], &quotient[k - terms..]);
            let known = field.sum_of_products(terms, |i| (tail[i], recent[terms - 1 - i]));
            quotient.push(field.mul(field.sub(a.get(k).copied().unwrap_or_default(), known), inverse));
        }
        Some(quotient)
    }

    /// The quotient and the remainder. Costs `O(M(deg a))`.
    ///
    /// # Panics
    /// If `b` is zero.
    pub fn div_rem(&self, a: &[Elem], b: &[Elem]) -> (Vec<Elem>, Vec<Elem>) {
        let (a, b) = (trimmed(a), trimmed(b));
        assert!(!b.is_empty(), "division by zero");
        if a.len() < b.len() {
            return (Vec::new(), a.to_vec());
        }
        let len = a.len() - b.len() + 1;
        let top = |a: &[Elem]| a.iter().rev().take(len).copied().collect::<Vec<_>>();
        let mut quotient = self.divide_series(&top(a), &top(b), len).expect("the leading coefficient is not zero");
        quotient.reverse();
        let mut remainder = self.mul_series(&quotient, b, b.len() - 1);
        remainder.iter_mut().zip(a).for_each(|(r, &a)| *r = self.field.sub(a, *r));
        (quotient, trim(remainder))
    }

    /// `a` divided by its leading coefficient; zero stays zero.
    pub fn monic(&self, a: &[Elem]) -> Vec<Elem> {
        let mut a = trimmed(a).to_vec();
        if let Some(inverse) = a.last().and_then(|&lead| self.field.inv(lead)) {
            self.field.scale(&mut a, inverse);
        }
        a
    }

    /// The derivative.
    pub fn derivative(&self, a: &[Elem]) -> Vec<Elem> {
        trim(a.iter().zip(0..).skip(1).map(|(&c, i)| self.field.mul(c, self.field.from_u64(i))).collect())
    }

    /// The value at `x`.
    pub fn evaluate(&self, a: &[Elem], x: Elem) -> Elem {
        a.iter().rev().fold(Elem::ZERO, |sum, &c| self.field.mul_add(sum, x, c))
    }
}
