//! Small values for the checks.

use poly::{DenseRing, Int, Integers, Sparse};
use rand::{SeedableRng, rngs::StdRng};
use zp::{Elem, Field};

/// `119 * 2^23 + 1`.
pub const PRIME: u64 = 998_244_353;

/// Compiles only if each of the types has all of the traits.
macro_rules! implement {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn has<T: $($bounds)+>() {}
        $(has::<$type>();)+
    }};
}
pub(crate) use implement;

pub fn field() -> Field {
    Field::new(PRIME).unwrap()
}

pub fn ring() -> DenseRing {
    DenseRing::new(field())
}

pub fn rng() -> StdRng {
    StdRng::seed_from_u64(1)
}

pub fn elem(n: i64) -> Elem {
    field().from_i64(n)
}

pub fn elems(numbers: &[i64]) -> Vec<Elem> {
    numbers.iter().copied().map(elem).collect()
}

/// A polynomial in `x`, `y` and `z`, from each term's coefficient and exponents.
pub fn xyz(terms: &[(i64, [u32; 3])]) -> Sparse<Int> {
    Sparse::from_terms(3, terms.iter().map(|&(c, exponents)| (exponents, Int::from(c))), &Integers)
}

/// `x + y`.
pub fn first() -> Sparse<Int> {
    xyz(&[(1, [1, 0, 0]), (1, [0, 1, 0])])
}

/// `x - y*z + 2`.
pub fn second() -> Sparse<Int> {
    xyz(&[(1, [1, 0, 0]), (-1, [0, 1, 1]), (2, [0, 0, 0])])
}

pub fn both() -> Sparse<Int> {
    first().mul(&second(), &Integers)
}

/// Where [`first`] is 5 and [`second`] is -11.
pub fn point() -> Vec<Elem> {
    elems(&[2, 3, 5])
}
