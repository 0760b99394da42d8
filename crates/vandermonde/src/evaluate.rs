//! From coefficients to values.

use crate::blocked::PowerSums;
use crate::tree::{self, Fraction, Leaves};
use poly::DenseRing;
use zp::Elem;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};

/// With vector kernels, the direct method wins below this many terms or this many values.
/// Without, the crossovers are half as large.
const DIRECT_TERMS: usize = 112;
const DIRECT_VALUES: usize = 320;
/// Baby steps repay their table from this many terms and values. A tree costs as much as so many of
/// their products for each term, and for each value.
const BLOCKED: usize = 24;
const TREE_TERM: usize = 1000;
const TREE_VALUE: usize = 200;

/// The sums of `coefficients[j] * nodes[j]^k` for `k` below `len`. The nodes need not be distinct.
///
/// They are the series of the sum of `c / (1 - node * w)`, so `t` terms cost
/// `O(M(t) log t + len log t)`.
///
/// # Panics
/// Unless there is one coefficient for each node.
pub fn evaluate(ring: &DenseRing, nodes: &[Elem], coefficients: &[Elem], len: usize) -> Vec<Elem> {
    assert_eq!(nodes.len(), coefficients.len(), "one coefficient for each node");
    let field = ring.field();
    let scalar = usize::from(field.width() == 1);
    let by_tree = (TREE_TERM * nodes.len() + TREE_VALUE * len) >> scalar;
    if nodes.len().min(len) >= BLOCKED && nodes.len().saturating_mul(len) < by_tree {
        return field.run(PowerSums { nodes, coefficients, len });
    } else if nodes.len() < DIRECT_TERMS >> scalar || len < DIRECT_VALUES >> scalar {
        return field.run(Direct { nodes, coefficients, len });
    }
    if nodes.len() > 2 * len.next_power_of_two() {
        let split = tree::left_len(nodes.len());
        let (mut left, right) = tree::join(
            nodes.len(),
            || evaluate(ring, &nodes[..split], &coefficients[..split], len),
            || evaluate(ring, &nodes[split..], &coefficients[split..], len),
        );
        left.iter_mut().zip(right).for_each(|(a, b)| *a = field.add(*a, b));
        return left;
    }
    let merge = |left: Fraction, right: Fraction, len: usize| {
        let size = ring.transform_size(len);
        let transform = |half: Fraction| [half.numerator, half.denominator].map(|part| ring.transform(&part, size));
        let ([a, b], [c, d]) = tree::join(len, || transform(left), || transform(right));
        let (numerator, denominator) =
            tree::join(len, || ring.convolve(&[[&a, &d], [&b, &c]], 0..len), || tree::denominator(ring, [&b, &d], len));
        Fraction { numerator, denominator }
    };
    let Fraction { numerator, denominator } = tree::fold(ring, Leaves { nodes, coefficients }, &|leaf| leaf, &merge);
    tree::series(ring, numerator, &denominator, len)
}

/// Steps a few terms at a time through the values, with consecutive values in the lanes.
struct Direct<'a> {
    nodes: &'a [Elem],
    coefficients: &'a [Elem],
    len: usize,
}

impl Kernel for Direct<'_> {
    type Output = Vec<Elem>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Elem> {
        const TERMS: usize = 8;
        let field = lanes.field();
        let mut sums = vec![lanes.zero(); self.len.div_ceil(L::WIDTH)];
        let (mut terms, mut steps) = ([lanes.zero(); TERMS], [lanes.zero(); TERMS]);
        for (nodes, coefficients) in self.nodes.chunks(TERMS).zip(self.coefficients.chunks(TERMS)) {
            for (j, (&node, &coefficient)) in nodes.iter().zip(coefficients).enumerate() {
                let (mut first, mut step) = ([coefficient; MAX_WIDTH], node);
                for doubling in 0..L::WIDTH.ilog2() {
                    for lane in 0..1 << doubling {
                        first[(1 << doubling) + lane] = field.mul(first[lane], step);
                    }
                    step = field.mul(step, step);
                }
                (terms[j], steps[j]) = (lanes.load(&first), lanes.splat(step));
            }
            for sum in &mut sums {
                let mut total = *sum;
                for (term, &step) in terms[..nodes.len()].iter_mut().zip(&steps) {
                    total = lanes.lazy_add(total, *term);
                    *term = lanes.mul(*term, step);
                }
                *sum = lanes.reduce(total);
            }
        }
        let mut values = vec![Elem::ZERO; self.len];
        for (to, sum) in values.chunks_mut(L::WIDTH).zip(sums) {
            lanes.store(sum, to);
        }
        values
    }
}
