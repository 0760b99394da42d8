//! `vandermonde`.

use crate::support::{elem, elems, field, implement, point, ring, second};
use std::fmt::Debug;
use vandermonde::{Error, Interpolator, Sequence, Solver, System, Terms};

pub fn check() {
    implement!(Error => Copy + Eq + std::error::Error + Send + Sync);
    implement!(Solver => Copy + Debug + Default + Eq);
    implement!(Sequence => Clone + Debug + Eq + Send + Sync);
    implement!(Terms => Copy + Send + Sync);
    implement!(System, Interpolator => Send + Sync);
    systems();
    sequences();
    interpolation();
}

fn systems() {
    let (ring, nodes, coefficients) = (ring(), elems(&[2, 3]), elems(&[1, 10]));
    let values = vandermonde::evaluate(&ring, &nodes, &coefficients, 3);
    assert_eq!(values, elems(&[11, 32, 94]));
    for solver in [Solver::Auto, Solver::Quadratic, Solver::Fast] {
        let system = System::new(&ring, &nodes, solver).unwrap();
        assert_eq!(system.solve(&values).as_ref(), Ok(&coefficients));
        assert_eq!(system.extend(&values[..2], 1), Ok(elems(&[94])));
        assert_eq!(system.solve(&values[..1]), Err(Error::TooFewValues));
        assert_eq!(system.solve(&elems(&[11, 32, 0])), Err(Error::Inconsistent));
        assert_eq!(System::new(&ring, &elems(&[2, 2]), solver).err(), Some(Error::RepeatedNode));
    }
}

fn sequences() {
    let f = &field();
    let sequence = Sequence::geometric(f, elems(&[1, 7]), elems(&[2, 1]));
    assert_eq!([sequence.start(), sequence.ratio()], [elems(&[1, 7]), elems(&[2, 1])]);
    assert!(sequence.moves(f, 0) && !sequence.moves(f, 1) && !Sequence::constant(f, point()).moves(f, 0));
    let twisted = sequence.twisted(f, 2, vec![0, 1]);
    assert_eq!((twisted.period(), twisted.twist(), twisted.point(f, 3)), (2, &[0, 1][..], elems(&[2, -7])));
    let mut visited = Vec::new();
    twisted.for_each_point(f, 1..3, |point| visited.extend_from_slice(point));
    assert_eq!(visited, elems(&[1, -7, 2, 7]));
}

fn interpolation() {
    let (ring, f) = (ring(), second().reduce(&field()));
    let terms = Terms { layout: f.layout(), monomials: f.monomials() };
    assert_eq!(terms.values(&field(), &point()), elems(&[2, 15, 1]));
    let sequence = Sequence::geometric(&field(), vec![elem(1); 3], point());
    let values = sequence.evaluate(&ring, terms, f.coefficients(), 0..4);
    assert_eq!((sequence.rounds(terms), &values[..2]), (3, &elems(&[2, -11])[..]));
    assert_eq!(sequence.evaluate_cells(&ring, terms, |i| f.coefficients()[i], 1, |_| 0, 0..4), values);
    let interpolator = Interpolator::new(&ring, &sequence, terms, Solver::default()).unwrap();
    assert_eq!(interpolator.solve(&values).unwrap(), f.coefficients());
    assert_eq!(interpolator.extend(&values[..3], 1).unwrap(), values[3..]);
}
