//! Resultants by a remainder sequence, with a pair of polynomials in each lane.
//!
//! The degrees are formal, so a leading coefficient may vanish. With `m >= n`, and `r` the remainder
//! of `a` by `b`, taken to have degree `n - 1`:
//!
//! ```text
//! res(a, b) = (-1)^(m n) * b[n]^(m - n + 1) * res(b, r)      if b[n] is not zero
//! res(a, b) = a[m] * res(a, b without its last term)         if it is
//! ```
//!
//! The points of a group take the same branch and share their inversions. Where they disagree, which
//! is an accident, each goes alone.

use crate::input::Column;
use std::ops::Range;
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// The vectors of coefficients in a group: 64 KB. It has at most [`LAYERS`] vectors of points.
const GROUP_VECTORS: usize = 1 << 10;
const LAYERS: usize = 32;

/// The columns of a polynomial's coefficients, lowest first, each to be multiplied by its weight if there are any.
#[derive(Clone, Copy)]
pub(crate) struct Weighted<'a> {
    pub(crate) columns: &'a [Column],
    pub(crate) weights: Option<&'a [Elem]>,
}

/// `scale` times the resultant at each point.
pub(crate) fn resultants(field: &Field, pair: [Weighted; 2], scale: Elem, out: &mut [Elem]) {
    let layers = (GROUP_VECTORS / (pair[0].columns.len() + pair[1].columns.len())).clamp(1, LAYERS);
    let field = field.for_count(out.len());
    let size = layers * field.width();
    for (first, out) in (0..).step_by(size).zip(out.chunks_mut(size)) {
        if field.run(Group { pair, scale, points: first..first + out.len(), out }).is_none() {
            for (point, out) in (first..).zip(out.chunks_mut(1)) {
                let alone = Group { pair, scale, points: point..point + 1, out };
                field.without_vectors().run(alone).expect("one point agrees with itself");
            }
        }
    }
}

struct Group<'a> {
    pair: [Weighted<'a>; 2],
    scale: Elem,
    points: Range<usize>,
    out: &'a mut [Elem],
}

/// A polynomial at all points of a group: one *layer* of coefficients for each vector of points.
struct Layers<V> {
    coefficients: Vec<V>,
    stride: usize,
    degree: usize,
}

impl<V: Copy> Layers<V> {
    #[inline(always)]
    fn load<L: Lanes<V = V>>(lanes: L, from: Weighted, points: &Range<usize>) -> Self {
        let stride = from.columns.len();
        let mut coefficients = vec![lanes.zero(); points.len().div_ceil(L::WIDTH) * stride];
        for (power, column) in from.columns.iter().enumerate().filter(|(_, column)| !column.is_empty()) {
            let weight = lanes.splat(from.weights.map_or(Elem::ZERO, |weights| weights[power]));
            for (layer, part) in column[points.clone()].chunks(L::WIDTH).enumerate() {
                let loaded = lanes.load(part);
                coefficients[layer * stride + power] =
                    if from.weights.is_some() { lanes.mul(loaded, weight) } else { loaded };
            }
        }
        Self { coefficients, stride, degree: stride - 1 }
    }

    #[inline(always)]
    fn leading(&self) -> impl Iterator<Item = V> {
        self.coefficients[self.degree..].iter().step_by(self.stride).copied()
    }
}

impl Kernel for Group<'_> {
    /// `None` if a leading coefficient vanishes at only some of the points.
    type Output = Option<()>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<()> {
        let (mut a, mut b) =
            (Layers::load(lanes, self.pair[0], &self.points), Layers::load(lanes, self.pair[1], &self.points));
        let mut products = vec![lanes.splat(self.scale); self.points.len().div_ceil(L::WIDTH)];
        let (mut negated, mut inverses, mut scratch) = (false, Vec::new(), Vec::new());
        if a.degree < b.degree {
            negated = a.degree * b.degree % 2 == 1;
            std::mem::swap(&mut a, &mut b);
        }
        while b.degree > 0 {
            inverses.clear();
            inverses.extend(b.leading());
            if lanes.invert_all(&mut inverses, &mut scratch).is_some() {
                negated ^= a.degree * b.degree % 2 == 1;
                times_power(lanes, &mut products, &b, a.degree - b.degree + 1);
                reduce(lanes, &mut a, &b, &inverses);
                std::mem::swap(&mut a, &mut b);
            } else if are_zero(lanes, &inverses) {
                times_power(lanes, &mut products, &a, 1);
                b.degree -= 1;
            } else {
                return None;
            }
        }
        times_power(lanes, &mut products, &b, a.degree);
        for (out, product) in self.out.chunks_mut(L::WIDTH).zip(products) {
            lanes.store(if negated { lanes.neg(product) } else { product }, out);
        }
        Some(())
    }
}

#[inline(always)]
fn are_zero<L: Lanes>(lanes: L, vectors: &[L::V]) -> bool {
    let mut values = vec![Elem::ZERO; vectors.len() * L::WIDTH];
    for (values, &vector) in values.chunks_mut(L::WIDTH).zip(vectors) {
        lanes.store(vector, values);
    }
    values.iter().all(|value| value.is_zero())
}

/// Multiplies by a power of the leading coefficient of `f`.
#[inline(always)]
fn times_power<L: Lanes>(lanes: L, products: &mut [L::V], f: &Layers<L::V>, exponent: usize) {
    for (product, mut square) in products.iter_mut().zip(f.leading()) {
        let mut left = exponent;
        while left > 0 {
            if left % 2 == 1 {
                *product = lanes.mul(*product, square);
            }
            left /= 2;
            if left > 0 {
                square = lanes.mul(square, square);
            }
        }
    }
}

/// Replaces `a` by its remainder by `b`. Minus the quotient takes the place of the terms that go.
#[inline(always)]
fn reduce<L: Lanes>(lanes: L, a: &mut Layers<L::V>, b: &Layers<L::V>, inverses: &[L::V]) {
    let (m, n) = (a.degree, b.degree);
    let layers = a.coefficients.chunks_mut(a.stride).zip(b.coefficients.chunks(b.stride));
    for ((a, b), &inverse) in layers.zip(inverses) {
        // Term `j` of the quotient stands at `n + j`, and meets `b[k - j]` at `k`.
        for k in (n..=m).rev() {
            let (lowest, highest) = (k + 1 - n, k.min(m - n));
            let sum = lanes.dot(
                a[k],
                highest + 1 - lowest,
                #[inline(always)]
                |i| (a[n + lowest + i], b[k - lowest - i]),
            );
            a[k] = lanes.neg(lanes.mul(sum, inverse));
        }
        let (rest, quotient) = a[..=m].split_at_mut(n);
        if let [low, high] = *quotient {
            rest[0] = lanes.add(rest[0], lanes.mul(low, b[0]));
            for (term, pair) in rest[1..].iter_mut().zip(b.windows(2)) {
                *term = lanes.dot(
                    *term,
                    2,
                    #[inline(always)]
                    |i| ([high, low][i], pair[i]),
                );
            }
            continue;
        }
        for (k, term) in rest.iter_mut().enumerate() {
            *term = lanes.dot(
                *term,
                quotient.len().min(k + 1),
                #[inline(always)]
                |j| (quotient[j], b[k - j]),
            );
        }
    }
    a.degree = n - 1;
}
