//! `blackbox`.

use crate::support::{both, elem, elems, field, first, implement, point, ring, second};
use blackbox::{BlackBox, Bounds, Cost, Determinant, Error, Expr, Expression, Images, Matrix, Piece, Prepared};
use blackbox::{Product, Quotient, Split, Sweep, Taylor, Undefined};
use num_rational::BigRational;
use poly::{DenseRing, Int, Sparse};
use std::fmt::Debug;
use std::ops::Range;
use vandermonde::Sequence;
use zp::{Elem, Field};

pub fn check() {
    implement!(Error, Undefined => Copy + Eq + std::error::Error + Send + Sync);
    implement!(Bounds, Expr, Matrix => Clone + Debug + Eq + Send + Sync);
    implement!(Cost => Copy + Debug + PartialEq);
    implement!(Taylor => Copy + Debug);
    implement!(Sweep => Clone + Debug + Send + Sync);
    implement!(Sparse<Int>, Determinant, Expression, Product, Quotient, &dyn BlackBox, Box<dyn BlackBox> => BlackBox);
    defaults();
    overrides();
    built_in_boxes();
    errors();
}

/// [`both`], with only the required methods.
pub struct Least;

impl BlackBox for Least {
    fn variables(&self) -> usize {
        3
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        Some(both().evaluate(field, point))
    }
}

/// A polynomial, with every method.
pub struct Most(pub Sparse<Int>);

impl BlackBox for Most {
    fn variables(&self) -> usize {
        3
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        Some(self.0.evaluate(field, point))
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(Ready(&self.0, ring))
    }

    fn split(&self) -> Option<Split<'_>> {
        let piece = Piece { part: Box::new(&self.0), variables: vec![0, 1, 2], multiplicity: 1 };
        Some(Split { constant: BigRational::from_integer(1.into()), pieces: vec![piece] })
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(Bounds { degrees: self.0.degrees().into_iter().map(u64::from).collect(), norm_bits: self.0.norm_bits() })
    }

    fn least_terms(&self) -> u64 {
        1
    }

    fn cost(&self) -> Option<Cost> {
        Some(Cost { probe: 10.0, round: 0.0 })
    }

    fn polynomial(&self) -> Option<&Sparse<Int>> {
        Some(&self.0)
    }

    fn failure(&self) -> Option<String> {
        None
    }
}

struct Ready<'a>(&'a Sparse<Int>, &'a DenseRing);

impl Prepared for Ready<'_> {
    fn ring(&self) -> &DenseRing {
        self.1
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        out.iter_mut().zip(points.chunks(3)).for_each(|(value, point)| *value = self.0.evaluate(self.1.field(), point));
        Ok(())
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        Box::new(Grid(self, sweep.clone(), ys.to_vec()))
    }
}

struct Grid<'a>(&'a Ready<'a>, Sweep, Vec<Elem>);

impl Images for Grid<'_> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let Self(source, Sweep { x, y, points, images: _ }, ys) = self;
        for (index, value) in out.chunks_mut(1).enumerate() {
            let (line, image) = (index / images.len(), images.start + index % images.len());
            let mut point = points.point(source.ring().field(), image);
            (point[*x], point[*y]) = (xs[line / len], ys[line % len]);
            source.values(&point, value)?;
        }
        Ok(())
    }
}

/// Asks a box of [`both`] for its values in every way.
fn assert_is_both(source: &dyn BlackBox) {
    assert_eq!((source.variables(), source.evaluate(&field(), &point())), (3, Some(elem(-55))));
    let (ring, mut out) = (ring(), [Elem::ZERO; 2]);
    let prepared = source.prepare(&ring);
    prepared.values(&point(), &mut out[..1]).unwrap();
    assert_eq!((out[0], *prepared.ring().field()), (elem(-55), field()));
    assert_eq!(prepared.along(&point(), 2, &elems(&[0, 1])), Ok(elems(&[20, 5])));
    assert_eq!(prepared.line(&point(), 2, 1), Ok(elems(&[20, -15])));

    let sweep = Sweep { x: 0, y: 2, points: Sequence::constant(&field(), elems(&[1, 3, 1])), images: 1 };
    let grid = prepared.grid(&sweep, &elems(&[0, 1]));
    let series = prepared.series(&sweep, Taylor { at: elem(1), degree: 1, probe: elem(7) });
    for (mut images, expected) in [(grid, [20, 5]), (series, [5, -15])] {
        images.advance(0..1);
        images.fill(0..1, &[elem(2)], 2, &mut out).unwrap();
        assert_eq!(out, expected.map(elem));
    }
}

fn defaults() {
    assert_is_both(&Least);
    assert!(Least.split().is_none() && Least.bounds().is_none() && Least.cost().is_none());
    assert_eq!((Least.least_terms(), Least.polynomial(), Least.failure()), (0, None, None));
    let Split { constant, pieces } = Split::of(&Least);
    let [Piece { part, variables, multiplicity }] = &pieces[..] else { panic!("a trivial split has one piece") };
    assert_eq!((constant.to_string(), &variables[..], *multiplicity), ("1".into(), &[0, 1, 2][..], 1));
    assert_is_both(part);
    let nowhere = blackbox::from_fn(1, |_, _| None);
    assert_eq!(nowhere.prepare(&ring()).line(&[elem(1)], 0, 1), Err(Undefined));
}

fn overrides() {
    let boxed: Box<dyn BlackBox> = Box::new(Most(both()));
    assert_is_both(&boxed);
    let (Bounds { degrees, norm_bits }, Cost { probe, round }) = (boxed.bounds().unwrap(), boxed.cost().unwrap());
    assert_eq!((degrees, norm_bits, probe, round), (vec![2, 2, 1], both().norm_bits(), 10.0, 0.0));
    assert_eq!((boxed.least_terms(), boxed.polynomial()), (1, Some(&both())));
}

fn built_in_boxes() {
    let [f, g] = [first(), second()].map(Expr::Polynomial);
    assert_is_both(&both());
    assert_is_both(&blackbox::from_fn(3, |field, point| Least.evaluate(field, point)));
    assert_is_both(&Product::new(3).times(first(), 1).times(second(), 1));
    assert_is_both(&Quotient::new(&Product::new(3).times(Least, 1).times(first(), 2), &[(first(), 2)]));
    let inverse = Expr::Power(Box::new(f.clone()), -1);
    let expr = Expr::Product(vec![f.clone(), f.clone(), inverse, Expr::Sum(vec![g.clone()])]);
    assert_is_both(&Expression::new(3, expr).unwrap());
    let determinant = Determinant::new(3, Matrix { size: 2, entries: vec![(0, 0, f), (1, 1, g)] }).unwrap();
    assert_is_both(&determinant);
    assert_eq!(determinant.split().unwrap().pieces.len(), 2);
}

fn errors() {
    let power = |base, exponent| Expr::Power(Box::new(base), exponent);
    let (f, two) = (Expr::Polynomial(first()), Expr::Polynomial(Sparse::term(3, &[], 2.into())));
    assert_eq!(Expression::new(3, power(Expr::Sum(vec![]), -1)).err(), Some(Error::DivisionByZero));
    assert_eq!(Expression::new(3, power(power(f.clone(), 1 << 40), 1 << 40)).err(), Some(Error::Exponent));
    assert_eq!(Expression::new(3, power(two, 1 << 30)).err(), Some(Error::Constant));
    assert_eq!(Expression::new(2, f.clone()).err(), Some(Error::Variables));
    assert_eq!(Determinant::new(3, Matrix { size: 1, entries: vec![(0, 1, f)] }).err(), Some(Error::Entry(0, 1)));
}
