//! The form in which operations take and give boxes.

use super::refusal;
use crate::api::{Error, Factorization, Limit};
use crate::run::{Run, Stop};
use crate::state::Finished;
use blackbox::{BlackBox, Determinant, Expression, Piece, Split};
use composite::Part;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;
use poly::{Int, Sparse};
use probing::{Cause, Report};
use std::sync::{Arc, OnceLock};
use zp::{Elem, Field};

/// The most operations within one another that are too large to expand. Each multiplies the cost of a value.
const MAX_DEPTH: u32 = 8;

/// A box as a product of powers of polynomial boxes. It is cheap to clone, and its clones share
/// whatever is found out about those.
///
/// All operands of one operation have the same variables. One that is eliminated stays among them.
///
/// ```
/// use cmshl::{Operand, Options};
///
/// // x^2 - a^2 and x*b - a, in the variables a, b, x.
/// let f = cmshl::from_fn(3, |f, v| Some(f.sub(f.mul(v[2], v[2]), f.mul(v[0], v[0]))));
/// let g = cmshl::from_fn(3, |f, v| Some(f.sub(f.mul(v[2], v[1]), v[0])));
/// let resultant = Operand::new(&f).resultant(&Operand::new(&g), 2, &Options::default())?;
/// let answer = cmshl::factor(&resultant, &Options::default())?;
/// let factors = Vec::from_iter(answer.factors.iter().map(|f| (f.polynomial.to_string(), f.multiplicity)));
/// assert_eq!(factors, [("x1".into(), 2), ("x2 + 1".into(), 1), ("x2 - 1".into(), 1)]);
/// # Ok::<(), cmshl::Error>(())
/// ```
#[derive(Clone)]
pub struct Operand<'a> {
    pub(super) variables: usize,
    pub(super) powers: Vec<(Arc<Base<'a>>, i64)>,
    /// The box that was split into the powers, if one was. The values come from it, so that they check the split.
    pub(super) original: Option<Arc<dyn BlackBox + 'a>>,
    pub(super) doubt: f64,
    pub(super) probes: u64,
}

/// A polynomial box.
pub(super) struct Base<'a> {
    pub(super) part: Part<'a>,
    /// The unexpanded operations within one another in it.
    pub(super) depth: u32,
    /// Once it has been tried, its factors if those are cheap.
    pub(super) factors: OnceLock<Option<Finished>>,
}

impl<'a> Operand<'a> {
    /// Any box. What it knows of its factors is kept.
    pub fn new(source: &'a dyn BlackBox) -> Self {
        Self::of_split(Arc::new(source), Split::of(source))
    }

    /// A box that it owns, and takes as one polynomial.
    pub fn whole(source: impl BlackBox + 'a) -> Self {
        let (variables, doubt) = (source.variables(), source.doubt());
        Self { doubt, ..Self::one(variables) }.times_part(Part::new(Arc::new(source), (0..variables).collect()), 0, 1)
    }

    /// Values of boxes that the operation which made it has taken.
    pub fn probes(&self) -> u64 {
        self.probes
    }

    fn of_split(original: Arc<dyn BlackBox + 'a>, Split { constant, pieces }: Split<'a>) -> Self {
        let mut all = Self::one(original.variables()).times_number(&constant, 1);
        for Piece { part, variables, multiplicity } in pieces {
            all = all.times_part(Part::new(part.into(), variables), 0, multiplicity);
        }
        Self { doubt: original.doubt(), original: Some(original), ..all }
    }

    pub(super) fn one(variables: usize) -> Self {
        Self { variables, powers: Vec::new(), original: None, doubt: 0.0, probes: 0 }
    }

    /// One, with the doubts of these operands, which must have the same variables, among them `used`.
    pub(super) fn from_all(operands: &[&Operand], used: &[usize]) -> Result<Self, Error> {
        let variables = operands.first().map_or(0, |first| first.variables);
        if operands.iter().any(|operand| operand.variables != variables) {
            return Err(refusal("the boxes have different numbers of variables"));
        } else if used.iter().any(|&v| v >= variables) {
            return Err(refusal("the operation names a variable that the boxes lack"));
        }
        Ok(Self { doubt: operands.iter().map(|operand| operand.doubt).sum(), ..Self::one(variables) })
    }

    /// With the books of a step.
    pub(super) fn after(mut self, report: &Report) -> Self {
        (self.doubt, self.probes) = (self.doubt + report.error_bound, self.probes + report.probes);
        self
    }

    pub(super) fn zero(self) -> Self {
        Self { powers: Vec::new(), ..self }.times_number(&BigRational::default(), 1)
    }

    pub(super) fn times_number(self, number: &BigRational, exponent: i64) -> Self {
        let times = |this: Self, (integer, exponent): (&BigInt, i64)| match integer.is_one() {
            true => this,
            false => this.times_terms(Sparse::term(0, &[], integer.clone().into()), exponent),
        };
        [(number.numer(), exponent), (number.denom(), -exponent)].into_iter().fold(self, times)
    }

    pub(super) fn times_terms(self, terms: Sparse<Int>, exponent: i64) -> Self {
        self.times_part(Part::of_terms(terms), 0, exponent)
    }

