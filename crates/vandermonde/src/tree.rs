//! What both product trees share: their leaves, their shape, and the series of a fraction.

use poly::{DenseRing, Spectrum};
use zp::Elem;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};

/// Nodes in a leaf.
pub(crate) const LEAF: usize = 32;
/// Subtrees with more nodes than this give their halves to other threads.
const PARALLEL: usize = 1 << 11;

/// The sum of `c / (1 - node * w)` over some nodes, over the product of the `1 - node * w`.
/// The numerator is empty where only the denominator is wanted.
#[derive(Clone, Default)]
pub(crate) struct Fraction {
    pub(crate) numerator: Vec<Elem>,
    pub(crate) denominator: Vec<Elem>,
}

/// Nodes in the left subtree: a power of two, so that only the right edge pads its transforms.
pub(crate) fn left_len(len: usize) -> usize {
    len.next_power_of_two() / 2
}

pub(crate) fn join<A: Send, B: Send>(len: usize, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    if len > PARALLEL { rayon::join(a, b) } else { (a(), b()) }
}

/// The product, of degree `len`, of two transformed denominators.
pub(crate) fn denominator(ring: &DenseRing, halves: [&Spectrum; 2], len: usize) -> Vec<Elem> {
    let (field, size) = (ring.field(), halves[0].size());
    let mut product = ring.convolve(&[halves], 0..size.min(len + 1));
    if len == size {
        // The top coefficient has wrapped around onto the constant term, which is one.
        product.push(field.sub(product[0], field.one()));
        product[0] = field.one();
    }
    product
}

/// The fractions of up to [`MAX_WIDTH`] leaves, one in each lane.
pub(crate) struct Leaves<'a> {
    pub(crate) nodes: &'a [Elem],
    /// Empty for denominators alone.
    pub(crate) coefficients: &'a [Elem],
}

impl Kernel for Leaves<'_> {
    type Output = Vec<Fraction>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Fraction> {
        let mut fractions = Vec::with_capacity(self.nodes.len().div_ceil(LEAF));
        let with_numerator = !self.coefficients.is_empty();
        for first in (0..self.nodes.len()).step_by(LEAF * L::WIDTH) {
            // A missing node is zero with coefficient zero, which changes nothing.
            let column = |from: &[Elem], j: usize| -> [Elem; MAX_WIDTH] {
                std::array::from_fn(|lane| from.get(first + lane * LEAF + j).copied().unwrap_or_default())
            };
            let (mut top, mut bottom) = ([lanes.zero(); LEAF + 1], [lanes.zero(); LEAF + 1]);
            bottom[0] = lanes.splat(lanes.field().one());
            for j in 0..LEAF.min(self.nodes.len() - first) {
                let node = lanes.load(&column(self.nodes, j));
                if with_numerator {
                    let c = lanes.load(&column(self.coefficients, j));
                    for i in (1..=j).rev() {
                        let change = lanes.lazy_sub(lanes.mul(c, bottom[i]), lanes.mul(node, top[i - 1]));
                        top[i] = lanes.add(top[i], change);
                    }
                    top[0] = lanes.add(top[0], c);
                }
                for i in (1..=j + 1).rev() {
                    bottom[i] = lanes.sub(bottom[i], lanes.mul(node, bottom[i - 1]));
                }
            }
            let mut rows = [[[Elem::ZERO; MAX_WIDTH]; LEAF + 1]; 2];
            for i in 0..=LEAF {
                lanes.store(top[i], &mut rows[0][i]);
                lanes.store(bottom[i], &mut rows[1][i]);
            }
            for (lane, leaf) in self.nodes[first..].chunks(LEAF).take(L::WIDTH).enumerate() {
                let read = |part: usize, len: usize| rows[part][..len].iter().map(|row| row[lane]).collect();
                let numerator = read(0, if with_numerator { leaf.len() } else { 0 });
                fractions.push(Fraction { numerator, denominator: read(1, leaf.len() + 1) });
            }
        }
        fractions
    }
}

/// Folds the leaves of `nodes` up a tree: `leaf` wraps each, and `merge` gets two subtrees and
/// their joint number of nodes.
pub(crate) fn fold<T: Send>(
    ring: &DenseRing,
    leaves: Leaves,
    leaf: &(impl Fn(Fraction) -> T + Sync),
    merge: &(impl Fn(T, T, usize) -> T + Sync),
) -> T {
    let Leaves { nodes, coefficients } = leaves;
    if nodes.len() > LEAF * MAX_WIDTH {
        let split = left_len(nodes.len());
        let (left, right) = coefficients.split_at(split.min(coefficients.len()));
        let half = |nodes, coefficients| fold(ring, Leaves { nodes, coefficients }, leaf, merge);
        let (left, right) = join(nodes.len(), || half(&nodes[..split], left), || half(&nodes[split..], right));
        return merge(left, right, nodes.len());
    }
    fn climb<T>(len: usize, leaves: &mut impl Iterator<Item = T>, merge: &impl Fn(T, T, usize) -> T) -> T {
        if len <= LEAF {
            return leaves.next().expect("a leaf for every LEAF nodes");
        }
        let left = climb(left_len(len), leaves, merge);
        merge(left, climb(len - left_len(len), leaves, merge), len)
    }
    climb(nodes.len(), &mut ring.field().run(leaves).into_iter().map(leaf), merge)
}

/// The first `len` coefficients of a proper fraction, in blocks about as long as its denominator.
pub(crate) fn series(ring: &DenseRing, mut numerator: Vec<Elem>, denominator: &[Elem], len: usize) -> Vec<Elem> {
    let degree = denominator.len() - 1;
    let size = ring.transform_size(2 * degree);
    let block = size - degree;
    if len <= block || degree <= LEAF {
        return ring.divide_series(&numerator, denominator, len).expect("the constant term is one");
    }
    let inverse = ring.inverse_series(denominator, block).expect("the constant term is one");
    let negated: Vec<Elem> = denominator.iter().map(|&c| ring.field().neg(c)).collect();
    let (inverse, negated) = join(degree, || ring.transform(&inverse, size), || ring.transform(&negated, size));
    let mut values = Vec::with_capacity(len);
    loop {
        let next = ring.convolve(&[[&ring.transform(&numerator, size), &inverse]], 0..block.min(len - values.len()));
        values.extend_from_slice(&next);
        if values.len() == len {
            return values;
        }
        numerator = ring.convolve(&[[&ring.transform(&next, size), &negated]], block..size);
    }
}
