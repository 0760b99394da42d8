//! The square-free decomposition over Z, from those modulo primes.

use crate::integer::{self, Poly};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::{Crt, Field};

/// The coprime square-free parts of a primitive polynomial, with their multiplicities.
pub(crate) fn decompose(f: Poly) -> Vec<(Poly, u32)> {
    if f.len() <= 2 {
        return if f.len() == 2 { vec![(f, 1)] } else { Vec::new() };
    }
    // The parts' degrees and multiplicities modulo the luckiest primes so far, and their coefficients.
    let (mut pattern, mut crt, mut next_try) = (Vec::<(usize, u32)>::new(), Crt::new(0), 0);
    let size = |pattern: &[(usize, u32)]| pattern.iter().map(|(degree, _)| degree).sum::<usize>();
    for field in (1..1u64 << 29).rev().filter_map(|c| Field::new((c << 20) + 1).ok()) {
        let image = integer::image(&field, &f);
        if image.len() < f.len() {
            continue;
        }
        let parts = DenseRing::new(field).square_free(&image);
        let found: Vec<_> = parts.iter().map(|(part, multiplicity)| (part.len() - 1, *multiplicity)).collect();
        if size(&found) + 1 == f.len() {
            return vec![(f, 1)];
        } else if size(&found) > size(&pattern) {
            (crt, next_try) = (Crt::new(size(&found)), 0);
            pattern = found;
        } else if found != pattern {
            continue;
        }
        crt.push(&field, &parts.iter().flat_map(|(part, _)| &part[..part.len() - 1]).copied().collect::<Vec<_>>());
        if crt.modulus().bits() < next_try {
            continue;
        }
        next_try = crt.modulus().bits() * 5 / 4;
        let Some((numerators, denominator)) = zp::reconstruct_vector(crt.values(), crt.modulus(), 12) else { continue };
        let mut numerators = numerators.into_iter();
        let mut part =
            |degree| integer::primitive(numerators.by_ref().take(degree).chain([denominator.clone()]).collect()).1;
        let parts: Vec<(Poly, u32)> =
            pattern.iter().map(|&(degree, multiplicity)| (part(degree), multiplicity)).collect();
        // They are square-free and coprime because their images are.
        let mut divisors = parts.iter().flat_map(|(part, multiplicity)| (0..*multiplicity).map(move |_| part));
        if divisors
            .try_fold(f.clone(), |rest, part| integer::divide(&rest, part))
            .is_some_and(|rest| rest == [BigInt::from(1)])
        {
            return parts;
        }
    }
    unreachable!("a polynomial that fits in memory has a lucky prime among these")
}
