//! `poly`.

use crate::support::{both, elem, elems, field, first, implement, point, ring, second, xyz};
use num_bigint::BigInt;
use poly::{Bivariate, DenseRing, Int, Integers, Layout, MonomialMap, Ring, Slot, Sparse, Spectrum};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use zp::{Elem, Field};

pub fn check() {
    implement!(Int, Layout, Slot, Sparse<Int>, Sparse<Elem> => Clone + Debug + Eq + Hash + Send + Sync);
    implement!(Int => Default + Ord + Display);
    implement!(Slot, Integers => Copy + Debug);
    implement!(Bivariate => Clone + Debug + Default + Eq + Send + Sync);
    implement!(Spectrum => Clone + Send + Sync);
    implement!(DenseRing, MonomialMap<Elem> => Send + Sync);
    implement!(Integers, Field => Ring);
    integers();
    layouts();
    terms();
    arithmetic();
    own_ring();
    dense();
    transforms();
    bivariate();
}

fn integers() {
    let (a, b) = (Int::from(12), Int::from(BigInt::from(-8)));
    assert_eq!([&a + &b, &a - &b, &a * &b, -&a, a.gcd(&b)], [4, 20, -96, -12, 4].map(Int::from));
    assert_eq!((a.to_i64(), b.to_big().into_owned(), a.bits()), (Some(12), BigInt::from(-8), 4));
    assert!(Int::ZERO.is_zero() && b.is_negative() && b < Int::ONE);
    assert_eq!((a.divide(&b), a.divide(&4.into()), b.reduce(&field())), (None, Some(3.into()), elem(-8)));
}

fn layouts() {
    let layout = Layout::new(&[3, 0, 2]);
    assert_eq!(layout, Layout::of(3, [(2, 2), (0, 3)]));
    assert_eq!((layout.variables(), layout.words(), layout.slots().len(), layout.slot(1)), (3, 1, 2, None));
    let ([x, z], mut monomial) = ([0, 2].map(|v| layout.slot(v).unwrap()), [0]);
    x.add(&mut monomial, 3);
    z.add(&mut monomial, 1);
    assert_eq!((z.variable(), z.degree(), x.get(&monomial)), (2, 2, 3));
    assert_eq!(MonomialMap::at(&layout, 1, &field(), &point()).value(&field(), &monomial), elem(40));
    let sum = |a: usize, b: usize| a + b;
    assert_eq!(MonomialMap::new(&layout, 1, 0, |v| v + 1, sum).apply(&monomial, sum), 6);
    x.clear(&mut monomial);
    assert_eq!(Vec::from_iter(layout.unpack(&monomial)), [(2, 1)]);
}

fn terms() {
    let f = second();
    assert_eq!(f.to_string(), "x1 - x2*x3 + 2");
    assert_eq!((f.variables(), f.len(), f.is_empty(), f.is_constant()), (3, 3, false, false));
    assert_eq!((f.exponents(1), f.degree(2), f.degrees(), f.total_degrees()), (vec![0, 1, 1], 1, vec![1; 3], (0, 2)));
    assert_eq!((f.terms().len(), f.terms().next_back()), (3, Some((f.monomial(2), &f.coefficients()[2]))));
    assert_eq!(f.monomials_in(f.layout()), f.monomials());
    let (layout, monomials, coefficients) = f.clone().into_parts();
    assert_eq!(Sparse::from_packed(&layout, monomials, coefficients, &Integers), f);
    assert_eq!(f.map(|c| c.reduce(&field())), f.reduce(&field()));
    assert_eq!(f.clone().into_mapped(|c| -c), f.neg(&Integers));
    let term = f.filter_map(|_, c| c.is_negative().then(|| c.clone()));
    assert_eq!(term, Sparse::term(3, &[(1, 1), (2, 1)], Int::from(-1)));
    assert_eq!(term.monomial_content(), [(1, 1), (2, 1)]);
    assert_eq!(term.divide_by_monomial(&[(1, 1)]), f.coefficient_of(1, 1));
    assert_eq!(first().rename(4, |v| v + 2).to_string(), "x3 + x4");
}

fn arithmetic() {
    let (f, g, z) = (first(), second(), &Integers);
    assert_eq!(f.add(&g, z), Sparse::sum(3, [&f, &g], z));
    assert_eq!(f.sub(&f, z), Sparse::zero(3));
    assert_eq!(f.pow(2, z), xyz(&[(1, [2, 0, 0]), (2, [1, 1, 0]), (1, [0, 2, 0])]));
    assert_eq!((both().divide(&f, z), g.divide(&f, z)), (Some(g.clone()), None));
    let scaled = g.scale(&Int::from(-6), z);
    assert!(scaled.content() == Int::from(-6) && scaled.norm_bits() >= 5);
    assert_eq!(scaled.into_primitive(), (Int::from(-6), g.clone()));
    assert_eq!([g.evaluate(&field(), &point()), g.reduce(&field()).evaluate(&field(), &point())], [elem(-11); 2]);
    assert_eq!(g.restrict(&field(), &point(), 1), elems(&[4, -5]));
}

