//! `zp`.

use crate::support::{PRIME, elem, elems, field, implement, rng};
use num_bigint::BigInt;
use std::{error::Error, fmt::Debug, hash::Hash};
use zp::lanes::{Constant, Kernel, Lanes, MAX_BITS, MAX_WIDTH};
use zp::{Crt, Elem, Field, ModulusError};

pub fn check() {
    implement!(Elem => Copy + Debug + Default + Ord + Hash + bytemuck::Pod + Send + Sync);
    implement!(Field => Copy + Debug + PartialEq + Send + Sync);
    implement!(ModulusError => Copy + Eq + Error + Send + Sync);
    implement!(Crt => Clone + Debug + Eq + Send + Sync);
    implement!(Constant => Copy + Debug + Default + Send + Sync);
    scalars();
    slices();
    primes();
    lanes();
    reconstruction();
}

fn scalars() {
    let (f, [a, b]) = (field(), [6, -4].map(elem));
    assert_eq!(Field::new(15), Err(ModulusError(15)));
    assert_eq!((f.modulus(), f.to_u64(b), f.to_i64(b)), (PRIME, PRIME - 4, -4));
    assert_eq!([f.from_u64(PRIME + 6), f.from_bigint(&BigInt::from(-4))], [a, b]);
    assert!(Elem::ZERO.is_zero() && !f.one().is_zero());
    assert_eq!(u128::from(bytemuck::cast::<Elem, u64>(f.one())), (1 << 64) % u128::from(PRIME));
    let results = [f.add(a, b), f.sub(a, b), f.neg(a), f.mul(a, b), f.mul_add(a, b, a), f.pow(b, 3)];
    assert_eq!(results, [2, 10, -6, -24, -18, -64].map(elem));
    assert_eq!((f.inv(Elem::ZERO), f.div(elem(-24), a), f.mul(a, f.inv(a).unwrap())), (None, Some(b), f.one()));
    assert_eq!(Vec::from_iter(field().powers(a).take(3)), elems(&[1, 6, 36]));
    assert_eq!((f.two_adicity(), f.root_of_unity(1), f.root_of_unity(24)), (23, Some(elem(-1)), None));
    assert!(f.to_u64(f.random(&mut rng())) < PRIME && !f.random_nonzero(&mut rng()).is_zero());
}

fn slices() {
    let (f, a, mut b) = (field(), elems(&[1, 2]), elems(&[3, 4]));
    assert_eq!([f.dot(&a, &b), f.sum_of_products(2, |i| (a[i], b[i]))], [elem(11); 2]);
    f.add_multiple(&mut b, elem(2), &a);
    f.scale(&mut b, elem(-1));
    assert_eq!(b, elems(&[-5, -8]));
    assert_eq!(f.invert_all(&mut b, &mut Vec::new()), Some(()));
    assert_eq!(f.mul(b[1], elem(-8)), f.one());
}

fn primes() {
    assert!(zp::prime::is_prime(PRIME) && !zp::prime::is_prime(561));
    let p = zp::prime::random(&mut rng(), MAX_BITS, 20).modulus();
    assert_eq!((p.ilog2() + 1, p % (1 << 20)), (MAX_BITS, 1));
}

/// Each operation of the lanes, on 6 and 2.
struct Operations;

impl Kernel for Operations {
    type Output = Vec<Elem>;

    fn run<L: Lanes>(self, lanes: L) -> Vec<Elem> {
        assert_eq!((lanes.field().modulus(), MAX_WIDTH % L::WIDTH), (PRIME, 0));
        let (a, b): (L::V, L::V) = (lanes.load(&[elem(6)]), lanes.broadcast(lanes.constant(elem(2))));
        let (mut square, mut inverses) = (vec![lanes.splat(elem(9)); L::WIDTH], [b]);
        lanes.transpose(&mut square);
        lanes.invert_all(&mut inverses, &mut Vec::new()).unwrap();
        let results = [
            lanes.add(a, b),
            lanes.sub(a, b),
            lanes.neg(a),
            lanes.reduce(lanes.lazy_sub(lanes.lazy_add(a, a), b)),
            lanes.dot(lanes.zero(), 2, |_| (a, b)),
            lanes.mul(a, lanes.inv(b).unwrap()),
            lanes.mul(a, inverses[0]),
            square[0],
        ];
        let first_lane = |v| {
            let mut lane = [Elem::ZERO];
            lanes.store(v, &mut lane);
            lane[0]
        };
        results.map(first_lane).into()
    }
}

fn lanes() {
    for f in [field(), field().without_vectors(), field().for_count(1)] {
        assert_eq!(f.run(Operations), elems(&[8, 4, -6, 10, 24, 3, 3, 9]));
    }
    assert_eq!(field().without_vectors().width(), 1);
}

fn reconstruction() {
    let mut crt = Crt::new(1);
    for f in [101, 103].map(|p| Field::new(p).unwrap()) {
        assert!(crt.push(&f, &[f.from_i64(-5000)]));
    }
    assert_eq!((crt.modulus(), crt.values()), (&10_403.into(), &[(-5000).into()][..]));
    let (third, modulus) = (BigInt::from(field().to_u64(field().div(elem(2), elem(3)).unwrap())), PRIME.into());
    assert_eq!(zp::reconstruct(&third, &modulus, 8), Some((2.into(), 3.into())));
    assert_eq!(zp::reconstruct_vector(&[third, 5.into()], &modulus, 8), Some((vec![2.into(), 15.into()], 3.into())));
}
