//! Telling the parts of a class apart on a line through the centre.
//!
//! There each part is scaled to `1 + t z + ...`. Its *trace* `t` is its logarithmic derivative in the
//! direction of the line, so it is linear in that direction, and traces add up under products. The image
//! of a part is thus the product of those factors modulo the prime whose traces have the right sum.

use poly::DenseRing;
use std::collections::HashMap;
use std::ops::ControlFlow;
use zp::{Elem, Field};

/// A part is told from the others only if an average line offers no more products of its degree than this.
const USUAL_PRODUCTS: f64 = (1 << 16) as f64;
/// A search gives up after this many products.
const MOST_PRODUCTS: u64 = 1 << 22;

/// How many of the first of these rising degrees can be told from those after them.
///
/// With `r` random polynomials, the factors have `binomial(r + d - 1, d)` products of degree `d` on average.
pub(crate) fn separable(degrees: &[usize]) -> usize {
    let is_too_hard = |index: &usize| {
        let others = degrees.len() - index - 1;
        (1..=degrees[*index]).map(|i| (others + i) as f64 / i as f64).product::<f64>() > USUAL_PRODUCTS
    };
    (0..degrees.len()).find(is_too_hard).unwrap_or(degrees.len())
}

/// The polynomial scaled to be one at zero.
pub(super) fn normalised(field: &Field, mut f: Vec<Elem>) -> Option<Vec<Elem>> {
    let scale = field.inv(*f.first()?)?;
    field.scale(&mut f, scale);
    Some(f)
}

/// Of a normalised polynomial.
pub(super) fn trace(f: &[Elem]) -> Elem {
    f.get(1).copied().unwrap_or(Elem::ZERO)
}

/// The normalised factors of a class on one line that no part has taken yet, by rising degree.
pub(super) struct Factors<'a> {
    ring: &'a DenseRing,
    left: Vec<Vec<Elem>>,
}

/// Some of those factors, by their rising indices.
type Choice = Vec<usize>;

impl<'a> Factors<'a> {
    /// A class that has only one part needs no factoring. `None` if it vanishes at the centre.
    pub(super) fn new(ring: &'a DenseRing, class: Vec<Elem>, parts: usize) -> Option<Self> {
        let factors = match parts {
            1 => vec![class],
            _ => zfactor::factor_mod(ring, &class).into_iter().map(|(factor, _)| factor).collect(),
        };
        Some(Self { ring, left: factors.into_iter().map(|f| normalised(ring.field(), f)).collect::<Option<_>>()? })
    }

    /// Takes out the image that has this degree and trace.
    pub(super) fn take(&mut self, degree: usize, trace: Elem) -> Option<Vec<Elem>> {
        let choice =
            self.search(degree, |found, sum, choice| (found == degree && sum == trace).then(|| choice.to_vec()))?;
        Some(self.remove(&choice))
    }

    /// Takes out the image of a part whose trace is not known, with the help of a second line. On that
    /// one the part has this degree, and a trace that is larger by `gap`.
    pub(super) fn take_with(&mut self, second: &mut Self, degree: usize, gap: Elem) -> Option<Vec<Elem>> {
        let mut by_trace = HashMap::new();
        self.search::<()>(degree, |_, sum, choice| {
            by_trace.insert(self.ring.field().add(sum, gap), choice.to_vec());
            None
        });
        let [own, other] = second.search(degree, |found, sum, choice| {
            Some([by_trace.get(&sum).filter(|_| found == degree)?.clone(), choice.to_vec()])
        })?;
        second.remove(&other);
        Some(self.remove(&own))
    }

    /// The image of the last part.
    pub(super) fn take_all(&mut self) -> Vec<Elem> {
        self.remove(&Choice::from_iter(0..self.left.len()))
    }

    fn remove(&mut self, choice: &[usize]) -> Vec<Elem> {
        let ring = self.ring;
        choice.iter().rev().fold(vec![ring.field().one()], |product, &i| ring.mul(&product, &self.left.remove(i)))
    }

    /// The first thing that `test` makes of the degree, the trace and the choice of a product up to this degree.
    fn search<T>(&self, most: usize, mut test: impl FnMut(usize, Elem, &[usize]) -> Option<T>) -> Option<T> {
        let mut budget = MOST_PRODUCTS;
        let mut visit = |degree, sum, choice: &[usize]| match (test(degree, sum, choice), budget.checked_sub(1)) {
            (None, Some(less)) => {
                budget = less;
                ControlFlow::Continue(())
            }
            (found, _) => ControlFlow::Break(found),
        };
        self.extend(&mut Choice::new(), (0, Elem::ZERO), most, &mut visit).break_value().flatten()
    }

    /// Visits a choice, which has this degree and trace, and all that start with it.
    fn extend<B>(
        &self,
        choice: &mut Choice,
        (degree, sum): (usize, Elem),
        most: usize,
        visit: &mut impl FnMut(usize, Elem, &[usize]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        visit(degree, sum, choice)?;
        let later = self.left.iter().enumerate().skip(choice.last().map_or(0, |last| last + 1));
        for (index, factor) in later.take_while(|(_, factor)| degree + factor.len() - 1 <= most) {
            choice.push(index);
            self.extend(choice, (degree + factor.len() - 1, self.ring.field().add(sum, trace(factor))), most, visit)?;
            choice.pop();
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn traces_undo_products() {
    use rand::{Rng, SeedableRng};
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(4);
    let field = zp::prime::random(rng, 62, 20);
    let ring = DenseRing::new(field);
    for _ in 0..50 {
        let degrees = [(); 4].map(|()| rng.random_range(1..7));
        let mut random =
            |degree| Vec::from_iter([field.one()].into_iter().chain((0..degree).map(|_| field.random(rng))));
        let [first, second] = [(); 2].map(|()| degrees.map(&mut random));
        let factors = |parts: &[Vec<Elem>]| {
            Factors::new(&ring, parts.iter().fold(vec![field.one()], |a, b| ring.mul(&a, b)), parts.len()).unwrap()
        };
        let (mut alone, mut paired, mut helper) = (factors(&first), factors(&first), factors(&second));
        assert_eq!(alone.take(degrees[0], field.one()), None);
        for ((part, other), degree) in first.iter().zip(&second).zip(degrees).take(3) {
            assert_eq!(alone.take(degree, trace(part)).as_ref(), Some(part));
            assert_eq!(
                paired.take_with(&mut helper, degree, field.sub(trace(other), trace(part))).as_ref(),
                Some(part)
            );
        }
        assert_eq!([alone.take_all(), helper.take_all()], [first[3].clone(), second[3].clone()]);
    }
    assert_eq!([separable(&[1, 1, 4, 4, 90]), separable(&[1, 30, 30, 30, 30, 30, 30])], [5, 1]);
}
