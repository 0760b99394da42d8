//! Quadratic Hensel lifting of many factors, down a tree.

use super::modulo::Modulo;
use crate::integer::Poly;
use crate::multiply::mul;
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::Elem;
use zp::long::{self, Divisor};

/// Coefficient bits in a node from which its halves are lifted on separate threads.
const PARALLEL_BITS: u64 = 1 << 15;

/// A monic product of modular factors.
struct Node {
    product: Poly,
    halves: Option<Box<[Half; 2]>>,
}

struct Half {
    node: Node,
    /// The inverse of the other half modulo this one. It lags one step, so the last step skips it.
    inverse: Poly,
}

/// One step, from one power of the prime to another that divides its square.
#[derive(Clone, Copy)]
struct Step<'a> {
    old: Modulo<'a>,
    /// Modulo the new power over the old.
    gained: Modulo<'a>,
    inverses_lag: bool,
}

impl Node {
    /// The tree over the factors, and their product modulo the prime.
    fn new(ring: &DenseRing, factors: &[Vec<Elem>], stop: Stop) -> Result<(Self, Vec<Elem>)> {
        let integers = |f: &[Elem]| f.iter().map(|&c| ring.field().to_u64(c).into()).collect();
        if let [only] = factors {
            return Ok((Self { product: integers(only), halves: None }, only.clone()));
        }
        let mut degrees = factors.iter().scan(0, |sum, f| Some(std::mem::replace(sum, *sum + f.len() - 1)));
        let total: usize = factors.iter().map(|f| f.len() - 1).sum();
        let middle = degrees.position(|before| 2 * before >= total).unwrap_or(factors.len() - 1);
        let (left, g) = Self::new(ring, &factors[..middle], stop)?;
        let (right, h) = Self::new(ring, &factors[middle..], stop)?;
        stop.check()?;
        let half = |node, own, other| Half {
            node,
            inverse: integers(&ring.inverse_mod(other, own).expect("the factors are coprime")),
        };
        let (halves, product) = ([half(left, &g, &h), half(right, &h, &g)], ring.mul(&g, &h));
        Ok((Self { product: integers(&product), halves: Some(Box::new(halves)) }, product))
    }

    /// Lifts everything below, given this node's product modulo the new power.
    fn lift(&mut self, product: Poly, step: Step) -> Result<()> {
        self.product = product;
        let Some(halves) = &mut self.halves else { return Ok(()) };
        let [g, h] = halves.each_mut().map(|half| std::mem::take(&mut half.node.product));
        // Both products are monic, so only the lower coefficients count.
        let lower = self.product[..self.product.len() - 1].iter().zip(mul(&g, &h, step.old.stop)?);
        let error = step.old.map(lower, |(new, old)| step.old.modulus.div_floor(&(new - old)).0)?;
        let [left, right] = &mut **halves;
        if step.old.modulus.value().bits() * error.len() as u64 > PARALLEL_BITS {
            let (left, right) = rayon::join(|| left.lift(&g, &h, &error, step), || right.lift(&h, &g, &error, step));
            left.and(right)
        } else {
            left.lift(&g, &h, &error, step)?;
            right.lift(&h, &g, &error, step)
        }
    }

    fn leaves<'a>(&'a self, all: &mut Vec<&'a [BigInt]>) {
        match &self.halves {
            Some(halves) => halves.iter().for_each(|half| half.node.leaves(all)),
            None => all.push(&self.product),
        }
    }
}

impl Half {
    /// `error` is what the product of `own` and `other` lacks, over the old power.
    fn lift(&mut self, own: &[BigInt], other: &[BigInt], error: &[BigInt], step: Step) -> Result<()> {
        let remainders = step.old.by(own, own.len().max(other.len()) - 1)?;
        if step.inverses_lag {
            let unit = remainders.mul(&self.inverse, &remainders.of(other)?)?;
            let mut correction: Poly = unit.into_iter().map(|c| -c).collect();
            correction[0] += 2;
            self.inverse = remainders.mul(&self.inverse, &correction)?;
        }
        let change = remainders.mul(&remainders.of(error)?, &self.inverse)?;
        let lift = |(c, change): (&BigInt, &BigInt)| {
            c + long::mul(&step.gained.modulus.reduce(change), step.old.modulus.value())
        };
        let mut lifted = step.old.map(own.iter().zip(&change), lift)?;
        lifted.push(1.into());
        self.node.lift(lifted, step)
    }
}

/// The monic factors of a polynomial modulo a power of a prime.
pub(super) struct Lifted<'a> {
    f: &'a [BigInt],
    root: Node,
    prime: u64,
    exponent: u64,
    modulus: Divisor,
    /// One over the leading coefficient.
    scale: BigInt,
    stop: Stop<'a>,
}

impl<'a> Lifted<'a> {
    pub(super) fn new(ring: &DenseRing, f: &'a [BigInt], factors: &[Vec<Elem>], stop: Stop<'a>) -> Result<Self> {
        let (field, prime) = (ring.field(), ring.field().modulus());
        let scale = field.to_u64(field.inv(field.from_bigint(&f[f.len() - 1])).expect("the degree is kept")).into();
        let root = Node::new(ring, factors, stop)?.0;
        Ok(Self { f, root, prime, exponent: 1, modulus: Divisor::new(prime.into()), scale, stop })
    }

    /// The polynomials modulo the present power.
    pub(super) fn ring(&self) -> Modulo<'_> {
        Modulo { modulus: &self.modulus, stop: self.stop }
    }

    /// The length of the present power.
    pub(super) fn bits(&self) -> u64 {
        self.modulus.value().bits()
    }

    /// Squares the modulus, or nearly, on the shortest way to one of `goal` bits.
    pub(super) fn advance(&mut self, goal: u64) -> Result<()> {
        let mut exponent = (goal as f64 / (self.prime as f64).log2()).ceil() as u64;
        while exponent > 2 * self.exponent {
            exponent = exponent.div_ceil(2);
        }
        let short = u64::from(exponent == 2 * self.exponent - 1 && self.exponent > 1);
        let gained = Divisor::new(self.modulus.value() / self.prime.pow(short as u32));
        let modulus = Divisor::new(long::mul(self.modulus.value(), gained.value()));
        let [old, gained, new] = [&self.modulus, &gained, &modulus].map(|modulus| Modulo { modulus, stop: self.stop });

        let f = new.reduce(self.f)?;
        let correction = modulus.reduce(&(2 - long::mul(&self.scale, &f[f.len() - 1])));
        self.scale = modulus.reduce(&long::mul(&correction, &self.scale));
        let monic = new.mul(&f, std::slice::from_ref(&self.scale))?;
        self.root.lift(monic, Step { old, gained, inverses_lag: self.exponent > 1 })?;
        (self.modulus, self.exponent) = (modulus, 2 * self.exponent - short);
        Ok(())
    }

    /// In the order in which they were given.
    pub(super) fn factors(&self) -> Vec<&[BigInt]> {
        let mut all = Vec::new();
        self.root.leaves(&mut all);
        all
    }
}
