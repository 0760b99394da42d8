//! What is known of the outputs: the parts that they are made of, over the integers and modulo one prime.

use crate::line::Line;
use num_bigint::BigInt;
use poly::{DenseRing, Int, Sparse};
use zp::{Crt, Elem, Field};

/// A part, by its index, and its exponent in an output.
pub(crate) type Power = (usize, i64);

/// A square-free polynomial that is a factor of some outputs, and as a rule irreducible.
#[derive(Clone, Default)]
pub(crate) struct Part {
    /// The total degree.
    pub(crate) degree: usize,
    /// The degree in each variable, once the axes have shown it.
    pub(crate) degrees: Vec<u32>,
    /// The primitive image on the base line. A part that has none is alone with its exponent in each output.
    pub(crate) image: Option<Vec<BigInt>>,
    /// While the coefficients are too long for the primes so far.
    pub(crate) residues: Option<Residues>,
    /// Once it is known.
    pub(crate) terms: Option<Sparse<Int>>,
}

/// The terms of a part modulo the first prime, and their coefficients modulo all.
#[derive(Clone)]
pub(crate) struct Residues {
    pub(crate) support: Sparse<Elem>,
    pub(crate) coefficients: Crt,
}

/// A line through integer points, which is the same for every prime.
#[derive(Default)]
pub(crate) struct BaseLine {
    pub(crate) origin: Vec<i64>,
    pub(crate) direction: Vec<i64>,
}

impl BaseLine {
    pub(crate) fn reduce(&self, field: &Field) -> Line {
        let reduce = |point: &[i64]| point.iter().map(|&c| field.from_i64(c)).collect();
        Line { origin: reduce(&self.origin), direction: reduce(&self.direction) }
    }
}

/// Each output as a constant times powers of parts.
pub(crate) struct Outline {
    pub(crate) base: BaseLine,
    pub(crate) parts: Vec<Part>,
    pub(crate) powers: Vec<Vec<Power>>,
}

impl Outline {
    /// The total degrees above and below the line of a product of powers.
    pub(crate) fn degrees(&self, powers: &[Power]) -> [usize; 2] {
        [1, -1].map(|sign| powers.iter().map(|&(part, e)| self.parts[part].degree * (sign * e).max(0) as usize).sum())
    }

    /// The first output that has this part.
    pub(crate) fn owner(&self, part: usize) -> usize {
        self.powers.iter().position(|powers| powers.iter().any(|power| power.0 == part)).unwrap_or(0)
    }
}

/// The parts that are known modulo one prime, each up to a constant.
pub(crate) struct Known {
    pub(crate) ring: DenseRing,
    pub(crate) parts: Vec<Option<Sparse<Elem>>>,
    /// The nodes of every line are this and the numbers after it.
    pub(crate) first_node: Elem,
}

impl Known {
    /// Those that are known over the integers.
    pub(crate) fn new(outline: &Outline, field: Field, rng: &mut dyn rand::RngCore) -> Self {
        let parts = outline.parts.iter().map(|part| Some(part.terms.as_ref()?.reduce(&field))).collect();
        Self { ring: DenseRing::new(field), parts, first_node: field.random(rng) }
    }

    pub(crate) fn field(&self) -> &Field {
        self.ring.field()
    }

    /// The *rest* of an output: its powers of the parts that are not known.
    pub(crate) fn rest(&self, powers: &[Power]) -> Vec<Power> {
        powers.iter().copied().filter(|&(part, _)| self.parts[part].is_none()).collect()
    }

    pub(crate) fn terms(&self) -> usize {
        self.parts.iter().flatten().map(Sparse::len).sum()
    }
}

/// An integer polynomial in one variable, modulo a prime.
pub(crate) fn reduce(field: &Field, image: &[BigInt]) -> Vec<Elem> {
    image.iter().map(|c| field.from_bigint(c)).collect()
}
