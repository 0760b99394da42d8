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
    /// The index of its first factor.
    first: usize,
    halves: Option<Box<Halves>>,
}

struct Halves {
    /// The one of lower degree, and the other.
    short: Node,
    long: Node,
    /// The inverse of the long one modulo the short one. It lags one step, so the last step skips it.
    inverse: Poly,
}

/// One step, from one power of the prime to another that divides its square.
#[derive(Clone, Copy)]
struct Step<'a> {
    old: Modulo<'a>,
    /// The new power over the old.
    gained: &'a Divisor,
    inverses_lag: bool,
}

impl Node {
    /// The tree over the factors, and their product modulo the prime.
    fn new(ring: &DenseRing, factors: &[Vec<Elem>], first: usize, stop: Stop) -> Result<(Self, Vec<Elem>)> {
        let integers = |f: &[Elem]| f.iter().map(|&c| ring.field().to_u64(c).into()).collect();
        if let [only] = factors {
            return Ok((Self { product: integers(only), first, halves: None }, only.clone()));
        }
        let mut degrees = factors.iter().scan(0, |sum, f| Some(std::mem::replace(sum, *sum + f.len() - 1)));
        let total: usize = factors.iter().map(|f| f.len() - 1).sum();
        let middle = degrees.position(|before| 2 * before >= total).unwrap_or(factors.len() - 1);
        let mut halves = [
            Self::new(ring, &factors[..middle], first, stop)?,
            Self::new(ring, &factors[middle..], first + middle, stop)?,
        ];
        halves.sort_by_key(|(_, product)| product.len());
        let [(short, g), (long, h)] = halves;
        stop.check()?;
        let (inverse, product) =
            (integers(&ring.inverse_mod(&h, &g).expect("the factors are coprime")), ring.mul(&g, &h));
        let halves = Some(Box::new(Halves { short, long, inverse }));
        Ok((Self { product: integers(&product), first, halves }, product))
    }

    /// Lifts everything below, given this node's product modulo the new power.
    fn lift(&mut self, product: Poly, step: Step) -> Result<()> {
        self.product = product;
        let Some(halves) = &mut self.halves else { return Ok(()) };
        let [g, h] = halves.lifted(&self.product, step)?;
        let Halves { short, long, .. } = &mut **halves;
        if step.old.modulus.value().bits() * g.len() as u64 > PARALLEL_BITS {
            let (short, long) = rayon::join(|| short.lift(g, step), || long.lift(h, step));
            short.and(long)
        } else {
            short.lift(g, step)?;
            long.lift(h, step)
        }
    }

    fn leaves<'a>(&'a self, all: &mut [&'a [BigInt]]) {
        match &self.halves {
            Some(halves) => [&halves.short, &halves.long].iter().for_each(|half| half.leaves(all)),
            None => all[self.first] = &self.product,
        }
    }
}

impl Halves {
    /// The short and the long half of `product` modulo the new power.
    ///
    /// With `g` and `h` the old halves, their changes solve `g_change * h + h_change * g = error`:
    /// the first modulo `g`, and then the second by a division.
    fn lifted(&mut self, product: &[BigInt], step: Step) -> Result<[Poly; 2]> {
        let (ring, g, h) = (step.old, &self.short.product, &self.long.product);
        // All are monic, so only the lower coefficients count.
        let lower = product[..product.len() - 1].iter().zip(mul(g, h, ring.stop)?);
        let mut error = ring.map(lower, |(new, old)| ring.modulus.div_floor(&(new - old)).0)?;
        let by_g = ring.by(g, h.len() - 1)?;
        if step.inverses_lag {
            let unit = by_g.mul(&self.inverse, &by_g.remainder(h)?)?;
            let mut correction: Poly = unit.into_iter().map(|c| -c).collect();
            correction[0] += 2;
            self.inverse = by_g.mul(&self.inverse, &correction)?;
        }
        let g_change = by_g.mul(&by_g.remainder(&error)?, &self.inverse)?;
        error.iter_mut().zip(mul(&g_change, h, ring.stop)?).for_each(|(c, known)| *c -= known);
        Ok([step.apply(g, &g_change)?, step.apply(h, &by_g.quotient(&error)?)?])
    }
}

impl Step<'_> {
    /// A monic polynomial plus the old power times the change of its lower coefficients.
    fn apply(self, f: &[BigInt], change: &[BigInt]) -> Result<Poly> {
        let lift = |(c, change): (&BigInt, _)| c + long::mul(&self.gained.reduce(change), self.old.modulus.value());
        let mut lifted = self.old.map(f.iter().zip(change), lift)?;
        lifted.push(1.into());
        Ok(lifted)
    }
}

/// The monic factors of a polynomial modulo a power of a prime.
pub(super) struct Lifted<'a> {
    f: &'a [BigInt],
    root: Node,
    count: usize,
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
        let root = Node::new(ring, factors, 0, stop)?.0;
        Ok(Self { f, root, count: factors.len(), prime, exponent: 1, modulus: Divisor::new(prime.into()), scale, stop })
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
        let [old, new] = [&self.modulus, &modulus].map(|modulus| Modulo { modulus, stop: self.stop });

        let f = new.reduce(self.f)?;
        let correction = modulus.reduce(&(2 - long::mul(&self.scale, &f[f.len() - 1])));
        self.scale = modulus.reduce(&long::mul(&correction, &self.scale));
        let monic = new.mul(&f, std::slice::from_ref(&self.scale))?;
        self.root.lift(monic, Step { old, gained: &gained, inverses_lag: self.exponent > 1 })?;
        (self.modulus, self.exponent) = (modulus, 2 * self.exponent - short);
        Ok(())
    }

    /// In the order in which they were given.
    pub(super) fn factors(&self) -> Vec<&[BigInt]> {
        let mut all = vec![&[][..]; self.count];
        self.root.leaves(&mut all);
        all
    }
}
