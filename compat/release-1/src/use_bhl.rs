//! `bhl`.

use crate::support::{elem, elems, implement, ring};
use bhl::{Error, Lifter};
use poly::Bivariate;

pub fn check() {
    implement!(Error => Copy + Eq + std::error::Error + Send + Sync);
    implement!(Lifter => Send + Sync);
    let ring = ring();
    let mut lifter = Lifter::new(&ring);
    // x^2 - y^2 and x^2 - y, at y = 1.
    let squares = Bivariate::from_rows(vec![elems(&[0, 0, -1]), vec![], elems(&[1])]);
    let parabola = Bivariate::from_rows(vec![elems(&[0, -1]), vec![], elems(&[1])]);
    let factors = [elems(&[-1, 1]), elems(&[1, 1])];
    assert_eq!(lifter.lift(&squares, elem(1), &factors).unwrap()[0].rows(), [elems(&[0, -1]), elems(&[1])]);
    assert_eq!(lifter.lift(&parabola, elem(1), &factors), Err(Error::NoLift));
    assert_eq!(lifter.lift(&squares, elem(2), &factors), Err(Error::Mismatch));
    assert_eq!(lifter.lift(&squares, elem(0), &[elems(&[0, 1]), elems(&[0, 1])]), Err(Error::NotCoprime));
    assert!(!Error::SmallPrime.to_string().is_empty());
}
