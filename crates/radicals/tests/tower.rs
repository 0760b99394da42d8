//! Exact arithmetic against its images modulo a prime.

use num_bigint::BigInt;
use poly::{Int, Integers, Sparse};
use radicals::{Number, Radical, Tower};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Elem, Field};

/// With the square root of -1, the cube root of 2 and the square root of 5.
fn tower() -> Tower {
    [(-1, 2), (2, 3), (5, 2)].into_iter().fold(Tower::default(), |tower, (radicand, index)| {
        let mut relation = vec![tower.zero(); index as usize];
        relation[0] = tower.rational(BigInt::from(-radicand).into());
        tower.extended(Radical::new(BigInt::from(radicand).into(), index), relation)
    })
}

fn splitting_prime(tower: &Tower, rng: &mut ChaCha8Rng) -> Field {
    std::iter::repeat_with(|| zp::prime::random(rng, 50, 1)).find(|field| tower.embeddings(field).is_some()).unwrap()
}

#[test]
fn products_and_inverses_agree_with_every_embedding() {
    let (tower, rng) = (tower(), &mut ChaCha8Rng::seed_from_u64(1));
    let field = splitting_prime(&tower, rng);
    let embeddings = tower.embeddings(&field).unwrap();
    let images = |number: &Number| {
        let residue =
            |q: &num_rational::BigRational| field.div(field.from_bigint(q.numer()), field.from_bigint(q.denom()));
        let coordinates = Vec::from_iter(number.iter().map(|q| residue(q).unwrap()));
        let images = Vec::from_iter((0..12).map(|embedding| field.dot(&coordinates, embeddings.basis(embedding))));
        assert_eq!(Vec::from_iter(embeddings.coordinates(&images)), coordinates);
        images
    };
    for _ in 0..10 {
        let [a, b] = [(); 2].map(|()| Number::from_iter((0..12).map(|_| BigInt::from(rng.random_range(-9..9)).into())));
        let products = images(&a).into_iter().zip(images(&b)).map(|(x, y)| field.mul(x, y));
        assert_eq!(images(&tower.mul(&a, &b)), Vec::from_iter(products));
        let powers = images(&a).into_iter().map(|x| field.inv(field.mul(x, x)).unwrap());
        assert_eq!(images(&tower.pow(&a, -2).unwrap()), Vec::from_iter(powers));
    }
    assert_eq!(tower.pow(&tower.zero(), -1), None);
}

#[test]
fn a_polynomial_comes_back_from_its_images() {
    let (tower, rng) = (tower(), &mut ChaCha8Rng::seed_from_u64(2));
    let field = splitting_prime(&tower, rng);
    let embeddings = tower.embeddings(&field).unwrap();
    let term = |_| (Vec::from_iter((0..5).map(|_| rng.random_range(0..5u32))), Int::from(rng.random_range(1..99)));
    let f = Sparse::from_terms(5, (0..60).map(term), &Integers);
    let images: Vec<Sparse<Elem>> = (0..12).map(|e| tower.embed(&embeddings, e, &f).unwrap().reduce(&field)).collect();
    let (scale, reduced) = tower.reduce(&f);
    let expected = reduced.scale(&scale.to_integer().into(), &Integers).reduce(&field);
    assert_eq!(tower.gather(&embeddings, &images), Some(expected));
}

#[test]
fn a_prime_that_lacks_a_root_has_no_embeddings() {
    // Modulo 13, -1 is a square but 2 is no cube.
    assert!(tower().embeddings(&Field::new(13).unwrap()).is_none());
}
