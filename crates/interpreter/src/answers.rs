//! The one form that all answers take.

use crate::request::Goal;
use cmshl::{BigInt, BigRational, Expansion, FactorShape, Factorization, Int, Integers, Outline, Report, Sparse};
use num_traits::One;
use std::borrow::Cow;
use std::io::{self, Write};
use syntax::{Base, Format, Runs, Spell, Symbol};

/// A factor; or for an expansion, the numerator or the denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// In the [`Outcome::symbols`], unless only its degrees were asked for.
    pub terms: Option<Sparse<Int>>,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
    /// In each of the [`Outcome::variables`].
    pub degrees: Vec<u32>,
    /// In all of those together.
    pub total_degree: u64,
    /// Under [`cmshl::Options::keep_shares`], if `terms` has only this process's share: their number in all.
    pub in_shares: Option<usize>,
}

/// One result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The rational content. A shape has none, unless it has no factors; that of a selection is one
    /// if any factor is skipped.
    pub content: Option<BigRational>,
    /// What else the content has, if it is not rational: a polynomial in the radicals.
    pub unit: Option<Sparse<Int>>,
    /// By rising total degree.
    pub factors: Vec<Factor>,
    /// Those that a selection has left out.
    pub skipped: Vec<Factor>,
}

/// All the results of an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What was asked for.
    pub goal: Goal,
    /// What each variable of the polynomials stands for. The radicals come last.
    pub symbols: Vec<Symbol>,
    /// The number of symbols that are no radicals.
    pub variables: usize,
    /// One for each entry of a list, and otherwise just one.
    pub answers: Vec<Answer>,
    /// Whether the input was a list.
    pub is_list: bool,
    /// How they were found, and the chance that any is wrong.
    pub report: Report,
    /// A name for each variable that the report can mention.
    pub names_in_report: Vec<String>,
    /// What the user may not expect of the results.
    pub notes: Vec<String>,
}

impl Factor {
    /// Of a polynomial whose first variables, so many, are no radicals.
    pub(crate) fn of_terms(terms: Sparse<Int>, multiplicity: i64, variables: usize) -> Self {
        let mut degrees = terms.degrees();
        let has_radicals = degrees.split_off(variables).iter().any(|&degree| degree > 0);
        let degree = |(monomial, _)| {
            terms.layout().unpack(monomial).filter(|&(v, _)| v < variables).map(|(_, e)| u64::from(e)).sum()
        };
        let total_degree =
            if has_radicals { terms.terms().map(degree).max().unwrap_or(0) } else { terms.total_degrees().1 };
        Self { terms: Some(terms), multiplicity, degrees, total_degree, in_shares: None }
    }

    fn of_factor(cmshl::Factor { polynomial, multiplicity, whole, .. }: cmshl::Factor, variables: usize) -> Self {
        let Some(Outline { terms, degrees, total_degree, .. }) = whole else {
            return Self::of_terms(polynomial, multiplicity, variables);
        };
        Self { terms: Some(polynomial), multiplicity, degrees, total_degree, in_shares: Some(terms) }
    }

    /// The number of its terms, if it has them.
    pub fn term_count(&self) -> Option<usize> {
        self.in_shares.or(self.terms.as_ref().map(Sparse::len))
    }

    /// Its terms, to be written. `runs` writes them if they are in shares.
    pub fn base<'a>(&'a self, runs: Runs<'a>) -> Option<Base<'a>> {
        let in_runs = self.in_shares.map(|terms| Base::InRuns { terms, degrees: &self.degrees, runs });
        in_runs.or(self.terms.as_ref().map(Base::Whole))
    }

    pub(crate) fn of_shape(FactorShape { degrees, exact_total_degree, multiplicity, .. }: FactorShape) -> Self {
        Self { terms: None, multiplicity, degrees, total_degree: exact_total_degree, in_shares: None }
    }
}

impl Answer {
    /// Of factors whose first variables, so many, are no radicals.
    pub(crate) fn of_factors(found: Factorization, variables: usize) -> Self {
        let factors = found.factors.into_iter().map(|f| Factor::of_factor(f, variables));
        Self { content: Some(found.content), unit: found.unit, factors: factors.collect(), skipped: Vec::new() }
    }

