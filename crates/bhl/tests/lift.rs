//! Lifting must undo multiplication.

use bhl::{Error, Lifter};
use poly::{Bivariate, DenseRing};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Elem, Field};

fn random(field: &Field, rng: &mut ChaCha8Rng) -> Bivariate {
    let (x, y, monic) = (rng.random_range(1..6), rng.random_range(1..6), rng.random::<bool>());
    let row = |i| (0..if i == x && monic { 1 } else { y }).map(|_| field.random_nonzero(rng)).collect();
    Bivariate::from_rows((0..=x).map(row).collect())
}

#[test]
fn factors_come_back_from_their_product() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for field in [Field::new((1 << 62) - 57).unwrap(), zp::prime::random(rng, 49, 20)] {
        let ring = DenseRing::new(field);
        let mut lifter = Lifter::new(&ring);
        for round in 0..100 {
            let factors: Vec<Bivariate> = (0..1 + round % 5).map(|_| random(&field, rng)).collect();
            let a = factors[1..].iter().fold(factors[0].clone(), |product, f| product.mul(&ring, f));
            let content = Bivariate::from_rows(vec![vec![field.one(); 3]]);
            let part = a.mul(&ring, &factors[0]).mul(&ring, &content).square_free_part(&ring).unwrap();
            assert_eq!(part.divide(&ring, &a).unwrap().degrees(), Some((0, 0)));
            let alpha = field.random(rng);
            let images: Vec<Vec<Elem>> = factors.iter().map(|f| f.at(&ring, alpha)).collect();
            assert_eq!(lifter.lift(&part, alpha, &images).unwrap(), factors);
        }
    }
}

#[test]
fn each_failure_is_named() {
    let lift = |p: u64, a: &[i64], alpha: u64, factors: &[&[i64]]| {
        let ring = DenseRing::new(Field::new(p).unwrap());
        let dense = |c: &[i64]| c.iter().map(|&c| ring.field().from_i64(c)).collect::<Vec<_>>();
        let factors: Vec<_> = factors.iter().map(|f| dense(f)).collect();
        Lifter::new(&ring)
            .lift(&Bivariate::from_coefficients(2, &dense(a)), ring.field().from_u64(alpha), &factors)
            .err()
    };
    let parabola = [0, -1, 0, 0, 1];
    assert_eq!(lift(101, &parabola, 4, &[&[-2, 1], &[2, 1]]), Some(Error::NoLift));
    assert_eq!(lift(101, &parabola, 0, &[&[0, 1], &[0, 1]]), Some(Error::NotCoprime));
    assert_eq!(lift(101, &parabola, 5, &[&[-2, 1], &[2, 1]]), Some(Error::Mismatch));
    assert_eq!(lift(3, &[0, 1, 0, 0, 0, 0, 0, 0, 1], 1, &[&[1, 0, 0, 0, 1]]), Some(Error::SmallPrime));
}
