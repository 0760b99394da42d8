//! What a lift is given.

use blackbox::{Cost, Prepared};
use poly::{DenseRing, Layout};
use probing::Peers;
use vandermonde::Terms;
use zp::{Elem, Field};

/// How images are lifted. Both ways give the same factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// On values, with degree pruning and waves, and without steps that add nothing.
    #[default]
    Fastest,
    /// As published: whole bivariate images, every monomial an unknown, a step for every variable.
    Published,
}

/// A box whose factors are to be lifted. Start from [`Problem::new`] and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The box, which no variable may divide. The prime must exceed twice each degree, plus one.
    pub source: &'a dyn Prepared,
    /// Its exact degree in each variable.
    pub degrees: &'a [u32],
    /// The variable of the image.
    pub main: usize,
    /// How images are lifted.
    pub method: Method,
    /// What its values cost: [`blackbox::BlackBox::cost`].
    pub cost: Option<Cost>,
    /// Bounds on the degrees of its square-free part, for the failure bounds in the report.
    pub square_free: &'a [u32],
    /// Its monomials, if it is expanded.
    pub terms: Option<Terms<'a>>,
    /// Each factor's monomials, packed by [`Problem::layout`], if another prime has found them.
    pub supports: Option<&'a [Vec<u64>]>,
    /// Processes that may hold large factors between them; see [`crate::state::Lifting::in_shares`].
    pub peers: Peers<'a>,
}

impl<'a> Problem<'a> {
    /// A box of which nothing is known but its degrees.
    pub fn new(source: &'a dyn Prepared, degrees: &'a [u32], main: usize) -> Self {
        let (method, peers) = (Method::default(), Peers::ALONE);
        Self { source, degrees, main, method, cost: None, square_free: degrees, terms: None, supports: None, peers }
    }

    /// How the monomials of the partial factors are packed.
    pub fn layout(&self) -> Layout {
        Layout::new(self.degrees)
    }

    pub(crate) fn ring(&self) -> &'a DenseRing {
        self.source.ring()
    }

    pub(crate) fn field(&self) -> &'a Field {
        self.ring().field()
    }

    pub(crate) fn is_published(&self) -> bool {
        self.method == Method::Published
    }

    /// The degree in the main variable of the box over factors with these degrees and multiplicities.
    pub(crate) fn cofactor(&self, factors: impl Iterator<Item = (usize, u64)>) -> usize {
        let accounted: usize = factors.map(|(degree, multiplicity)| degree * multiplicity as usize).sum();
        (self.degrees[self.main] as usize).checked_sub(accounted).expect("the factors fit the degree of the box")
    }
}

/// Factors of the box on one line. Start from [`Image::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image {
    /// The nonzero value of each variable; that of the main one is ignored.
    pub point: Vec<Elem>,
    /// Coprime images of factors of the box, with their multiplicities. Each has its factor's degree
    /// in the main variable and a nonzero constant term, which comes first. With
    /// [`Method::Fastest`] they need not be all: the rest is carried along as an unknown cofactor.
    pub factors: Vec<(Vec<Elem>, u64)>,
    /// The variables to lift. By default all others that occur, by falling degree: the late steps
    /// have the most images, so they get the shortest lines.
    pub order: Option<Vec<usize>>,
    /// A variable that is not lifted, since the box is known to be homogeneous.
    pub homogeneous_in: Option<usize>,
}

impl Image {
    /// These factors at this point.
    pub fn new(point: Vec<Elem>, factors: Vec<(Vec<Elem>, u64)>) -> Self {
        Self { point, factors, order: None, homogeneous_in: None }
    }

    pub(crate) fn order(&self, problem: &Problem) -> Vec<usize> {
        self.order.clone().unwrap_or_else(|| {
            let lifted = |&v: &usize| v != problem.main && Some(v) != self.homogeneous_in && problem.degrees[v] > 0;
            let mut order: Vec<usize> = (0..problem.degrees.len()).filter(lifted).collect();
            order.sort_by_key(|&v| std::cmp::Reverse(problem.degrees[v]));
            order
        })
    }
}
