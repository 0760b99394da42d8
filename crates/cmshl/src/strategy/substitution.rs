//! Lowering the degrees of a sparse polynomial by an invertible change of monomials.
//!
//! Subtracting a multiple of one variable's exponents from another's is an automorphism of the
//! Laurent polynomials, so it keeps factors irreducible, up to monomials.

use crate::state::Powers;
use num_rational::BigRational;
use poly::{Int, Integers, Sparse};

/// Degrees up to this cost too little to be worth the search.
const LOW_DEGREE: u32 = 24;
/// The search costs terms times variables squared for each round.
const MAX_WORK: usize = 1 << 20;
const MAX_ROUNDS: usize = 64;

/// For each variable, its exponent in each term.
type Columns = Vec<Vec<i128>>;

pub(super) struct Substitution {
    /// In order: the exponents of the first variable lost this multiple of those of the second.
    steps: Vec<(usize, usize, i128)>,
    content: Vec<(usize, u32)>,
}

fn columns(f: &Sparse<Int>) -> Columns {
    let exponents = |v| f.layout().slot(v).map(|slot| f.terms().map(|(m, _)| slot.get(m).into()).collect());
    (0..f.variables()).map(|v| exponents(v).unwrap_or_else(|| vec![0; f.len()])).collect()
}

fn spread(exponents: impl Iterator<Item = i128> + Clone) -> i128 {
    exponents.clone().max().unwrap_or(0) - exponents.min().unwrap_or(0)
}

fn subtract(columns: &mut Columns, (target, source, multiple): (usize, usize, i128)) {
    for term in 0..columns[target].len() {
        columns[target][term] -= multiple * columns[source][term];
    }
}

/// The polynomial with these exponents, shifted to have no monomial content.
fn rebuild(columns: &Columns, coefficients: &[Int]) -> Sparse<Int> {
    let least: Vec<i128> = columns.iter().map(|column| column.iter().copied().min().unwrap_or(0)).collect();
    let exponents =
        |term: usize| columns.iter().zip(&least).map(|(c, least)| (c[term] - least) as u32).collect::<Vec<_>>();
    Sparse::from_terms(
        columns.len(),
        (0..coefficients.len()).map(exponents).zip(coefficients.iter().cloned()),
        &Integers,
    )
}

impl Substitution {
    /// A substitution that lowers the sum of the degrees by a quarter at least, and its result.
    pub(super) fn find(f: &Sparse<Int>) -> Option<(Self, Sparse<Int>)> {
        let (variables, slots) = (f.variables(), f.layout().slots());
        if slots.len() < 2
            || slots.iter().all(|slot| slot.degree() <= LOW_DEGREE)
            || f.len() * variables.pow(2) > MAX_WORK
        {
            return None;
        }
        let mut columns = columns(f);
        let total = |columns: &Columns| columns.iter().map(|column| spread(column.iter().copied())).sum::<i128>();
        let (before, mut steps) = (total(&columns), Vec::new());
        for _ in 0..MAX_ROUNDS {
            let taken = steps.len();
            for (target, source) in
                (0..variables).flat_map(|t| (0..variables).map(move |s| (t, s))).filter(|(t, s)| t != s)
            {
                let (a, b) = (&columns[target], &columns[source]);
                // The least-squares multiple, which is near the one that narrows the spread most.
                let centred = |c: &[i128]| {
                    let mean = c.iter().sum::<i128>() as f64 / c.len() as f64;
                    c.iter().map(|&e| e as f64 - mean).collect::<Vec<_>>()
                };
                let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
                let (x, y) = (centred(a), centred(b));
                let multiple = (dot(&x, &y) / dot(&y, &y).max(0.25)).round() as i128;
                if spread(a.iter().zip(b).map(|(a, b)| a - multiple * b)) < spread(a.iter().copied()) {
                    steps.push((target, source, multiple));
                    subtract(&mut columns, (target, source, multiple));
                    let least = columns[target].iter().copied().min().unwrap_or(0);
                    columns[target].iter_mut().for_each(|exponent| *exponent -= least);
                }
            }
            if steps.len() == taken {
                break;
            }
        }
        let worthwhile = !steps.is_empty() && 4 * total(&columns) <= 3 * before;
        worthwhile.then(|| (Self { steps, content: f.monomial_content() }, rebuild(&columns, f.coefficients())))
    }

    /// From the factorization of the result to that of the original.
    pub(super) fn undo(&self, (mut constant, factors): (BigRational, Powers)) -> (BigRational, Powers) {
        let mut restored = Powers::new();
        for (factor, multiplicity) in factors {
            let mut columns = columns(&factor);
            self.steps
                .iter()
                .rev()
                .for_each(|&(target, source, multiple)| subtract(&mut columns, (target, source, -multiple)));
            let (sign, factor) = rebuild(&columns, factor.coefficients()).into_primitive();
            if sign.is_negative() && multiplicity % 2 == 1 {
                constant = -constant;
            }
            restored.push((factor, multiplicity));
        }
        let variables = restored.first().map_or(0, |(factor, _)| factor.variables());
        restored.extend(self.content.iter().map(|&(v, e)| (Sparse::term(variables, &[(v, 1)], Int::ONE), e.into())));
        (constant, restored)
    }
}