    pub(super) fn times_part(self, part: Part<'a>, depth: u32, exponent: i64) -> Self {
        self.times_base(&Arc::new(Base { part, depth, factors: OnceLock::new() }), exponent)
    }

    /// A function of some bases, which is one deeper than they are.
    pub(super) fn times_function(self, part: Part<'a>, of: &[&Base], exponent: i64) -> Result<Self, Error> {
        match of.iter().map(|base| base.depth + 1).max().unwrap_or(0) {
            depth @ ..=MAX_DEPTH => Ok(self.times_part(part, depth, exponent)),
            _ => Err(refusal("calls that are too large to expand are nested deeper than the limit of 8")),
        }
    }

    pub(super) fn times_base(mut self, base: &Arc<Base<'a>>, exponent: i64) -> Self {
        self.powers.extend((exponent != 0).then(|| (base.clone(), exponent)));
        Self { original: None, ..self }
    }

    /// Times a power of the factors of a base.
    pub(super) fn times_factors(self, base: &Base, finished: &Finished, exponent: i64) -> Result<Self, Limit> {
        finished.factors.iter().try_fold(self.times_number(&finished.constant, exponent), |all, (f, e)| {
            let terms = f.clone().rename(all.variables, |v| base.part.variables[v]);
            Ok(all.times_terms(terms, product([*e as i64, exponent])?))
        })
    }

    /// The product of the factors that a run has found, in so many variables.
    pub fn of_factors(variables: usize, answer: Factorization) -> Self {
        let start = Self::one(variables).after(&answer.report).times_number(&answer.content, 1);
        let factors = answer.factors.into_iter().map(|factor| (factor.polynomial, factor.multiplicity));
        factors.chain(answer.unit.map(|unit| (unit, 1))).fold(start, |all, (f, exponent)| all.times_terms(f, exponent))
    }

    /// The products of the powers above and below the line.
    fn sides(&self, field: &Field, point: &[Elem]) -> Option<[Elem; 2]> {
        self.powers.iter().try_fold([field.one(); 2], |mut sides, (base, exponent)| {
            let side = &mut sides[usize::from(*exponent < 0)];
            *side = field.mul(*side, field.pow(base.part.evaluate(field, point)?, exponent.unsigned_abs()));
            Some(sides)
        })
    }

    /// One trial that the powers are the box which they were split from.
    pub(super) fn check_split(&self, run: &mut Run) -> Result<(), Stop> {
        let Some(original) = self.original.as_ref().filter(|original| original.polynomial().is_none()) else {
            return Ok(());
        };
        let outcome = run.check(1, |run, field| {
            let point = run.point(field, self.variables);
            let [above, below] = self.sides(field, &point).ok_or(Cause::Undefined)?;
            Ok(above == field.mul(run.probe(original, field, &point)?, below))
        });
        outcome.map_err(|stop| match (stop, self.failure()) {
            (_, Some(message)) => Error::Box(message).into(),
            (Stop::Retry(Cause::Undefined), _) => Error::DivisionByZero.into(),
            (Stop::Retry(_), _) => Error::NotPolynomial("it is not the product of its pieces".into()).into(),
            (other, _) => other,
        })
    }
}

/// A multiplicity, as a product.
pub(super) fn product<const N: usize>(factors: [i64; N]) -> Result<i64, Limit> {
    let checked = factors.into_iter().try_fold(1, i64::checked_mul);
    checked.filter(|product| product.unsigned_abs() <= 1 << 62).ok_or(Limit::Multiplicity)
}

impl From<Determinant> for Operand<'_> {
    fn from(source: Determinant) -> Self {
        let split = source.owned_split();
        Self::of_split(Arc::new(source), split)
    }
}

impl From<Expression> for Operand<'_> {
    fn from(source: Expression) -> Self {
        match source.polynomial() {
            Some(terms) => terms.clone().into(),
            None => {
                let split = source.owned_split();
                Self::of_split(Arc::new(source), split)
            }
        }
    }
}

impl From<Sparse<Int>> for Operand<'_> {
    fn from(terms: Sparse<Int>) -> Self {
        let (variables, content) = (terms.variables(), terms.monomial_content());
        let rest = Self::one(variables).times_terms(terms.divide_by_monomial(&content), 1);
        content
            .into_iter()
            .fold(rest, |all, (v, e)| all.times_terms(Sparse::term(variables, &[(v, 1)], Int::ONE), e.into()))
    }
}

impl BlackBox for Operand<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        match &self.original {
            Some(original) => original.evaluate(field, point),
            None => self.sides(field, point).and_then(|[above, below]| field.div(above, below)),
        }
    }

    fn split(&self) -> Option<Split<'_>> {
        let pieces = self.powers.iter().map(|(base, exponent)| Piece {
            part: Box::new(&*base.part.source),
            variables: base.part.variables.clone(),
            multiplicity: *exponent,
        });
        Some(Split { constant: BigRational::one(), pieces: pieces.collect() })
    }

    fn doubt(&self) -> f64 {
        self.doubt
    }

    fn failure(&self) -> Option<String> {
        self.powers.iter().find_map(|(base, _)| base.part.source.failure())
    }
}
