//! The Vandermonde matrix and its transpose times a vector, by baby steps and giant steps.
//!
//! Both are quadratic. But with a table of each node's first few powers, nearly all their products are
//! in inner products, which the lanes take at two thirds of the cost. That beats a tree up to about a thousand nodes.

use zp::Elem;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};

/// The powers in a table, and the length of an inner product: what the lanes sum with one reduction.
const STEPS: usize = 12;

/// `one, node, ..., node^(STEPS - 1)`, and the next power.
#[inline(always)]
fn baby_steps<L: Lanes>(lanes: L, node: L::V) -> ([L::V; STEPS], L::V) {
    let mut powers = [lanes.splat(lanes.field().one()); STEPS];
    powers[1] = node;
    for k in 2..STEPS {
        powers[k] = lanes.mul(powers[k / 2], powers[k - k / 2]);
    }
    (powers, lanes.mul(powers[STEPS / 2], powers[STEPS - STEPS / 2]))
}

/// The sums of `coefficients[j] * nodes[j]^k` for `k` below `len`, with a term in each lane.
pub(crate) struct PowerSums<'a> {
    pub(crate) nodes: &'a [Elem],
    pub(crate) coefficients: &'a [Elem],
    pub(crate) len: usize,
}

impl Kernel for PowerSums<'_> {
    type Output = Vec<Elem>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Elem> {
        let mut sums = vec![lanes.zero(); self.len.next_multiple_of(STEPS).next_multiple_of(L::WIDTH)];
        let (mut table, mut terms, mut giants) =
            ([[lanes.zero(); STEPS]; STEPS], [lanes.zero(); STEPS], [lanes.zero(); STEPS]);
        let batch = STEPS * L::WIDTH;
        for (nodes, coefficients) in self.nodes.chunks(batch).zip(self.coefficients.chunks(batch)) {
            let vectors = nodes.len().div_ceil(L::WIDTH).min(STEPS);
            for (j, (nodes, coefficients)) in nodes.chunks(L::WIDTH).zip(coefficients.chunks(L::WIDTH)).enumerate() {
                let (mut padded, powers) = ([Elem::ZERO; MAX_WIDTH], baby_steps(lanes, lanes.load(nodes)));
                padded[..coefficients.len()].copy_from_slice(coefficients);
                (terms[j], giants[j]) = (lanes.load(&padded), powers.1);
                for (row, power) in table.iter_mut().zip(powers.0) {
                    row[j] = power;
                }
            }
            for block in sums[..self.len.next_multiple_of(STEPS)].chunks_exact_mut(STEPS) {
                for (sum, row) in block.iter_mut().zip(&table) {
                    // With a constant length, the usual inner product is unrolled.
                    *sum = match vectors {
                        STEPS => lanes.dot(
                            *sum,
                            STEPS,
                            #[inline(always)]
                            |j| (terms[j], row[j]),
                        ),
                        _ => lanes.dot(
                            *sum,
                            vectors,
                            #[inline(always)]
                            |j| (terms[j], row[j]),
                        ),
                    };
                }
                for (term, &giant) in terms[..vectors].iter_mut().zip(&giants) {
                    *term = lanes.mul(*term, giant);
                }
            }
        }
        let mut values = vec![Elem::ZERO; self.len];
        for (to, square) in values.chunks_mut(L::WIDTH).zip(sums.chunks_exact_mut(L::WIDTH)) {
            lanes.transpose(square);
            let mut total = lanes.zero();
            for &lane in &*square {
                total = lanes.lazy_add(total, lane);
            }
            lanes.store(total, to);
        }
        values
    }
}

/// The values at the nodes of a polynomial whose highest coefficient comes first, with a node in each lane.
pub(crate) struct Values<'a> {
    pub(crate) falling: &'a [Elem],
    pub(crate) nodes: &'a [Elem],
    pub(crate) out: &'a mut [Elem],
}

impl Kernel for Values<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let mut rising = vec![lanes.constant(Elem::ZERO); self.falling.len().next_multiple_of(STEPS)];
        for (to, &coefficient) in rising.iter_mut().zip(self.falling.iter().rev()) {
            *to = lanes.constant(coefficient);
        }
        for (nodes, out) in self.nodes.chunks(L::WIDTH).zip(self.out.chunks_mut(L::WIDTH)) {
            let ((powers, giant), mut value) = (baby_steps(lanes, lanes.load(nodes)), lanes.zero());
            // The inner products do not wait for one another. The value has a size below 1.2.
            for block in rising.as_chunks::<STEPS>().0.iter().rev() {
                let sum = lanes.dot(
                    lanes.zero(),
                    STEPS,
                    #[inline(always)]
                    |k| (lanes.broadcast(block[k]), powers[k]),
                );
                value = lanes.lazy_add(lanes.mul(value, giant), sum);
            }
            lanes.store(value, out);
        }
    }
}
