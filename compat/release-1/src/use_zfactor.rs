//! `zfactor`.

use crate::support::{elems, implement, ring};
use num_bigint::BigInt;
use zfactor::Factorization;

pub fn check() {
    implement!(Factorization => Clone + std::fmt::Debug + Eq + Send + Sync);
    let big = |numbers: &[i64]| Vec::from_iter(numbers.iter().map(|&n| BigInt::from(n)));
    // -2 (x + 1)^2 (x^2 + 1).
    let Factorization { content, factors, .. } = zfactor::factor(&big(&[-2, -4, -4, -4, -2]));
    assert_eq!((content, factors), (BigInt::from(-2), vec![(big(&[1, 1]), 2u32), (big(&[1, 0, 1]), 1)]));
    assert_eq!(zfactor::factor_mod(&ring(), &elems(&[3, 6, 3])), [(elems(&[1, 1]), 2u32)]);
}
