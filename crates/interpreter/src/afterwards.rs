//! Answers with radicals or angles. Their factors are found in full first, and all else follows from those.

use crate::angles::Product;
use crate::answers::{Answer, Factor, Outcome};
use crate::frame::Frame;
use crate::request::{Goal, refusal};
use cmshl::{BigRational, Error, Factorization, Int, Options, Report, Selection, Sparse};
use num_traits::{One, Zero};
use std::collections::HashMap;

/// Refuses a selection that has no meaning here.
pub(crate) fn check(frame: &Frame, goal: &Goal) -> Result<(), Error> {
    let Goal::Selected(selection) = goal else { return Ok(()) };
    let given = || selection.vanishing_at.iter().map(|&(v, _)| v);
    if given().chain(selection.containing.iter().copied()).any(|v| v >= frame.angles.first) {
        return Err(refusal("the selection names a variable that the input lacks"));
    } else if given().any(|v| given().filter(|&other| other == v).count() > 1) {
        return Err(refusal("the selection gives a variable two values"));
    }
    given().find(|&v| frame.angles.axes.iter().any(|axis| axis.has(v))).map_or(Ok(()), |v| {
        Err(refusal(format!("`{}` is in an angle, so factors cannot be selected by its value", frame.symbols[v])))
    })
}

/// The outcome for a goal, from all the factors of each result.
pub(crate) fn outcome(
    frame: &Frame,
    goal: &Goal,
    found: Vec<Factorization>,
    (is_list, mut report): (bool, Report),
    options: &Options,
) -> Result<Outcome, Error> {
    let mut answers = Vec::new();
    for factors in found {
        let product = in_whole_angles(frame, factors)?;
        answers.push(match goal {
            Goal::Expansion => expansion(frame, product, options, &mut report)?,
            Goal::Shape => shape(answer(frame, product)),
            Goal::Selected(selection) => select(frame, answer(frame, product), selection),
            Goal::Factors => answer(frame, product),
        });
    }
    let mut outcome = Outcome::new(goal, frame.symbols.clone(), answers, is_list, report);
    outcome.variables = frame.free();
    drop_idle_symbols(frame, &mut outcome);
    Ok(outcome)
}

fn in_whole_angles(frame: &Frame, found: Factorization) -> Result<Product, Error> {
    let tower = frame.field.tower();
    let unit = found.unit.map_or_else(|| tower.rational(BigRational::one()), |unit| tower.leading_coefficient(&unit));
    let number = unit.into_iter().map(|q| q * &found.content).collect();
    let product =
        Product { number, powers: found.factors.into_iter().map(|f| (f.polynomial, f.multiplicity)).collect() };
    match frame.angles.axes.iter().all(|axis| axis.is_exponential) {
        true => Ok(product),
        false => frame.angles.in_whole_angles(tower, frame.variables(), product),
    }
}

fn answer(frame: &Frame, Product { number, powers }: Product) -> Answer {
    let (content, unit) = frame.field.tower().to_polynomial(frame.variables(), &number);
    let mut factors =
        Vec::from_iter(powers.into_iter().map(|(f, multiplicity)| Factor::of_terms(f, multiplicity, frame.free())));
    factors.sort_by_key(|factor| (factor.total_degree, factor.terms.as_ref().map(Sparse::len)));
    Answer { content: Some(content), unit: (!unit.is_constant()).then_some(unit), factors, skipped: Vec::new() }
}

fn without_terms(factor: Factor) -> Factor {
    Factor { terms: None, ..factor }
}

fn shape(answer: Answer) -> Answer {
    match answer.factors.is_empty() {
        true => answer,
        false => Answer {
            content: None,
            unit: None,
            factors: answer.factors.into_iter().map(without_terms).collect(),
            ..answer
        },
    }
}

