//! Bivariate Hensel lifting at cubic cost, for any number of factors that need not be monic.
//!
//! After Monagan and Paluck (2022), the product of the factors is kept as its values at points in
//! `x`, so that the error at each order costs one series coefficient for each point.
//!
//! ```
//! let field = zp::Field::new(101).unwrap();
//! let ring = poly::DenseRing::new(field);
//! let dense = |c: &[i64]| c.iter().map(|&c| field.from_i64(c)).collect::<Vec<_>>();
//! // x^2 - y^2, which is (x - 3)(x + 3) at y = 3.
//! let a = poly::Bivariate::from_coefficients(3, &dense(&[0, 0, -1, 0, 0, 0, 1]));
//! let mut lifter = bhl::Lifter::new(&ring);
//! let factors = lifter.lift(&a, field.from_u64(3), &[dense(&[-3, 1]), dense(&[3, 1])])?;
//! assert_eq!(factors[1].rows(), [dense(&[0, 1]), dense(&[1])]);
//! # Ok::<(), bhl::Error>(())
//! ```

use poly::{Bivariate, DenseRing};
use zp::Elem;

/// Why there is no lift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The factors' product is not a multiple of the polynomial at the point, of the same degree.
    #[error("the factors do not multiply to the polynomial at the point")]
    Mismatch,
    /// Two factors have a common divisor.
    #[error("the factors are not coprime")]
    NotCoprime,
    /// The factors are not the images of factors of the polynomial.
    #[error("the factors do not lift")]
    NoLift,
    /// The prime does not exceed the degree in `x`.
    #[error("the prime is too small for the degree")]
    SmallPrime,
}

/// A workspace, which keeps its tables and its large buffers from one lift to the next.
pub struct Lifter<'a> {
    ring: &'a DenseRing,
    /// The powers of each of the points `0, 1, ...`, and the weights that interpolate from them.
    powers: Vec<Vec<Elem>>,
    weights: Vec<Vec<Elem>>,
    /// For each factor and point, a series in `z = y - alpha`: of the factor, and of the product up to it.
    values: Vec<Elem>,
    products: Vec<Elem>,
    lifted: Vec<Bivariate>,
}

impl<'a> Lifter<'a> {
    /// An empty workspace.
    pub fn new(ring: &'a DenseRing) -> Self {
        Self {
            ring,
            powers: Vec::new(),
            weights: Vec::new(),
            values: Vec::new(),
            products: Vec::new(),
            lifted: Vec::new(),
        }
    }

    /// The factors of `a` that equal `factors` at `y = alpha`. `a` must be primitive in `x`, and
    /// is their product up to a constant (Chen and Monagan 2023, Algorithm 2).
    ///
    /// With degrees `m` in `x` and `n` in `y`, it costs `O(m^2 n + m n^2)` if `a` is monic, and
    /// `O(m^2 n + r m n^2)` for `r` factors if not.
    ///
    /// # Errors
    /// If the factors do not fit `a`, share a divisor or do not lift, or the prime is too small; see [`Error`].
    pub fn lift(&mut self, a: &Bivariate, alpha: Elem, factors: &[Vec<Elem>]) -> Result<&[Bivariate], Error> {
        let (ring, field) = (self.ring, self.ring.field());
        let (degree, order) = a.degrees().ok_or(Error::Mismatch)?;
        let (shifted, monic) = (a.shift(ring, alpha), Vec::from_iter(factors.iter().map(|f| ring.monic(f))));
        let lead = &shifted.rows()[degree];
        let product = monic.iter().fold(vec![lead[0]], |product, f| ring.mul(&product, f));
        if lead[0].is_zero() || monic.iter().any(|f| f.len() < 2) || product != shifted.at(ring, Elem::ZERO) {
            return Err(Error::Mismatch);
        }
        // Over its leading coefficient, `a` is a monic series; each factor is a polynomial again
        // once multiplied by that coefficient, so there is no power of it to carry along.
        let inverse = ring.inverse_series(lead, order + 1).expect("checked above");
        let target: Vec<Vec<Elem>> =
            shifted.rows()[..degree].iter().map(|row| ring.mul_series(row, &inverse, order + 1)).collect();
        let series = self.lift_monic(&target, order, &monic)?;

        self.lifted.clear();
        let (mut leads, mut degrees) = (vec![field.one()], 0);
        for (rows, given) in series.iter().zip(factors) {
            let f = Bivariate::from_rows(rows.iter().map(|row| ring.mul_series(row, lead, order + 1)).collect())
                .primitive_part(ring);
            let (own, scale) = (&f.rows()[rows.len() - 1], given[rows.len() - 1]);
            (leads, degrees) = (ring.mul(&leads, own), degrees + f.degrees().map_or(0, |(_, y)| y));
            let scale = field.div(scale, own[0]).ok_or(Error::NoLift)?;
            let scaled = f.rows().iter().map(|row| ring.add_multiple(&[], scale, row)).collect();
            self.lifted.push(Bivariate::from_rows(scaled).shift(ring, field.neg(alpha)));
        }
        // The product agrees with `a` up to that order, so it is `a` if it goes no further.
        if degrees == order && ring.monic(&leads) == ring.monic(lead) { Ok(&self.lifted) } else { Err(Error::NoLift) }
    }

