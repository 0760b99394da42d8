//! The argument of an elementary function, multiplied out.

use crate::request::refusal;
use cmshl::radicals::{Number, Tower};
use cmshl::{BigRational, Error, Expr, NumberField};
use num_traits::Zero;
use std::collections::BTreeMap;
use syntax::{Definition, Program};

const MAX_TERMS: usize = 256;
const MAX_EXPONENT: u64 = 256;
/// Definitions within one another, and those visited in all.
const MAX_VISITS: usize = 512;

/// Variables in rising order, with exponents that are not zero.
pub(crate) type Monomial = Vec<(usize, i32)>;

/// A Laurent polynomial over the field.
#[derive(Clone, Default)]
pub(super) struct Argument {
    pub(super) terms: BTreeMap<Monomial, Number>,
}

fn not_a_combination() -> Error {
    refusal("an angle must be a short sum of monomials, with no call in it and no sum below the line")
}

impl Argument {
    pub(super) fn of(expr: &Expr, program: &Program, field: &NumberField) -> Result<Self, Error> {
        Evaluation { program, field, visits: 0 }.expr(expr)
    }

    fn term(monomial: Monomial, number: Number) -> Self {
        Self::default().plus(monomial, number)
    }

    fn plus(mut self, monomial: Monomial, mut number: Number) -> Self {
        number.iter_mut().zip(self.terms.remove(&monomial).unwrap_or_default()).for_each(|(sum, q)| *sum += q);
        self.terms.extend((!number.iter().all(Zero::is_zero)).then_some((monomial, number)));
        self
    }

    fn add(self, other: Self) -> Result<Self, Error> {
        let sum = other.terms.into_iter().fold(self, |sum, (monomial, number)| sum.plus(monomial, number));
        if sum.terms.len() > MAX_TERMS { Err(not_a_combination()) } else { Ok(sum) }
    }

    fn mul(&self, other: &Self, tower: &Tower) -> Result<Self, Error> {
        let mut product = Self::default();
        for ((a, p), (b, q)) in self.terms.iter().flat_map(|a| other.terms.iter().map(move |b| (a, b))) {
            let mut powers: BTreeMap<usize, i32> = a.iter().copied().collect();
            for &(v, exponent) in b {
                let sum = powers.entry(v).or_default();
                *sum = sum.checked_add(exponent).ok_or_else(not_a_combination)?;
            }
            product =
                product.add(Self::term(powers.into_iter().filter(|&(_, e)| e != 0).collect(), tower.mul(p, q)))?;
        }
        Ok(product)
    }

    fn pow(self, exponent: i64, tower: &Tower) -> Result<Self, Error> {
        let base = match Vec::from_iter(&self.terms)[..] {
            _ if exponent.unsigned_abs() > MAX_EXPONENT => return Err(not_a_combination()),
            _ if exponent >= 0 => self,
            [] => return Err(Error::DivisionByZero),
            [(monomial, number)] => Self::term(
                monomial.iter().map(|&(v, e)| (v, -e)).collect(),
                tower.pow(number, -1).ok_or(Error::DivisionByZero)?,
            ),
            _ => return Err(not_a_combination()),
        };
        (0..exponent.unsigned_abs()).try_fold(Self::number(tower, 1.into()), |power, _| power.mul(&base, tower))
    }

    fn number(tower: &Tower, n: cmshl::BigInt) -> Self {
        Self::term(Monomial::new(), tower.rational(BigRational::from(n)))
    }
}

struct Evaluation<'a> {
    program: &'a Program,
    field: &'a NumberField,
    visits: usize,
}

impl Evaluation<'_> {
    fn expr(&mut self, expr: &Expr) -> Result<Argument, Error> {
        let tower = self.field.tower();
        match expr {
            Expr::Sum(parts) => parts.iter().try_fold(Argument::default(), |sum, part| sum.add(self.expr(part)?)),
            Expr::Product(parts) => {
                parts.iter().try_fold(Argument::number(tower, 1.into()), |all, part| all.mul(&self.expr(part)?, tower))
            }
            Expr::Power(base, exponent) => self.expr(base)?.pow(*exponent, tower),
            Expr::Polynomial(f) => f.terms().try_fold(Argument::default(), |sum, (monomial, coefficient)| {
                let start = Argument::number(tower, coefficient.to_big().into_owned());
                let power =
                    |term: Argument, (v, e): (usize, u32)| term.mul(&self.variable(v)?.pow(e.into(), tower)?, tower);
                sum.add(f.layout().unpack(monomial).filter(|&(_, e)| e > 0).try_fold(start, power)?)
            }),
            _ => Err(not_a_combination()),
        }
    }

    fn variable(&mut self, variable: usize) -> Result<Argument, Error> {
        let tower = self.field.tower();
        let Some(index) = variable.checked_sub(self.program.variables.len()) else {
            return Ok(Argument::term(vec![(variable, 1)], tower.rational(BigRational::from_integer(1.into()))));
        };
        self.visits += 1;
        match &self.program.definitions[index] {
            Definition::Value(expr) if self.visits <= MAX_VISITS => self.expr(expr),
            Definition::Radical(radical) => {
                let (scale, terms) =
                    self.field.value(radical, tower.radicals().len()).expect("the field has all radicals");
                Ok(Argument::term(
                    Monomial::new(),
                    tower.leading_coefficient(&terms).into_iter().map(|q| q * &scale).collect(),
                ))
            }
            _ => Err(not_a_combination()),
        }
    }
}
