//! Eliminating `n` unknowns from `n + 1` equations, by Dixon's matrix (Kapur, Saxena and Yang, 1994).
//!
//! Every minor of maximal rank that meets their condition is a multiple of the eliminant. So is the
//! gcd of several, which has lost the extraneous factors that any one of them lacks.

mod condition;
mod dixon;
mod echelon;
mod image;
mod minors;

use super::common::common_factors;
use super::operand::Operand;
use super::refusal;
use crate::api::{Error, Options};
use crate::driver::{self, steps};
use crate::run::{Run, Stop};
use blackbox::{Determinant, Effort, Matrix};
use dixon::Dixon;
use minors::Minors;
use poly::{Int, Integers, Sparse};
use std::collections::HashSet;

/// The work that Dixon's polynomial may take, in products: about ten seconds.
const EFFORT: f64 = 2e10;
/// In another order of the unknowns it may take this much for each term that it had, and this much more.
const OTHER_EFFORT_PER_TERM: f64 = 2e4;
const OTHER_EFFORT: f64 = 1e7;
const MAX_UNKNOWNS: usize = 64;
const MAX_ROWS: usize = 4000;

/// What is left of a system when its unknowns are eliminated.
#[non_exhaustive]
pub struct Eliminant {
    /// It is not zero, and vanishes wherever the equations have a common solution.
    pub multiple: Operand<'static>,
    /// Unless that solution makes one of these zero: Dixon's matrix may not see such solutions. They
    /// are irreducible polynomials in the unknowns alone, and mostly there are none.
    pub nonzero: Vec<Sparse<Int>>,
}

/// Eliminates the `unknowns` from one more `equations = 0`. Their denominators are dropped.
///
/// # Errors
/// [`Error::Unsupported`] if the counts or the variables do not fit, Dixon's matrix is past a limit,
/// or the method fails for this system; otherwise as for [`crate::factor`].
pub fn eliminate(equations: &[Operand], unknowns: &[usize], options: &Options) -> Result<Eliminant, Error> {
    let mut books = Operand::from_all(&Vec::from_iter(equations), unknowns)?;
    check_counts(equations.len(), unknowns)?;
    let numerator = |equation: &Operand| Ok(equation.numerator(unknowns, options, &mut books)?.0);
    let equations = equations.iter().map(numerator).collect::<Result<Vec<_>, Error>>()?;
    if let Some(zero) = equations.iter().position(Sparse::is_empty) {
        return Err(refusal(format!("equation {} always holds; leave it out, with one unknown", zero + 1)));
    } else if let Some(lacking) = unknowns.iter().position(|&v| equations.iter().all(|f| f.degree(v) == 0)) {
        return Err(refusal(format!("unknown {} is in no equation; leave it out, with one equation", lacking + 1)));
    }
    let (multiples, nonzero) = match (&equations[..], unknowns) {
        ([only], _) => (vec![only.clone().into()], Vec::new()),
        ([f, g], &[x]) => (vec![by_resultant(f, g, x, options)?], Vec::new()),
        _ => {
            let (found, report) = steps::inspect(books.variables, options, |run| minors(run, &equations, unknowns))?;
            let (matrices, nonzero) = with_fewest_exceptions(found, options)?;
            books = books.after(&report);
            let determinant = |matrix| Ok(Determinant::new(books.variables, matrix)?.into());
            (matrices.into_iter().map(determinant).collect::<Result<_, Error>>()?, nonzero)
        }
    };
    let mut multiple = if let [only] = &multiples[..] { only.clone() } else { common_factors(&multiples, options)? };
    (multiple.doubt, multiple.probes) = (multiple.doubt + books.doubt, multiple.probes + books.probes);
    Ok(Eliminant { multiple, nonzero })
}

fn check_counts(equations: usize, unknowns: &[usize]) -> Result<(), Error> {
    let counts =
        format!("eliminating {} unknowns takes {} equations, not {equations}", unknowns.len(), unknowns.len() + 1);
    Err(refusal(if HashSet::<&usize>::from_iter(unknowns).len() < unknowns.len() {
        "an unknown is listed twice".into()
    } else if equations <= unknowns.len() {
        format!("{counts}; eliminate fewer unknowns, or add an equation")
    } else if equations > unknowns.len() + 1 {
        format!("{counts}; eliminate from several choices of that many, and take the gcd")
    } else if unknowns.len() > MAX_UNKNOWNS {
        "there are more unknowns than the limit of 64; substitute for some first".into()
    } else {
        return Ok(());
    }))
}