struct Machine;

impl Ring for Machine {
    type Value = i64;

    fn unit(&self) -> i64 {
        1
    }

    fn sum(&self, a: &i64, b: &i64) -> i64 {
        a + b
    }

    fn product(&self, a: &i64, b: &i64) -> i64 {
        a * b
    }

    fn negative(&self, a: &i64) -> i64 {
        -a
    }

    fn divider(&self, divisor: &i64) -> impl Fn(&i64) -> Option<i64> {
        let divisor = *divisor;
        move |a| (a % divisor == 0).then(|| a / divisor)
    }
}

fn own_ring() {
    let f = Sparse::from_terms(1, [([1], 2), ([0], 3)], &Machine);
    assert_eq!(f.pow(2, &Machine).coefficients(), [4, 12, 9]);
    assert_eq!(f.pow(2, &Machine).divide(&f, &Machine), Some(f));
}

fn dense() {
    let (r, a, b, ab) = (ring(), elems(&[1, 1]), elems(&[-2, 1]), elems(&[-2, -1, 1]));
    assert_eq!((*r.field(), poly::trim(elems(&[1, 1, 0]))), (field(), a.clone()));
    assert_eq!([r.add(&a, &b), r.sub(&a, &b)], [elems(&[-1, 2]), elems(&[3])]);
    assert_eq!([r.add_multiple(&a, elem(2), &b), r.mul_series(&a, &b, 2)], [elems(&[-3, 3]), elems(&[-2, -1])]);
    assert_eq!([r.mul(&a, &b), r.from_roots(&elems(&[-1, 2]))], [ab.clone(), ab.clone()]);
    assert_eq!((r.inverse_series(&a, 3), r.divide_series(&ab, &a, 2)), (Some(elems(&[1, -1, 1])), Some(b.clone())));
    assert_eq!(r.div_rem(&ab, &a), (b.clone(), vec![]));
    assert_eq!([r.monic(&elems(&[3, 3])), r.gcd(&ab, &a), r.shift(&b, elem(3))], [&a; 3].map(Vec::clone));
    assert_eq!((r.derivative(&ab), r.evaluate(&ab, elem(4))), (elems(&[-1, 2]), elem(10)));
    assert_eq!(r.inverse_mod(&a, &elems(&[2, 1])), Some(elems(&[-1])));
    assert_eq!(r.square_free(&r.mul(&ab, &a)), [(b, 1), (a.clone(), 2)]);
    assert_eq!(r.pade(&elems(&[1, -1, 1, -1, 1])), Some((elems(&[1]), a)));
    assert_eq!(r.interpolate(elem(2), &elems(&[0, 4, 10])), ab);
    assert_eq!(r.lagrange_basis(&elems(&[0, 1])), Some(vec![elems(&[1, -1]), elems(&[0, 1])]));
}

fn transforms() {
    let (r, mut values) = (ring(), elems(&[5, 3]));
    let size = r.transform_size(3);
    let spectrum = r.transform(&values, size);
    assert_eq!((spectrum.size(), r.convolve(&[[&spectrum; 2]], 0..3)), (size, elems(&[25, 30, 9])));
    r.evaluate_at_roots(&mut values, 2);
    assert_eq!(values, elems(&[8, 2]));
}

fn bivariate() {
    // x + y.
    let (r, f) = (&ring(), Bivariate::from_rows(vec![elems(&[0, 1]), elems(&[1])]));
    assert_eq!(f, Bivariate::from_coefficients(2, &elems(&[0, 1, 1, 0])));
    assert_eq!((f.coefficient(0, 1), f.degrees(), f.at(r, elem(3))), (elem(1), Some((1, 1)), elems(&[3, 1])));
    assert_eq!(f.shift(r, elem(3)).rows()[0], elems(&[3, 1]));
    assert_eq!(f.mul(r, &f).divide(r, &f).as_ref(), Some(&f));
    assert_eq!(f.mul(r, &f).square_free_part(r).unwrap().degrees(), Some((1, 1)));
    assert_eq!(f.mul(r, &Bivariate::from_rows(vec![elems(&[1, 1])])).primitive_part(r), f);
}