    pub(crate) fn of_expansion(Expansion { content, numerator, denominator, .. }: Expansion) -> Self {
        let (variables, sides) = (numerator.variables(), [(numerator, 1), (denominator, -1)]);
        let factors =
            sides.into_iter().filter(|(f, _)| !f.is_constant()).map(|(f, e)| Factor::of_terms(f, e, variables));
        Self { content: Some(content), unit: None, factors: factors.collect(), skipped: Vec::new() }
    }

    /// The unit and the factors that have terms, with their exponents.
    pub fn powers(&self) -> Vec<(&Sparse<Int>, i64)> {
        let factors = self.factors.iter().filter_map(|factor| Some((factor.terms.as_ref()?, factor.multiplicity)));
        self.unit.iter().map(|unit| (unit, 1)).chain(factors).collect()
    }
}

impl Outcome {
    /// Of boxes in these symbols, none of which is a radical.
    pub(crate) fn new(goal: &Goal, symbols: Vec<Symbol>, answers: Vec<Answer>, is_list: bool, report: Report) -> Self {
        let (variables, names_in_report) = (symbols.len(), symbols.iter().map(Symbol::to_string).collect());
        Self { goal: goal.clone(), symbols, variables, answers, is_list, report, names_in_report, notes: Vec::new() }
    }

    /// Of all the factors of boxes in these symbols, none of which is a radical.
    pub(crate) fn of_factors(symbols: Vec<Symbol>, found: Vec<Factorization>, is_list: bool, report: Report) -> Self {
        let answers = found.into_iter().map(|found| Answer::of_factors(found, symbols.len())).collect();
        Self::new(&Goal::Factors, symbols, answers, is_list, report)
    }

    /// [`Outcome::write`], where factors may be in shares. `runs` writes the terms of the one with an index.
    ///
    /// # Errors
    /// Those of `out`.
    ///
    /// # Panics
    /// If there is no such answer.
    pub fn write_shares(
        &self,
        out: &mut dyn Write,
        index: usize,
        format: Format,
        runs: &dyn Fn(usize, &mut dyn Write, Spell) -> io::Result<()>,
    ) -> io::Result<()> {
        let Answer { content, factors, .. } = &self.answers[index];
        let Some(content) = content.as_ref().filter(|_| factors.iter().any(|factor| factor.in_shares.is_some())) else {
            return self.write(out, index, format);
        };
        let of_factor = |factor| move |out: &mut dyn Write, spell: Spell| runs(factor, out, spell);
        let all = Vec::from_iter((0..factors.len()).map(of_factor));
        let powers = factors.iter().zip(&all).filter_map(|(f, runs)| Some((f.base(runs)?, f.multiplicity)));
        syntax::write_powers(out, content, &Vec::from_iter(powers), &self.symbols, format)
    }

    /// Writes the answer with this index as one expression: the product of its content and of the
    /// factors that have terms. An expansion has its content multiplied in.
    ///
    /// # Errors
    /// Those of `out`.
    ///
    /// # Panics
    /// If there is no such answer.
    pub fn write(&self, out: &mut dyn Write, index: usize, format: Format) -> io::Result<()> {
        let (answer, one) = (&self.answers[index], BigRational::one());
        let (content, powers) = (answer.content.as_ref().unwrap_or(&one), answer.powers());
        let product = |out, content: &BigRational, powers: &[_]| {
            syntax::write_product_in(out, content, powers, &self.symbols, format)
        };
        if self.goal != Goal::Expansion || powers.is_empty() {
            return product(out, content, &powers);
        }
        let side = |sign: i64, scale: &BigInt| {
            let f = powers.iter().find(|&&(_, exponent)| exponent == sign)?.0;
            Some(if scale.is_one() { Cow::Borrowed(f) } else { Cow::Owned(f.scale(&scale.clone().into(), &Integers)) })
        };
        match (side(1, content.numer()), side(-1, content.denom())) {
            (Some(above), None) if content.is_integer() => {
                syntax::write_polynomial_in(out, &above, &self.symbols, format)
            }
            (Some(above), None) => {
                product(out, &BigRational::new(BigInt::one(), content.denom().clone()), &[(&above, 1)])
            }
            (Some(above), Some(below)) => product(out, &one, &[(&above, 1), (&below, -1)]),
            (None, below) => {
                product(out, &content.numer().clone().into(), &Vec::from_iter(below.iter().map(|f| (&**f, -1))))
            }
        }
    }
}
