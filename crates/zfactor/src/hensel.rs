//! Quadratic Hensel lifting of many factors, down a tree.

use crate::integer::{self, Modulo, Poly};
use num_bigint::BigInt;
use num_integer::Integer;
use poly::DenseRing;
use zp::Elem;

/// Coefficient bits in a node from which its halves are lifted on separate threads.
const PARALLEL_BITS: u64 = 1 << 15;

/// A monic product of modular factors.
struct Node {
    product: Poly,
    /// Its halves, each with the inverse of the other modulo itself.
    halves: Option<Box<[(Node, Poly); 2]>>,
}

impl Node {
    fn new(ring: &DenseRing, factors: &[Vec<Elem>]) -> (Self, Vec<Elem>) {
        let integers = |f: &[Elem]| f.iter().map(|&c| ring.field().to_u64(c).into()).collect();
        if let [only] = factors {
            return (Self { product: integers(only), halves: None }, only.clone());
        }
        let mut degrees = factors.iter().scan(0, |sum, f| Some(std::mem::replace(sum, *sum + f.len() - 1)));
        let total: usize = factors.iter().map(|f| f.len() - 1).sum();
        let middle = degrees.position(|before| 2 * before >= total).unwrap_or(factors.len() - 1);
        let ((left, g), (right, h)) = (Self::new(ring, &factors[..middle]), Self::new(ring, &factors[middle..]));
        let inverse = |of, modulus| integers(&ring.inverse_mod(of, modulus).expect("the factors are coprime"));
        let product = ring.mul(&g, &h);
        (
            Self {
                product: integers(&product),
                halves: Some(Box::new([(left, inverse(&h, &g)), (right, inverse(&g, &h))])),
            },
            product,
        )
    }

    /// From modulo `modulus` to its square. The inverses lag one step, so the last step skips them.
    fn lift(&mut self, product: Poly, modulus: &BigInt, inverses_lag: bool) {
        self.product = product;
        let Some(halves) = &mut self.halves else { return };
        let (ring, old) = (Modulo(modulus), [0, 1].map(|i| halves[i].0.product.clone()));
        let error: Poly = self
            .product
            .iter()
            .zip(integer::mul(&old[0], &old[1]))
            .map(|(f, gh)| ((f - gh) / modulus).mod_floor(modulus))
            .collect();
        let half = |(node, inverse): &mut (Node, Poly), own: &Poly, other: &Poly| {
            if inverses_lag {
                let mut correction: Poly =
                    ring.rem(&integer::mul(inverse, &ring.rem(other, own)), own).iter().map(|c| -c).collect();
                correction[0] += 2;
                *inverse = ring.rem(&integer::mul(inverse, &ring.reduce(&correction)), own);
            }
            let change = ring.rem(&integer::mul(&ring.rem(&error, own), inverse), own);
            let mut lifted = own.clone();
            lifted.iter_mut().zip(change).for_each(|(c, change)| *c += change * modulus);
            node.lift(lifted, modulus, inverses_lag);
        };
        let [left, right] = &mut **halves;
        if modulus.bits() * error.len() as u64 > PARALLEL_BITS {
            rayon::join(|| half(left, &old[0], &old[1]), || half(right, &old[1], &old[0]));
        } else {
            half(left, &old[0], &old[1]);
            half(right, &old[1], &old[0]);
        }
    }

    fn leaves<'a>(&'a self, all: &mut Vec<&'a Poly>) {
        match &self.halves {
            Some(halves) => halves.iter().for_each(|(node, _)| node.leaves(all)),
            None => all.push(&self.product),
        }
    }
}

/// The monic factors of a polynomial modulo a power of a prime.
pub(crate) struct Lifted {
    root: Node,
    pub(crate) modulus: BigInt,
    /// One over the leading coefficient.
    scale: BigInt,
    steps: u32,
}

impl Lifted {
    pub(crate) fn new(ring: &DenseRing, f: &[BigInt], factors: &[Vec<Elem>]) -> Self {
        let field = ring.field();
        let scale = field.to_u64(field.inv(field.from_bigint(&f[f.len() - 1])).expect("the degree is kept")).into();
        Self { root: Node::new(ring, factors).0, modulus: field.modulus().into(), scale, steps: 0 }
    }

    /// Squares the modulus.
    pub(crate) fn double(&mut self, f: &[BigInt]) {
        let square = &self.modulus * &self.modulus;
        let correction: BigInt = 2 - &self.scale * &f[f.len() - 1];
        self.scale = (correction * &self.scale).mod_floor(&square);
        self.root.lift(f.iter().map(|c| (c * &self.scale).mod_floor(&square)).collect(), &self.modulus, self.steps > 0);
        (self.modulus, self.steps) = (square, self.steps + 1);
    }

    pub(crate) fn factors(&self) -> Vec<&Poly> {
        let mut all = Vec::new();
        self.root.leaves(&mut all);
        all
    }
}
