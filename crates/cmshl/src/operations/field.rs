//! Making a number field: each radical's minimal polynomial is a factor of its binomial over the field so far.

use super::refusal;
use crate::api::{Error, NumberField, Options};
use crate::driver;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use poly::{Int, Integers, Sparse};
use radicals::{Number, Radical, Tower};

/// The highest root that is looked into, once the powers in its radicand are taken out.
const MAX_INDEX: u32 = 64;
/// The principal value is a root of its factor to within rounding, and of no other to within this.
const ROOT_RESIDUAL: f64 = 1e-9;

impl NumberField {
    /// The field that the principal values of these radicals generate. They may depend on one another.
    /// Neither the field nor its generators depend on their order.
    ///
    /// ```
    /// use cmshl::{BigInt, NumberField, Options, Radical};
    ///
    /// let radicals = [8, 2].map(|n| Radical::new(BigInt::from(n).into(), 2));
    /// let field = NumberField::new(&radicals, &Options::default())?;
    /// assert_eq!(Vec::from_iter(field.generators()), [&radicals[1]]);
    ///
    /// // x^2 - 8, where the second variable is the square root of two.
    /// let source = cmshl::from_fn(2, |f, x| Some(f.sub(f.mul(x[0], x[0]), f.from_u64(8))));
    /// let mut options = Options::default();
    /// options.field = Some(&field);
    /// assert_eq!(cmshl::factor(&source, &options)?.factors[0].polynomial.to_string(), "x1 + 2*x2");
    /// # Ok::<(), cmshl::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Unsupported`] past [`NumberField::MAX_DEGREE`]; otherwise as for [`crate::factor`].
    pub fn new(radicals: &[Radical], options: &Options) -> Result<Self, Error> {
        let mut sorted = radicals.to_vec();
        sorted.sort();
        sorted.dedup();
        let mut field = Self { tower: Tower::default(), values: Vec::new(), doubt: 0.0 };
        for radical in sorted {
            let mut relation = field.minimal_polynomial(&radical, options)?;
            let value = if relation.len() == 1 {
                relation.remove(0).into_iter().map(|q| -q).collect()
            } else if relation.len() * field.degree() > Self::MAX_DEGREE {
                return Err(too_large());
            } else {
                field.tower = field.tower.extended(radical.clone(), relation);
                field.tower.generator(field.tower.radicals().len() - 1)
            };
            field.values.push((radical, value));
        }
        let degree = field.degree();
        field.values.iter_mut().for_each(|(_, value)| value.resize(degree, BigRational::zero()));
        Ok(field)
    }

    /// Its coefficients, lowest first, without the leading one.
    fn minimal_polynomial(&mut self, radical: &Radical, options: &Options) -> Result<Vec<Number>, Error> {
        let (radicand, index) = lowest_root(radical);
        if index == 1 {
            return Ok(vec![self.tower.rational(-radicand)]);
        } else if index > MAX_INDEX {
            return Err(too_large());
        }
        let variables = 1 + self.generators().len();
        let terms = [([index], radicand.denom().clone()), ([0], -radicand.numer())].map(|(e, c)| (e, Int::from(c)));
        let binomial = Sparse::from_terms(variables, terms, &Integers);
        let answer = driver::factor(&binomial, &Options { field: Some(self), observer: None, ..options.step() })?;
        let monic = |f: &Sparse<Int>| {
            let lead = BigRational::from(f.coefficients()[0].to_big().into_owned());
            let coefficient = |power| self.tower.leading_coefficient(&f.coefficient_of(0, power));
            Vec::from_iter(
                (0..=f.degree(0)).map(|power| Number::from_iter(coefficient(power).into_iter().map(|q| q / &lead))),
            )
        };
        let factors = answer.factors.iter().map(|factor| monic(&factor.polynomial));
        let mut roots = Vec::from_iter(factors.filter(|f| self.tower.residual(f, radical) < ROOT_RESIDUAL));
        self.doubt = answer.report.error_bound;
        match roots.pop() {
            Some(only) if roots.is_empty() => Ok(only[..only.len() - 1].to_vec()),
            _ => Err(refusal("the radicals depend on one another in a way that is too close to tell")),
        }
    }
}

fn too_large() -> Error {
    refusal("the radicals generate a field of a degree above the limit of 32")
}

/// The same number with the least index that exact roots of a positive radicand give.
fn lowest_root(Radical { radicand, index, .. }: &Radical) -> (BigRational, u32) {
    let exact = |n: &BigInt, k: u32| Some(n.nth_root(k)).filter(|root| root.pow(k) == *n);
    let longest = radicand.numer().bits().max(radicand.denom().bits());
    if radicand.is_zero() || (radicand.is_positive() && longest == 1) {
        return (radicand.clone(), 1);
    }
    let divisors = (2..=longest.min((*index).into()) as u32).rev().filter(|k| index % k == 0 && radicand.is_positive());
    let mut roots = divisors
        .filter_map(|k| Some((BigRational::new(exact(radicand.numer(), k)?, exact(radicand.denom(), k)?), index / k)));
    roots.next().unwrap_or_else(|| (radicand.clone(), *index))
}
