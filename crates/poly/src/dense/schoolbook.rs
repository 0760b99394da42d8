//! Products with a short factor, as one sum for each coefficient.

use super::row::Row;
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// Vectors pay for their conversions from this length of the shorter factor, and this many products.
const VECTOR_LEN: usize = 3;
const VECTOR_PRODUCTS: usize = 200;

/// The coefficient of `x^k` in `a * b`.
#[inline]
pub(super) fn coefficient(field: &Field, a: &[Elem], b: &[Elem], k: usize) -> Elem {
    let (low, high) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
    if low >= high {
        return Elem::ZERO;
    }
    let (a, b) = (&a[low..high], &b[k + 1 - high..k + 1 - low]);
    field.sum_of_products(a.len(), |i| (a[i], b[b.len() - 1 - i]))
}

/// The first `len` coefficients of `a * b`.
pub(super) fn product(field: &Field, a: &[Elem], b: &[Elem], len: usize) -> Vec<Elem> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if field.width() == 1 || short.len() < VECTOR_LEN || short.len() * long.len() < VECTOR_PRODUCTS {
        return (0..len).map(|k| coefficient(field, a, b, k)).collect();
    }
    field.run(Product { short, long, len })
}

struct Product<'a> {
    short: &'a [Elem],
    long: &'a [Elem],
    len: usize,
}

impl Kernel for Product<'_> {
    type Output = Vec<Elem>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Elem> {
        let Self { short, long, len } = self;
        let row = Row::new(lanes, long, long.len(), 2 * L::WIDTH);
        let weights: Vec<_> = short.iter().map(|&c| lanes.constant(c)).collect();
        let mut product = vec![Elem::ZERO; len];
        for (i, chunk) in product[..len.min(short.len() + long.len() - 1)].chunks_mut(L::WIDTH).enumerate() {
            let start = i * L::WIDTH;
            // The terms of the short factor that reach one of these coefficients.
            let first = (start + 1).saturating_sub(long.len());
            let weights = &weights[first..short.len().min(start + L::WIDTH)];
            let sum = lanes.dot(
                lanes.zero(),
                weights.len(),
                #[inline(always)]
                |j| (lanes.broadcast(weights[j]), row.shifted(start, first + j)),
            );
            lanes.store(sum, chunk);
        }
        product
    }
}
