//! From values to coefficients.
//!
//! Let `M` be the product of the `x - node`. Applying the factors of `M` for one half of the nodes
//! to the sequence, as a linear recurrence, removes that half and rescales the other. Going down a
//! product tree in this way leaves `c * M'(node)` at each node; the sequence of power sums, for
//! which every `c` is one, gives the `M'(node)` to divide by.

use crate::blocked::Values;
use crate::tree::{self, Fraction, LEAF, Leaves};
use poly::{DenseRing, Spectrum};
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// [`Solver::Auto`] multiplies polynomials by transforms from this many nodes on, and from the second number
/// also evaluates them by a tree.
const FAST_CROSSOVER: usize = 96;
const TREE_CROSSOVER: usize = 768;
/// Baby steps repay their table from this many nodes.
const BLOCKED: usize = 48;

/// How to solve a system.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Whichever is faster at this size.
    #[default]
    Auto,
    /// Zippel's method (1990): quadratic time and linear space.
    Quadratic,
    /// Product trees, after Kaltofen and Lakshman (1988): `O(M(n) log n)` time, `O(n log n)` space.
    Fast,
}

/// Why a system has no unique solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Two nodes are equal.
    #[error("two nodes are equal")]
    RepeatedNode,
    /// There are fewer values than unknowns.
    #[error("there are fewer values than unknowns")]
    TooFewValues,
    /// The values beyond the number of unknowns contradict the others.
    #[error("the values do not come from these nodes")]
    Inconsistent,
}

enum Tree {
    /// The product of the `1 - node * w`.
    Leaf(Vec<Elem>),
    /// The same, long enough for transforms.
    Bush(Vec<Elem>),
    /// Each half, with its product transformed.
    Branch(Box<[(Tree, Spectrum); 2]>),
}

/// The transposed Vandermonde matrix of some distinct nodes, ready for any number of right sides.
pub struct System<'a> {
    ring: &'a DenseRing,
    nodes: Vec<Elem>,
    tree: Tree,
    /// The product of all `1 - node * w`.
    denominator: Vec<Elem>,
    /// `1 / M'(node)`.
    weights: Vec<Elem>,
}

impl<'a> System<'a> {
    /// Does the work that depends on the nodes alone, which is about two thirds of it.
    pub fn new(ring: &'a DenseRing, nodes: &[Elem], solver: Solver) -> Result<Self, Error> {
        let (field, len) = (ring.field(), nodes.len());
        let quadratic = len <= LEAF || solver == Solver::Quadratic || (solver == Solver::Auto && len < FAST_CROSSOVER);
        let is_flat = quadratic || (solver == Solver::Auto && len < TREE_CROSSOVER >> usize::from(field.width() == 1));
        let (tree, denominator) = match (quadratic, is_flat) {
            (true, _) => single_leaf(field, nodes),
            (false, true) => bush(ring, nodes),
            (false, false) => product_tree(ring, nodes),
        };
        // M' with its coefficients reversed.
        let derivative = (0..len).map(|i| field.mul(denominator[i], field.from_u64((len - i) as u64))).collect();
        let mut weights = vec![Elem::ZERO; len];
        if is_flat {
            at_nodes(field, derivative, nodes, &mut weights);
        } else {
            descend(ring, &tree, nodes, &tree::series(ring, derivative, &denominator, len), &mut weights);
        }
        field.invert_all(&mut weights, &mut Vec::new()).ok_or(Error::RepeatedNode)?;
        Ok(Self { ring, nodes: nodes.to_vec(), tree, denominator, weights })
    }

    /// The coefficients `c` with `values[k]` the sum of `c[j] * nodes[j]^k`. Each value beyond the
    /// number of nodes is checked, in linear time.
    pub fn solve(&self, values: &[Elem]) -> Result<Vec<Elem>, Error> {
        let (field, len) = (self.ring.field(), self.nodes.len());
        let first = values.get(..len).ok_or(Error::TooFewValues)?;
        let recurrence = |window: &[Elem]| field.sum_of_products(len + 1, |i| (self.denominator[i], window[len - i]));
        if !values.windows(len + 1).all(|window| recurrence(window).is_zero()) {
            return Err(Error::Inconsistent);
        }
        let mut coefficients = vec![Elem::ZERO; len];
        descend(self.ring, &self.tree, &self.nodes, first, &mut coefficients);
        coefficients.iter_mut().zip(&self.weights).for_each(|(c, &weight)| *c = field.mul(*c, weight));
        Ok(coefficients)
    }

    /// The `len` values that follow `values`, without another tree: `O(M(n) + len log n)`.
    pub fn extend(&self, values: &[Elem], len: usize) -> Result<Vec<Elem>, Error> {
        let (ring, nodes) = (self.ring, self.nodes.len());
        let recent = &values[values.len().checked_sub(nodes).ok_or(Error::TooFewValues)?..];
        if nodes == 0 || len == 0 {
            return Ok(vec![Elem::ZERO; len]);
        }
        let product = ring.mul_series(recent, &self.denominator, 2 * nodes);
        let numerator = product[nodes..].iter().map(|&c| ring.field().neg(c)).collect();
        Ok(tree::series(ring, numerator, &self.denominator, len))
    }
}