fn select(frame: &Frame, answer: Answer, selection: &Selection) -> Answer {
    let involves = |factor: &Factor, v: usize| {
        let axes = (0..frame.angles.axes.len()).filter(|&axis| frame.angles.axes[axis].has(v));
        axes.flat_map(|axis| [0, 1].map(|k| frame.angles.variable(axis) + k)).chain([v]).any(|w| factor.degrees[w] > 0)
    };
    let meets = |factor: &Factor| {
        selection.max_degree.is_none_or(|most| factor.total_degree <= most)
            && selection.containing.iter().all(|&v| involves(factor, v))
            && (selection.vanishing_at.is_empty()
                || factor.terms.as_ref().is_some_and(|f| vanishes(f, &selection.vanishing_at)))
    };
    let (factors, skipped): (Vec<_>, Vec<_>) = answer.factors.into_iter().partition(meets);
    let (content, unit) =
        if skipped.is_empty() { (answer.content, answer.unit) } else { (Some(BigRational::one()), None) };
    Answer { content, unit, factors, skipped: skipped.into_iter().map(without_terms).collect() }
}

/// Exactly, since the monomials of a normal form are independent.
fn vanishes(f: &Sparse<Int>, at: &[(usize, BigRational)]) -> bool {
    let mut sums: HashMap<Vec<u64>, BigRational> = HashMap::new();
    for (monomial, coefficient) in f.terms() {
        let (mut rest, mut value) = (monomial.to_vec(), BigRational::from(coefficient.to_big().into_owned()));
        for (slot, x) in at.iter().filter_map(|(v, x)| Some((f.layout().slot(*v)?, x))) {
            value *= x.pow(slot.get(monomial) as i32);
            slot.clear(&mut rest);
        }
        *sums.entry(rest).or_default() += value;
    }
    sums.values().all(Zero::is_zero)
}

fn expansion(frame: &Frame, product: Product, options: &Options, report: &mut Report) -> Result<Answer, Error> {
    let tower = frame.field.tower();
    let (mut content, unit) = tower.to_polynomial(frame.variables(), &product.number);
    let (mut factors, mut unit) = (Vec::new(), Some(unit).filter(|unit| !unit.is_constant()));
    for sign in [1, -1] {
        let mut side = cmshl::Product::new(frame.variables());
        for (f, exponent) in product.powers.iter().filter(|(_, exponent)| exponent.signum() == sign) {
            side = side.times(f, i32::try_from(exponent.abs()).map_err(|_| cmshl::Limit::Multiplicity)?);
        }
        let expanded =
            cmshl::expand(&unit.take().into_iter().fold(side, |side, unit| side.times(unit, 1)), &options.step())?;
        report.error_bound += expanded.report.error_bound;
        let (scale, terms) = tower.reduce(&frame.angles.shortest(expanded.numerator));
        content *= (scale * expanded.content).pow(sign as i32);
        factors.extend((!terms.is_constant()).then(|| Factor::of_terms(terms, sign, frame.free())));
    }
    Ok(Answer { content: Some(content), unit: None, factors, skipped: Vec::new() })
}

/// Leaves out the functions that no factor has, and the variables that are only in angles.
fn drop_idle_symbols(frame: &Frame, outcome: &mut Outcome) {
    let all = || outcome.answers.iter().flat_map(|answer| answer.factors.iter().chain(&answer.skipped));
    let is_plain =
        |v: usize| v >= frame.free() || (v < frame.angles.first && !frame.angles.axes.iter().any(|axis| axis.has(v)));
    let kept =
        Vec::from_iter((0..frame.variables()).filter(|&v| is_plain(v) || all().any(|factor| factor.degrees[v] > 0)));
    let rename = |f: Sparse<Int>| f.rename(kept.len(), |v| kept.partition_point(|&other| other < v));
    outcome.symbols = kept.iter().map(|&v| frame.symbols[v].clone()).collect();
    outcome.variables = kept.partition_point(|&v| v < frame.free());
    for answer in &mut outcome.answers {
        answer.unit = answer.unit.take().map(rename);
        for factor in answer.factors.iter_mut().chain(&mut answer.skipped) {
            factor.terms = factor.terms.take().map(rename);
            factor.degrees = kept[..outcome.variables].iter().map(|&v| factor.degrees[v]).collect();
        }
    }
}
