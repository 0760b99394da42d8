//! Norms of univariate polynomials over a number field (Trager, 1976).
//!
//! If the norm of `a(x + s)` is square-free, its factors over the rationals are the norms of the
//! factors of `a(x + s)` over the field, and each gives its own back by a gcd.

use num_bigint::BigInt;
use poly::DenseRing;
use probing::Context;
use radicals::Embeddings;
use rand::Rng;
use zp::{Elem, Field};

/// The number `s`: a small multiple of each generator.
pub(crate) struct Shift(Vec<u64>);

impl Shift {
    /// From a range that grows with each failure.
    pub(crate) fn random(context: &mut Context, generators: usize, failures: u32) -> Self {
        Self((0..generators).map(|_| context.rng.random_range(1..=3 << failures.min(20))).collect())
    }

    /// The length of the sum of the multiples.
    pub(crate) fn bits(&self) -> u64 {
        u64::from((self.0.iter().sum::<u64>() + 1).ilog2()) + 1
    }

    fn value(&self, field: &Field, generators: &[Elem]) -> Elem {
        field.sum_of_products(self.0.len(), |i| (field.from_u64(self.0[i]), generators[i]))
    }

    /// The norm of the shifted polynomial, from its image in each embedding.
    pub(crate) fn norm(
        &self,
        ring: &DenseRing,
        embeddings: &Embeddings,
        images: impl Iterator<Item = Vec<Elem>>,
    ) -> Vec<Elem> {
        images.enumerate().fold(vec![ring.field().one()], |norm, (embedding, image)| {
            ring.mul(&norm, &ring.shift(&image, self.value(ring.field(), embeddings.generators(embedding))))
        })
    }

    /// The factor of an image that has this norm, in the embedding with these generators.
    pub(crate) fn factor(&self, ring: &DenseRing, generators: &[Elem], image: &[Elem], norm: &[BigInt]) -> Vec<Elem> {
        let (field, norm) = (ring.field(), Vec::from_iter(norm.iter().map(|c| ring.field().from_bigint(c))));
        ring.gcd(image, &ring.shift(&norm, field.neg(self.value(field, generators))))
    }
}
