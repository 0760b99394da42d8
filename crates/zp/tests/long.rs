//! Long integers, remaindering and reconstruction, against the plain methods.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Crt, Elem, Field, long};

/// A positive integer of up to `2^log_bits` bits: random, or with long runs of ones and zeros.
fn integer(rng: &mut ChaCha8Rng, log_bits: f64) -> BigInt {
    let bits = rng.random_range(log_bits / 2.0..log_bits).exp2() as usize + 1;
    match rng.random_range(0..6) {
        0 => (BigInt::from(1) << bits) - 1,
        1 => (BigInt::from(1) << bits) + rng.random_range(0..2),
        _ => (BigInt::new(Sign::Plus, (0..bits.div_ceil(32)).map(|_| rng.random()).collect()) >> (bits % 32)) + 1,
    }
}

fn signed(rng: &mut ChaCha8Rng, log_bits: f64) -> BigInt {
    integer(rng, log_bits) * [1, -1][rng.random_range(0..2)]
}

#[test]
fn products_and_quotients_match_the_library() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let (a, b) = (signed(rng, 19.0), signed(rng, 17.0));
        assert_eq!(long::mul(&a, &b), &a * &b);
        assert_eq!(long::mul(&b, &b), &b * &b);
        for a in [&a * &b, &a * &b - 1, a] {
            assert_eq!(long::div_rem(&a, &b), a.div_rem(&b));
            let (divisor, rest) = (long::Divisor::new(b.abs()), a.mod_floor(&b.abs()));
            assert_eq!(divisor.reduce(&a), rest);
            assert_eq!(divisor.symmetric(&a), if &rest * 2 > b.abs() { rest - b.abs() } else { rest });
        }
    }
}

/// Two coprime numbers whose continued fraction has mostly small terms and a few long ones.
fn continued_fraction(rng: &mut ChaCha8Rng, terms: usize) -> (BigInt, BigInt) {
    (0..terms).fold((1.into(), BigInt::ZERO), |(a, b), _| {
        let quotient = if rng.random_ratio(1, 300) { integer(rng, 10.0) } else { rng.random_range(1..4).into() };
        (quotient * &a + b, a)
    })
}

#[test]
fn gcds_match_the_library() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for round in 0..120 {
        let log_bits = [6.0, 9.0, 14.5][round % 3];
        let common = integer(rng, log_bits);
        let (a, b) = (signed(rng, log_bits) * &common, signed(rng, log_bits) * &common);
        assert_eq!(long::gcd(&a, &b), a.gcd(&b));
        assert_eq!(long::gcd(&BigInt::ZERO, &b), b.abs());
        let (a, b) = continued_fraction(rng, 50 * round);
        assert_eq!(long::gcd(&(a * &common), &(b * &common)), common);
    }
}

fn reconstruct_slowly(residue: &BigInt, modulus: &BigInt, margin: u32) -> Option<(BigInt, BigInt)> {
    let (mut a, mut b, mut s, mut t) = (modulus.clone(), residue.clone(), BigInt::ZERO, BigInt::from(1));
    let (mut best, mut to_beat) = (None, u64::from(margin));
    while !b.is_zero() {
        if a.bits() - b.bits() >= to_beat {
            (best, to_beat) = (Some((&b * t.signum(), t.abs())), a.bits() - b.bits() + 1);
        }
        let (quotient, remainder) = a.div_rem(&b);
        (a, b, s, t) = (b, remainder, t.clone(), s - quotient * t);
    }
    best
}

#[test]
fn reconstruction_finds_the_largest_quotient() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for round in 0..300 {
        let terms = 2 + if round % 10 == 0 { 30 * round } else { round };
        let ((modulus, residue), margin) = (continued_fraction(rng, terms), [0, 1, 2, 3, 12, 70, 400][round % 7]);
        assert_eq!(zp::reconstruct(&residue, &modulus, margin), reconstruct_slowly(&residue, &modulus, margin));
    }
}

#[test]
fn many_primes_at_once_match_one_at_a_time() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let primes = (3..200).chain((1 << 62)..).filter_map(|p| Field::new(p).ok());
    let fields: Vec<Field> = primes.take(2600).collect();
    let images: Vec<(Field, Vec<Elem>)> =
        fields.iter().map(|field| (*field, vec![field.random(rng), field.from_i64(-7), Elem::ZERO])).collect();
    let (mut together, mut apart) = (Crt::new(3), Crt::new(3));
    for range in [0..0, 0..20, 20..23, 23..1500, 1500..2600] {
        together.push_all(&images[range.clone()]);
        images[range].iter().for_each(|(field, residues)| _ = apart.push(field, residues));
        assert_eq!(together, apart);
    }
    let expected: Vec<Elem> = images.iter().map(|(_, residues)| residues[0]).collect();
    assert_eq!(zp::reduce_all(&together.values()[0], &fields), expected);
    for field in &fields[..60] {
        let value = signed(rng, 15.0);
        assert_eq!(BigInt::from(field.to_u64(field.from_bigint(&value))), value.mod_floor(&field.modulus().into()));
    }
}

#[test]
fn long_euclidean_algorithms_can_be_stopped() {
    let (a, b) = continued_fraction(&mut ChaCha8Rng::seed_from_u64(5), 8000);
    assert_eq!(long::gcd_until(&a, &b, &|| true), None);
    assert_eq!(zp::reconstruct_until(&b, &a, 12, &|| true), None);
}
