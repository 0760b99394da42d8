//! Arithmetic that packs sums of monomials into polynomials, and expands nothing else.

use blackbox::Expr;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;
use poly::{Int, Integers, Layout, Sparse};
use std::collections::BTreeMap;

#[derive(Clone)]
pub(super) struct Monomial {
    coefficient: BigRational,
    powers: BTreeMap<usize, u32>,
}

#[derive(Clone)]
pub(super) enum Scalar {
    Monomial(Monomial),
    Tree(Expr),
}

impl Monomial {
    /// Multiplies by another, unless an exponent would overflow.
    fn absorb(&mut self, other: &Self) -> bool {
        let fits = other.powers.iter().all(|(v, &e)| self.powers.get(v).is_none_or(|own| own.checked_add(e).is_some()));
        if fits {
            other.powers.iter().for_each(|(&v, &e)| *self.powers.entry(v).or_default() += e);
            if self.coefficient.is_one() {
                self.coefficient = other.coefficient.clone();
            } else if !other.coefficient.is_one() {
                self.coefficient *= &other.coefficient;
            }
        }
        fits
    }
}

/// The sum, over one denominator.
fn packed(monomials: Vec<Monomial>, variables: usize) -> Expr {
    let fractions = monomials.iter().filter(|m| !m.coefficient.is_integer());
    let scale = fractions.fold(BigInt::one(), |scale, m| scale.lcm(m.coefficient.denom()));
    let layout = Layout::of(variables, monomials.iter().flat_map(|m| &m.powers).map(|(&v, &e)| (v, e)));
    let (mut words, mut coefficients) = (vec![0; monomials.len() * layout.words()], Vec::new());
    for (words, Monomial { coefficient, powers }) in words.chunks_mut(layout.words()).zip(monomials) {
        powers.into_iter().for_each(|(v, e)| layout.slot(v).expect("it occurs").add(words, e));
        coefficients.push(Int::from(coefficient.numer() * (&scale / coefficient.denom())));
    }
    let numerator = Expr::Polynomial(Sparse::from_packed(&layout, words, coefficients, &Integers));
    if scale.is_one() {
        return numerator;
    }
    let denominator = Expr::Polynomial(Sparse::term(variables, &[], scale.into()));
    Expr::Product(vec![numerator, Expr::Power(Box::new(denominator), -1)])
}

impl Scalar {
    pub(super) fn number(coefficient: BigRational) -> Self {
        Self::Monomial(Monomial { coefficient, powers: BTreeMap::new() })
    }

    pub(super) fn variable(v: usize) -> Self {
        Self::Monomial(Monomial { coefficient: BigRational::one(), powers: BTreeMap::from([(v, 1)]) })
    }

    pub(super) fn into_expr(self, variables: usize) -> Expr {
        match self {
            Self::Monomial(monomial) => packed(vec![monomial], variables),
            Self::Tree(expr) => expr,
        }
    }

    pub(super) fn sum(parts: Vec<Self>, variables: usize) -> Self {
        let (mut monomials, mut trees) = (Vec::new(), Vec::new());
        for part in parts {
            match part {
                Self::Monomial(monomial) => monomials.push(monomial),
                Self::Tree(tree) => trees.push(tree),
            }
        }
        if trees.is_empty() {
            return Self::Tree(packed(monomials, variables));
        }
        trees.extend((!monomials.is_empty()).then(|| packed(monomials, variables)));
        Self::Tree(Expr::Sum(trees))
    }

    pub(super) fn product(parts: Vec<Self>, variables: usize) -> Self {
        let (mut all, mut trees) = (Monomial { coefficient: BigRational::one(), powers: BTreeMap::new() }, Vec::new());
        for part in parts {
            if !matches!(&part, Self::Monomial(monomial) if all.absorb(monomial)) {
                trees.push(part.into_expr(variables));
            }
        }
        if trees.is_empty() {
            return Self::Monomial(all);
        }
        trees.extend((!all.coefficient.is_one() || !all.powers.is_empty()).then(|| packed(vec![all], variables)));
        Self::Tree(Expr::Product(trees))
    }

    pub(super) fn power(self, exponent: i64, variables: usize) -> Self {
        if let (Self::Monomial(Monomial { coefficient, powers }), Ok(times @ 1..)) = (&self, u32::try_from(exponent))
            && coefficient.is_one()
            && let Some(powers) = powers.iter().map(|(&v, e)| Some((v, e.checked_mul(times)?))).collect()
        {
            return Self::Monomial(Monomial { coefficient: BigRational::one(), powers });
        }
        Self::Tree(Expr::Power(Box::new(self.into_expr(variables)), exponent))
    }
}
