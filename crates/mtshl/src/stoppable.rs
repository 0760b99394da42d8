//! Products of sparse polynomials, in pieces between which the caller may stop.

use crate::Error;
use crate::stop::Stop;
use poly::{Ring, Sparse};

/// The most products of two terms in one piece: about 0.1 s.
const PIECE: usize = 1 << 21;

/// `a * b`.
pub(crate) fn mul<R: Ring>(
    a: &Sparse<R::Value>,
    b: &Sparse<R::Value>,
    ring: &R,
    stop: &Stop,
) -> Result<Sparse<R::Value>, Error> {
    stop.check()?;
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() < 2 || short.len() * long.len() <= PIECE {
        return Ok(a.mul(b, ring));
    }
    let (half, words) = (long.len() / 2, long.layout().words());
    let [first, second] = [0..half, half..long.len()].map(|terms| {
        let monomials = long.monomials()[terms.start * words..terms.end * words].to_vec();
        Sparse::from_packed(long.layout(), monomials, long.coefficients()[terms].to_vec(), ring)
    });
    Ok(mul(short, &first, ring, stop)?.add(&mul(short, &second, ring, stop)?, ring))
}

/// The product of the factors, in this many variables.
pub(crate) fn product<'a, R: Ring<Value: 'a>>(
    variables: usize,
    factors: impl IntoIterator<Item = &'a Sparse<R::Value>>,
    ring: &R,
    stop: &Stop,
) -> Result<Sparse<R::Value>, Error> {
    factors.into_iter().try_fold(Sparse::term(variables, &[], ring.unit()), |product, f| mul(&product, f, ring, stop))
}

#[test]
fn a_product_in_pieces_is_the_whole_product() {
    let field = zp::Field::new(101).unwrap();
    let terms = |count: u32| (0..count).map(|i| ([i % 50, i / 50], field.from_u64(u64::from(i * i % 100 + 1))));
    let [a, b] = [1500, 1600].map(|count| Sparse::from_terms(2, terms(count), &field));
    assert_eq!(mul(&a, &b, &field, &Stop::never()), Ok(a.mul(&b, &field)));
}
