//! Factors modulo a prime, sorted by degree, with baby steps and giant steps (Shoup, 1995).
//!
//! A factor of degree `d` divides `x^(p^i) - x^(p^j)` exactly when `d` divides `i - j`.

use super::quotient::{Composition, Quotient};
use crate::stop::{Result, Stop};
use poly::DenseRing;
use zp::Elem;

/// Products modulo the polynomial that are gathered for one gcd, which costs about ten.
const PRODUCTS_PER_GCD: usize = 64;
/// Giant steps that must be left for a change to a shorter modulus to pay.
const GIANTS_TO_SHRINK: usize = 8;

/// The product of all the irreducible factors of one degree.
pub(crate) struct Part {
    pub(crate) degree: usize,
    pub(crate) product: Vec<Elem>,
}

impl Part {
    pub(crate) fn count(&self) -> usize {
        (self.product.len() - 1) / self.degree
    }

    /// One irreducible factor, unless `f` is a constant.
    fn single(f: Vec<Elem>) -> Option<Self> {
        (f.len() > 1).then(|| Self { degree: f.len() - 1, product: f })
    }
}

/// The parts of a monic square-free polynomial.
pub(crate) fn distinct_degrees(ring: &DenseRing, f: &[Elem], stop: Stop) -> Result<Vec<Part>> {
    if f.len() <= 2 {
        return Ok(Vec::from_iter(Part::single(f.to_vec())));
    }
    let (mut walk, mut rest, mut parts) = (Walk::new(ring, f, stop)?, f.to_vec(), Vec::new());
    while walk.giants_left(&rest) > 0 {
        walk.shrink(&rest)?;
        let count = (PRODUCTS_PER_GCD / walk.babies.len()).clamp(1, walk.giants_left(&rest));
        // Many polynomials are done after the first step.
        let count = if walk.covered == 0 { 1 } else { count };
        let intervals = (0..count).map(|_| walk.advance()).collect::<Result<Vec<_>>>()?;
        let one = vec![ring.field().one()];
        let all = intervals.iter().try_fold(one, |all, interval| walk.quotient.mul(&all, &interval.product))?;
        let mut found = ring.gcd(&rest, &all);
        rest = ring.div_rem(&rest, &found).0;
        for interval in &intervals {
            let own = ring.gcd(&found, &interval.product);
            found = ring.div_rem(&found, &own).0;
            walk.refine(interval, own, &mut parts)?;
        }
    }
    parts.extend(Part::single(rest));
    Ok(parts)
}

/// The degrees that one giant step covers.
struct Interval {
    least: usize,
    giant: Vec<Elem>,
    /// The product of its differences from the baby steps.
    product: Vec<Elem>,
}

/// The powers `x^(p^i)` modulo a multiple of what is left to factor.
struct Walk<'a> {
    ring: &'a DenseRing,
    quotient: Quotient<'a>,
    /// Those for the first few `i`, and for the next.
    babies: Vec<Vec<Elem>>,
    stride: Vec<Elem>,
    /// The one for `i = covered`, and the map to the next, once it is needed.
    giant: Vec<Elem>,
    covered: usize,
    composition: Option<Composition>,
    stop: Stop<'a>,
}

impl<'a> Walk<'a> {
    fn new(ring: &'a DenseRing, f: &[Elem], stop: Stop<'a>) -> Result<Self> {
        let (quotient, x) = (Quotient::new(ring, f, stop), vec![Elem::ZERO, ring.field().one()]);
        let (mut babies, mut stride) = (Vec::new(), x.clone());
        for _ in 0..(quotient.degree() / 2).isqrt() {
            let next = quotient.pow(&stride, ring.field().modulus())?;
            babies.push(std::mem::replace(&mut stride, next));
        }
        Ok(Self { ring, quotient, babies, stride, giant: x, covered: 0, composition: None, stop })
    }

    /// The steps after which `rest`, which has no factor of a covered degree, is known to be irreducible.
    fn giants_left(&self, rest: &[Elem]) -> usize {
        ((rest.len() - 1) / 2).saturating_sub(self.covered).div_ceil(self.babies.len())
    }

    /// Moves to the modulus `rest`, if its products cost less.
    fn shrink(&mut self, rest: &[Elem]) -> Result<()> {
        if self.ring.transform_size(rest.len() - 1) < self.quotient.cost() && self.giants_left(rest) >= GIANTS_TO_SHRINK
        {
            (self.quotient, self.composition) = (Quotient::new(self.ring, rest, self.stop), None);
            for power in self.babies.iter_mut().chain([&mut self.stride, &mut self.giant]) {
                *power = self.quotient.reduce(power)?;
            }
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<Interval> {
        let (ring, quotient, least) = (self.ring, &self.quotient, self.covered + 1);
        if self.covered > 0 && self.composition.is_none() {
            self.composition = Some(Composition::new(quotient, &self.stride)?);
        }
        self.giant = match &self.composition {
            Some(composition) => composition.apply(quotient, &self.giant)?,
            None => self.stride.clone(),
        };
        self.covered += self.babies.len();
        let mut product = vec![ring.field().one()];
        for baby in &self.babies {
            product = quotient.mul(&product, &ring.sub(&self.giant, baby))?;
        }
        Ok(Interval { least, giant: self.giant.clone(), product })
    }

    /// Sorts the factors of `f`, whose degrees all lie in the interval.
    fn refine(&self, interval: &Interval, mut f: Vec<Elem>, parts: &mut Vec<Part>) -> Result<()> {
        for (degree, baby) in (interval.least..).zip(self.babies.iter().rev()) {
            if f.len() <= 2 * degree {
                break;
            }
            self.stop.check()?;
            let product = self.ring.gcd(&f, &self.ring.sub(&interval.giant, baby));
            if product.len() > 1 {
                f = self.ring.div_rem(&f, &product).0;
                parts.push(Part { degree, product });
            }
        }
        parts.extend(Part::single(f));
        Ok(())
    }
}