fn single_leaf(field: &Field, nodes: &[Elem]) -> (Tree, Vec<Elem>) {
    let mut product = vec![Elem::ZERO; nodes.len() + 1];
    product[0] = field.one();
    for (j, &node) in nodes.iter().enumerate() {
        for i in (1..=j + 1).rev() {
            product[i] = field.sub(product[i], field.mul(node, product[i - 1]));
        }
    }
    (Tree::Leaf(product.clone()), product)
}

fn bush(ring: &DenseRing, nodes: &[Elem]) -> (Tree, Vec<Elem>) {
    let merge = |left: Vec<Elem>, right: Vec<Elem>, len| {
        let [left, right] = [left, right].map(|product| ring.transform(&product, ring.transform_size(len)));
        tree::denominator(ring, [&left, &right], len)
    };
    let product = tree::fold(ring, Leaves { nodes, coefficients: &[] }, &|leaf| leaf.denominator, &merge);
    (Tree::Bush(product.clone()), product)
}

fn product_tree(ring: &DenseRing, nodes: &[Elem]) -> (Tree, Vec<Elem>) {
    let leaf = |leaf: Fraction| (Tree::Leaf(leaf.denominator.clone()), leaf.denominator);
    let merge = |left, right, len| {
        let size = ring.transform_size(len);
        let transform = |(tree, product): (Tree, Vec<Elem>)| (tree, ring.transform(&product, size));
        let (left, right) = tree::join(len, || transform(left), || transform(right));
        let product = tree::denominator(ring, [&left.1, &right.1], len);
        (Tree::Branch(Box::new([left, right])), product)
    };
    tree::fold(ring, Leaves { nodes, coefficients: &[] }, &leaf, &merge)
}

/// From one value for each node, writes each coefficient times `M'(node)`.
fn descend(ring: &DenseRing, tree: &Tree, nodes: &[Elem], values: &[Elem], out: &mut [Elem]) {
    let (field, len) = (ring.field(), nodes.len());
    match tree {
        Tree::Leaf(denominator) => {
            let numerator = |k: usize| {
                let (a, b) = (&denominator[..=k], &values[..=k]);
                field.sum_of_products(k + 1, |i| (a[i], b[k - i]))
            };
            at_nodes(field, (0..len).map(numerator).collect(), nodes, out);
        }
        Tree::Bush(denominator) => {
            let mut numerator = ring.mul_series(values, &denominator[..len], len);
            numerator.resize(len, Elem::ZERO);
            at_nodes(field, numerator, nodes, out);
        }
        Tree::Branch(halves) => {
            let [(left, left_product), (right, right_product)] = &**halves;
            let (spectrum, split) = (ring.transform(values, left_product.size()), tree::left_len(len));
            let half = |tree, nodes: &[Elem], other, out: &mut [Elem]| {
                descend(ring, tree, nodes, &ring.convolve(&[[&spectrum, other]], len - nodes.len()..len), out);
            };
            let (left_out, right_out) = out.split_at_mut(split);
            tree::join(
                len,
                || half(left, &nodes[..split], right_product, left_out),
                || half(right, &nodes[split..], left_product, right_out),
            );
        }
    }
}

/// The values at the nodes of a polynomial whose highest coefficient comes first.
fn at_nodes(field: &Field, falling: Vec<Elem>, nodes: &[Elem], out: &mut [Elem]) {
    match nodes.len() {
        ..BLOCKED => field.run(Horner { falling, nodes, out }),
        _ => field.run(Values { falling: &falling, nodes, out }),
    }
}

struct Horner<'a> {
    falling: Vec<Elem>,
    nodes: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Horner<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        // Several chains at once hide the latency of a product.
        const CHAINS: usize = 4;
        for (nodes, out) in self.nodes.chunks(CHAINS * L::WIDTH).zip(self.out.chunks_mut(CHAINS * L::WIDTH)) {
            let (mut points, mut sums) = ([lanes.zero(); CHAINS], [lanes.zero(); CHAINS]);
            for (point, nodes) in points.iter_mut().zip(nodes.chunks(L::WIDTH)) {
                *point = lanes.load(nodes);
            }
            for &coefficient in &self.falling {
                let coefficient = lanes.splat(coefficient);
                for (sum, &point) in sums.iter_mut().zip(&points) {
                    *sum = lanes.lazy_add(lanes.mul(*sum, point), coefficient);
                }
            }
            for (to, sum) in out.chunks_mut(L::WIDTH).zip(sums) {
                lanes.store(sum, to);
            }
        }
    }
}
