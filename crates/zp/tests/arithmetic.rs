//! The field, its kernels and reconstruction, against plain integer arithmetic.

use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::lanes::{Kernel, Lanes};
use zp::{Crt, Elem, Field, prime};

const PRIMES: [u64; 7] = [3, 101, 65537, (1 << 31) - 1, (1 << 49) - 81, (1 << 62) - 57, (1 << 63) - 25];

/// Random residues, half of them at the ends of the signed and unsigned ranges.
fn residues(field: &Field, rng: &mut ChaCha8Rng, len: usize) -> Vec<Elem> {
    let p = field.modulus();
    let edges = [1, p - 1, p / 2, p / 2 + 1];
    let mut draw = || if rng.random() { edges[rng.random_range(0..4)] } else { rng.random_range(1..p) };
    (0..len).map(|_| field.from_u64(draw())).collect()
}

/// Lane by lane: the dot product of rows, divided by the first row of `a`, minus the first of `b`.
struct Mixed<'a>(&'a [Elem], &'a [Elem]);

impl Kernel for Mixed<'_> {
    type Output = [Elem; 8];
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> [Elem; 8] {
        let mut out = [Elem::ZERO; 8];
        for lane in (0..8).step_by(L::WIDTH) {
            let row = |i: usize| (lanes.load(&self.0[8 * i + lane..]), lanes.load(&self.1[8 * i + lane..]));
            let sum = lanes.dot(lanes.zero(), self.0.len() / 8, row);
            let mut divisor = [row(0).0];
            lanes.invert_all(&mut divisor, &mut Vec::new()).unwrap();
            lanes.store(lanes.sub(lanes.mul(sum, divisor[0]), row(0).1), &mut out[lane..]);
        }
        out
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn operations_match_wide_integers(a: u64, b: u64) {
        for p in PRIMES {
            let field = Field::new(p).unwrap();
            let (x, y) = (field.from_u64(a), field.from_u64(b));
            let (a, b, p) = (u128::from(a % p), u128::from(b % p), u128::from(p));
            let plain = |e| u128::from(field.to_u64(e));
            prop_assert_eq!(plain(field.add(x, y)), (a + b) % p);
            prop_assert_eq!(plain(field.sub(x, y)), (a + p - b) % p);
            prop_assert_eq!(plain(field.mul(x, y)), a * b % p);
            prop_assert_eq!(field.inv(x), (a != 0).then(|| field.pow(x, p as u64 - 2)));
            prop_assert_eq!(field.from_bigint(&(BigInt::from(a) * -BigInt::from(b))), field.neg(field.mul(x, y)));
        }
    }

    #[test]
    fn kernels_match_one_product_at_a_time(seed: u64, rows in 1usize..60, extreme: bool) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        for p in PRIMES {
            let field = Field::new(p).unwrap();
            let [a, b] = [(); 2].map(|()| {
                if extreme { vec![field.from_u64(p / 2); 8 * rows] } else { residues(&field, rng, 8 * rows) }
            });
            let expected: [Elem; 8] = std::array::from_fn(|lane| {
                let sum = (0..rows).fold(Elem::ZERO, |sum, i| field.mul_add(a[8 * i + lane], b[8 * i + lane], sum));
                field.sub(field.div(sum, a[lane]).unwrap(), b[lane])
            });
            prop_assert_eq!(field.run(Mixed(&a, &b)), expected);
            prop_assert_eq!(field.without_vectors().run(Mixed(&a, &b)), expected);
        }
    }

    #[test]
    fn fractions_come_back_from_their_residues(seed: u64, words in 1usize..12) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut big = || (0..words).fold(BigInt::from(1), |n, _| n * (rng.random::<i32>() | 1));
        let (numerators, denominator) = (vec![big(), big(), 1.into()], big().pow(2));
        let mut crt = Crt::new(3);
        for _ in 0..2 * words + 1 {
            let field = prime::random(rng, 62, 1);
            let divide = |n| field.div(field.from_bigint(n), field.from_bigint(&denominator)).unwrap();
            crt.push(&field, &numerators.iter().map(divide).collect::<Vec<_>>());
        }
        prop_assert_eq!(zp::reconstruct_vector(crt.values(), crt.modulus(), 16), Some((numerators, denominator)));
    }
}

#[test]
fn primality_matches_trial_division() {
    for n in 0..20_000u64 {
        assert_eq!(prime::is_prime(n), n > 1 && (2..=n.isqrt()).all(|d| n % d != 0), "{n}");
    }
    for strong_pseudoprime in [3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051] {
        assert!(Field::new(strong_pseudoprime).is_err());
    }
    assert!(Field::new(2).is_err() && Field::new(u64::MAX - 58).is_err());
}

#[test]
fn random_primes_have_their_roots_of_unity() {
    let field = prime::random(&mut ChaCha8Rng::seed_from_u64(1), 49, 26);
    assert_eq!(field.modulus() >> 48, 1);
    assert_eq!(field.to_i64(field.pow(field.root_of_unity(26).unwrap(), 1 << 25)), -1);
}

#[test]
fn a_zero_spoils_a_batch_inversion_without_damage() {
    let field = Field::new(101).unwrap();
    let mut values = [field.from_u64(2), Elem::ZERO];
    assert_eq!(field.invert_all(&mut values, &mut Vec::new()), None);
    assert_eq!(values[0], field.from_u64(2));
}

/// Doubles a half of the prime this many times without reducing, and squares it.
#[cfg(debug_assertions)]
struct Swollen(u32);

#[cfg(debug_assertions)]
impl Kernel for Swollen {
    type Output = ();
    fn run<L: Lanes>(self, lanes: L) {
        let half = lanes.splat(lanes.field().from_u64(lanes.field().modulus() / 2));
        let sum = (0..self.0).fold(half, |sum, _| lanes.lazy_add(sum, sum));
        lanes.mul(sum, sum);
    }
}

#[test]
#[cfg(debug_assertions)]
fn debug_builds_catch_a_vector_beyond_its_range() {
    let field = Field::new((1 << 49) - 81).unwrap();
    let caught = [1, 3].map(|doublings| std::panic::catch_unwind(|| field.run(Swollen(doublings))).is_err());
    assert_eq!(caught, [false, field.width() > 1]);
}

/// Without this, the comparisons with the scalar twin could pass on ARM without running NEON at all.
#[test]
#[cfg(target_arch = "aarch64")]
fn arm_has_vectors() {
    assert_eq!(Field::new(101).unwrap().width(), 8);
}