fn by_resultant(f: &Sparse<Int>, g: &Sparse<Int>, x: usize, options: &Options) -> Result<Operand<'static>, Error> {
    let mut resultant = Operand::from(f.clone()).resultant(&g.clone().into(), x, options)?;
    match resultant.clone().terms_in(x, options, &mut resultant)? {
        Some(_) => Ok(resultant),
        None => {
            Err(refusal("the equations have a common factor, so they always have a solution; divide them by their gcd"))
        }
    }
}

/// The minors that meet the condition in each of a few orders of the unknowns; at least one.
fn minors(run: &mut Run, equations: &[Sparse<Int>], unknowns: &[usize]) -> Result<Vec<Minors>, Stop> {
    let (mut found, mut terms, mut was_built) = (Vec::<Minors>::new(), None, false);
    for order in orders(equations, unknowns) {
        let (cancelled, memory) = (run.cancelled(), run.max_memory.filter(|_| run.ranks() == 1));
        let build = || {
            let mut effort =
                Effort::new(terms.map_or(EFFORT, |terms| EFFORT.min(OTHER_EFFORT + OTHER_EFFORT_PER_TERM * terms)));
            (effort.stop, effort.memory) = (Some(&cancelled as _), memory);
            Dixon::new(equations, &order, &effort)
        };
        let Some(dixon) = run.attend(build)?.filter(|dixon| dixon.rows.len().max(dixon.columns.len()) <= MAX_ROWS)
        else {
            continue;
        };
        was_built = true;
        let says_something = |minors: &Minors| equations.iter().all(|f| minors.witness.divide(f, &Integers).is_none());
        if let Some(minors) = Minors::new(run, &dixon, &order)?.filter(says_something) {
            terms = terms.or(Some(dixon.terms() as f64));
            found.push(minors);
        }
    }
    if found.is_empty() {
        return Err(refusal(match was_built {
            true => "Dixon's method fails for these equations in each order that was tried: they may have solutions for all \
                     values of the other variables. Divide out such components, or nest resultants",
            false => "Dixon's matrix is past the limit of 4,000 rows, or its polynomial takes over ten seconds; substitute \
                      for some unknowns first, list them in another order, or nest resultants",
        })
        .into());
    }
    Ok(found)
}

/// The factors of the witness that has the fewest, and all the minors that need no others.
fn with_fewest_exceptions(found: Vec<Minors>, options: &Options) -> Result<(Vec<Matrix>, Vec<Sparse<Int>>), Error> {
    let mut all = Vec::new();
    for Minors { matrices, witness } in found {
        let factors = driver::factor(&witness, &Options { field: None, ..options.step() })?.factors;
        all.push((matrices, Vec::from_iter(factors.into_iter().map(|factor| factor.polynomial))));
    }
    let fewest =
        all.iter().map(|(_, factors)| factors).min_by_key(|factors| factors.len()).cloned().unwrap_or_default();
    all.retain(|(_, factors)| factors.iter().all(|f| fewest.contains(f)));
    Ok((all.into_iter().flat_map(|(matrices, _)| matrices).collect(), fewest))
}

/// The given order of the unknowns, and a few others. The reverse of an order only transposes the matrix.
fn orders(equations: &[Sparse<Int>], unknowns: &[usize]) -> Vec<Vec<usize>> {
    let (mut by_degree, mut rotated) = (unknowns.to_vec(), unknowns.to_vec());
    by_degree.sort_by_key(|&v| equations.iter().map(|f| u64::from(f.degree(v))).sum::<u64>());
    rotated.rotate_left(unknowns.len() / 2);
    let mut orders: Vec<Vec<usize>> = Vec::new();
    for order in [unknowns.to_vec(), by_degree, rotated] {
        let is_new = orders.iter().all(|other| *other != order && !other.iter().rev().eq(&order));
        orders.extend(is_new.then_some(order));
    }
    orders
}
