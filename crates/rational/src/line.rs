//! Lines, and the fraction in one variable that a function becomes on a line.

use poly::{DenseRing, Sparse};
use zp::{Elem, Field};

/// The most values on one line. The total degrees of a numerator and its denominator may add up to two less.
pub const MAX_VALUES: usize = 1 << 12;

/// The points `origin + z * direction`.
#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) origin: Vec<Elem>,
    pub(crate) direction: Vec<Elem>,
}

impl Line {
    pub(crate) fn at(&self, field: &Field, z: Elem) -> Vec<Elem> {
        self.direction.iter().zip(&self.origin).map(|(&d, &o)| field.mul_add(z, d, o)).collect()
    }

    /// A polynomial on the line, given a bound on its total degree.
    pub(crate) fn restrict(&self, ring: &DenseRing, f: &Sparse<Elem>, degree: usize) -> Vec<Elem> {
        let field = ring.field();
        let value = |z: usize| f.evaluate(field, &self.at(field, field.from_u64(z as u64)));
        ring.interpolate(Elem::ZERO, &Vec::from_iter((0..=degree).map(value)))
    }
}

/// A numerator and a denominator, in that order.
pub(crate) type Fraction = [Vec<Elem>; 2];

/// The monic square-free polynomials of a fraction, each with its multiplicity: negative in the denominator.
pub(crate) fn classes(ring: &DenseRing, fraction: &Fraction) -> Vec<(Vec<Elem>, i64)> {
    let side = |(side, sign): (&Vec<Elem>, i64)| {
        ring.square_free(side).into_iter().map(move |(part, e)| (part, sign * i64::from(e)))
    };
    fraction.iter().zip([1, -1]).flat_map(side).collect()
}

/// The fraction with these values, if one leaves a value to spare. If the line is random, a
/// fraction that the function is not has a chance of about `degree^2 / p`.
pub(crate) fn fit(ring: &DenseRing, nodes: &[Elem], values: &[Elem]) -> Option<Fraction> {
    simplest(Euclid::through(ring, nodes, values), nodes.len())
}

/// The fraction of exactly these degrees with these values, which are one more than their sum.
pub(crate) fn fit_degrees(ring: &DenseRing, nodes: &[Elem], values: &[Elem], degrees: [usize; 2]) -> Option<Fraction> {
    let fraction = Euclid::through(ring, nodes, values).find(|[numerator, _]| numerator.len() <= degrees[0] + 1)?;
    (0..2).all(|side| fraction[side].len() == degrees[side] + 1).then_some(fraction)
}

/// Whether the `count` values that `interpolant` takes at `start, start + 1, ...` are those of a
/// fraction that is no polynomial, with one to spare. It takes quadratic time, and says no past [`MAX_VALUES`].
pub fn has_poles(ring: &DenseRing, start: Elem, count: usize, interpolant: &[Elem]) -> bool {
    if count > MAX_VALUES {
        return false;
    }
    let field = ring.field();
    let nodes = Vec::from_iter((0..count as u64).map(|i| field.add(start, field.from_u64(i))));
    let euclid = Euclid::new(ring, ring.from_roots(&nodes), interpolant.to_vec());
    simplest(euclid, count).is_some_and(|[numerator, denominator]| !numerator.is_empty() && denominator.len() > 1)
}

fn simplest(euclid: Euclid, count: usize) -> Option<Fraction> {
    let size = |[numerator, denominator]: &Fraction| numerator.len().max(1) + denominator.len() - 1;
    euclid.min_by_key(size).filter(|fraction| size(fraction) < count)
}

/// All the fractions that take some values, by falling degree of the numerator: the remainders and
/// cofactors of Euclid's algorithm on the product of the `z - node` and the interpolant.
struct Euclid<'a> {
    ring: &'a DenseRing,
    previous: Fraction,
    next: Option<Fraction>,
}

impl<'a> Euclid<'a> {
    fn new(ring: &'a DenseRing, modulus: Vec<Elem>, interpolant: Vec<Elem>) -> Self {
        Self { ring, previous: [modulus, Vec::new()], next: Some([interpolant, vec![ring.field().one()]]) }
    }

    /// By Newton's interpolation. The nodes are distinct.
    fn through(ring: &'a DenseRing, nodes: &[Elem], values: &[Elem]) -> Self {
        let field = ring.field();
        let (mut modulus, mut interpolant) = (vec![field.one()], Vec::new());
        for (&node, &value) in nodes.iter().zip(values) {
            let gap = field.sub(value, ring.evaluate(&interpolant, node));
            let step = field.div(gap, ring.evaluate(&modulus, node)).expect("the nodes are distinct");
            interpolant = ring.add_multiple(&interpolant, step, &modulus);
            modulus = ring.mul(&modulus, &[field.neg(node), field.one()]);
        }
        Self::new(ring, modulus, interpolant)
    }
}

impl Iterator for Euclid<'_> {
    type Item = Fraction;

    fn next(&mut self) -> Option<Fraction> {
        let (ring, current) = (self.ring, self.next.take()?);
        if !current[0].is_empty() {
            let (quotient, remainder) = ring.div_rem(&self.previous[0], &current[0]);
            self.next = Some([remainder, ring.sub(&self.previous[1], &ring.mul(&quotient, &current[1]))]);
            self.previous.clone_from(&current);
        }
        Some(current)
    }
}

#[test]
fn fits_undo_evaluation() {
    use rand::{Rng, SeedableRng};
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let field = zp::prime::random(rng, 62, 20);
    let ring = DenseRing::new(field);
    for _ in 0..200 {
        let degrees = [(); 2].map(|()| rng.random_range(0..12));
        let sides = degrees.map(|degree| Vec::from_iter((0..=degree).map(|_| field.random_nonzero(rng))));
        let (start, needed) = (field.random(rng), degrees[0] + degrees[1] + 1);
        let nodes = Vec::from_iter((0..=needed as u64).map(|i| field.add(start, field.from_u64(i))));
        let value = |&z: &Elem| field.div(ring.evaluate(&sides[0], z), ring.evaluate(&sides[1], z)).unwrap();
        let values = Vec::from_iter(nodes.iter().map(value));
        let is_right = |[n, d]: Fraction| ring.mul(&n, &sides[1]) == ring.mul(&d, &sides[0]);
        assert!(is_right(fit(&ring, &nodes, &values).unwrap()));
        assert!(is_right(fit_degrees(&ring, &nodes[1..], &values[1..], degrees).unwrap()));
        assert_eq!(fit(&ring, &nodes[1..], &values[1..]), None);
        assert_eq!(has_poles(&ring, start, needed + 1, &ring.interpolate(start, &values)), degrees[1] > 0);
    }
}