    /// For each monic factor, the series of each of its coefficients, such that the product has the
    /// series `target` below its leading term.
    fn lift_monic(
        &mut self,
        target: &[Vec<Elem>],
        order: usize,
        factors: &[Vec<Elem>],
    ) -> Result<Vec<Vec<Vec<Elem>>>, Error> {
        let (ring, field, n, len) = (self.ring, self.ring.field(), target.len(), order + 1);
        if self.powers.len() != n {
            let points: Vec<Elem> = (0..n as u64).map(|j| field.from_u64(j)).collect();
            let basis = ring.lagrange_basis(&points).ok_or(Error::SmallPrime)?;
            self.weights = (0..n).map(|i| basis.iter().map(|b| b[i]).collect()).collect();
            self.powers = points.iter().map(|&x| field.powers(x).take(n + 1).collect()).collect();
        }
        let whole = factors.iter().fold(vec![field.one()], |product, f| ring.mul(&product, f));
        let inverse = |f: &Vec<Elem>| ring.inverse_mod(&ring.div_rem(&whole, f).0, f).ok_or(Error::NotCoprime);
        let inverses = factors.iter().map(inverse).collect::<Result<Vec<_>, _>>()?;
        for buffer in [&mut self.values, &mut self.products] {
            buffer.clear();
            buffer.resize(factors.len() * n * len, Elem::ZERO);
        }
        let mut series: Vec<Vec<Vec<Elem>>> = factors.iter().map(|f| vec![vec![Elem::ZERO; len]; f.len()]).collect();
        let (mut degrees, mut at_points) = (vec![0; factors.len()], vec![Elem::ZERO; n]);
        for k in 0..len {
            let mut error = Vec::new();
            if k > 0 {
                // The products at this order, with the factors' new terms taken as zero.
                for (j, value) in at_points.iter_mut().enumerate() {
                    *value = Elem::ZERO;
                    for (r, &degree) in degrees.iter().enumerate().skip(1) {
                        let (before, own) =
                            (&self.products[((r - 1) * n + j) * len..][..=k], &self.values[(r * n + j) * len..]);
                        *value = field.sum_of_products(degree + 1, |t| (own[t], before[k - t]));
                        self.products[(r * n + j) * len + k] = *value;
                    }
                }
                error.extend(
                    target
                        .iter()
                        .zip(&self.weights)
                        .map(|(row, weights)| field.sub(row[k], field.dot(weights, &at_points))),
                );
            }
            // What the new terms of the factors so far add to their product, at each point.
            at_points.fill(Elem::ZERO);
            for (r, f) in factors.iter().enumerate() {
                let term = if k == 0 {
                    f.clone()
                } else {
                    ring.div_rem(&ring.mul(&ring.div_rem(&error, f).1, &inverses[r]), f).1
                };
                series[r].iter_mut().zip(&term).for_each(|(row, &c)| row[k] = c);
                degrees[r] = if term.is_empty() { degrees[r] } else { k };
                for (j, change) in at_points.iter_mut().enumerate() {
                    let (at, value) = ((r * n + j) * len, field.dot(&term, &self.powers[j]));
                    let before = if r == 0 { field.one() } else { self.products[at - n * len] };
                    *change = field.mul_add(before, value, field.mul(*change, self.values[at]));
                    (self.values[at + k], self.products[at + k]) = (value, field.add(self.products[at + k], *change));
                }
            }
        }
        Ok(series)
    }
}
