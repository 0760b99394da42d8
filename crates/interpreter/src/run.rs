//! The whole way from a program, or from boxes, to an outcome.

use crate::afterwards;
use crate::answers::{Answer, Factor, Outcome};
use crate::calls::Calls;
use crate::frame::Frame;
use crate::request::{Error, Fault, Goal, Request};
use cmshl::{BlackBox, Factorization, Limit, Options, Report};
use std::time::Instant;
use syntax::{Content, Definition, Program, Symbol};

/// The answer for each result of a program. It is over the field that the program's radicals
/// generate, whatever [`Options::field`] is.
///
/// With radicals or angles, a shape, a selection or an expansion costs as much as all the factors.
///
/// # Errors
/// [`Error::Input`] if a call, a radical or an angle cannot be worked out, or a degree is past the
/// limit; otherwise as for [`cmshl::factor`].
pub fn run(mut program: Program, request: &Request, options: &Options) -> Result<Outcome, Error> {
    let (started, source, mut options) = (Instant::now(), program.take_source(), *options);
    options.field = None;
    let explain = |Fault(index, error): Fault, symbols: &[Symbol]| match error {
        cmshl::Error::Limit(Limit::Degree { variable }) if variable < symbols.len() => {
            Error::Input(source.error(index, format!("in `{}`, {error}", symbols[variable])))
        }
        cmshl::Error::Unsupported(_) | cmshl::Error::DivisionByZero if index != RUN => {
            Error::Input(source.error(index, error.to_string()))
        }
        other => other.into(),
    };
    let frame = Frame::new(&program, &options).map_err(|fault| explain(fault, &program.variables))?;
    let mut outcome = work_out(program, &frame, request, &options).map_err(|fault| explain(fault, &frame.symbols))?;
    outcome.report.seconds = started.elapsed().as_secs_f64();
    Ok(outcome)
}

/// The index of a fault of the last run, which belongs to no one place.
const RUN: usize = usize::MAX - 1;

/// The boxes to factor.
enum Results {
    One(Box<dyn BlackBox>),
    List(Vec<Box<dyn BlackBox>>),
    /// A gcd, which only its factors can give a content.
    Gcd(Vec<cmshl::Operand<'static>>),
}

fn work_out(program: Program, frame: &Frame, request: &Request, options: &Options) -> Result<Outcome, Fault> {
    let (goal, in_run, last_run, mut options) = (&request.goal, |error| Fault(RUN, error), options, *options);
    // Only factors that are the answer as they are can stay in shares.
    options.keep_shares = false;
    let options = &options;
    afterwards::check(frame, goal).map_err(in_run)?;
    let mut calls = Calls::new(frame, options, request.without_hidden_blocks);
    let (last, over_field) = (program.definitions.len().saturating_sub(1), &frame.options(options));
    let results = results(program, &mut calls)?;
    let is_list = matches!(results, Results::List(_));
    let is_direct = frame.is_plain() && *goal != Goal::Factors;
    let boxes = match results {
        Results::One(only) => vec![only],
        Results::List(all) => all,
        Results::Gcd(all) if is_direct && *goal != Goal::Expansion => {
            let common = cmshl::common_factors(&all, options).map_err(|error| Fault(last, error))?;
            let mut outcome = run_boxes(&[&common], frame.symbols.clone(), false, goal, options).map_err(in_run)?;
            if outcome.answers[0].skipped.is_empty() && outcome.answers[0].content.is_some() {
                let found = cmshl::gcd(&all, &options.step()).map_err(in_run)?;
                outcome.answers[0].content = Some(found.content);
            }
            return Ok(outcome);
        }
        Results::Gcd(all) => {
            let found = cmshl::gcd(&all, over_field).map_err(|error| Fault(last, error))?;
            let report = found.report.clone();
            return afterwards::outcome(frame, goal, vec![found], (false, report), options).map_err(in_run);
        }
    };
    let boxes = Vec::from_iter(boxes.iter().map(|source| &**source));
    let outcome = match frame.is_plain() {
        true => run_boxes(&boxes, frame.symbols.clone(), is_list, goal, last_run),
        false => all_factors(&boxes, is_list, over_field)
            .and_then(|(found, report)| afterwards::outcome(frame, goal, found, (is_list, report), options)),
    };
    let mut outcome = outcome.map_err(in_run)?;
    (outcome.report.probes, outcome.notes) = (outcome.report.probes + calls.probes, calls.notes);
    Ok(outcome)
}

fn results(Program { mut definitions, content, .. }: Program, calls: &mut Calls) -> Result<Results, Fault> {
    let end = definitions.len();
    let is_last = matches!(&content, Content::Expression(expr) if calls.lone_definition(expr).is_some_and(|index| index + 1 == end));
    let gcd = definitions.pop_if(|last| is_last && matches!(last, Definition::Gcd(_)));
    for (index, definition) in definitions.into_iter().enumerate() {
        calls.define(definition).map_err(|error| Fault(index, error))?;
    }
    let results = match (content, gcd) {
        (_, Some(Definition::Gcd(all))) => calls.operands(all).map(Results::Gcd),
        (Content::Expression(expr), _) => calls.expression(expr).map(Results::One),
        (Content::Matrix(matrix), _) => calls.matrix(matrix).map(Results::One),
        (Content::List(all), _) => {
            all.into_iter().map(|expr| calls.expression(expr)).collect::<Result<_, _>>().map(Results::List)
        }
        (Content::Solve { equations, unknowns, wanted }, _) => {
            calls.solve(equations, &unknowns, &wanted).map(Results::List)
        }
        _ => unreachable!("the frame has refused it"),
    };
    results.map_err(|error| Fault(end, error))
}

fn all_factors(
    boxes: &[&dyn BlackBox],
    is_list: bool,
    options: &Options,
) -> Result<(Vec<Factorization>, Report), cmshl::Error> {
    match boxes {
        [only] if !is_list => cmshl::factor(*only, options)
            .map(|found| (found.report.clone(), found))
            .map(|(report, found)| (vec![found], report)),
        _ => cmshl::factor_all(boxes, options).map(|found| (found.entries, found.report)),
    }
}

/// The answer over the rationals for each of some boxes, whose variables are these symbols.
///
/// # Errors
/// As for [`cmshl::factor`], [`cmshl::shape`], [`cmshl::expand`] or [`cmshl::select`].
pub(crate) fn run_boxes(
    boxes: &[&dyn BlackBox],
    symbols: Vec<Symbol>,
    is_list: bool,
    goal: &Goal,
    options: &Options,
) -> Result<Outcome, cmshl::Error> {
    if *goal == Goal::Factors {
        let (found, report) = all_factors(boxes, is_list, options)?;
        return Ok(Outcome::of_factors(symbols, found, is_list, report));
    }
    let (options, mut answers, mut all) =
        (&if boxes.len() > 1 { options.step() } else { *options }, Vec::new(), Report::default());
    for &source in boxes {
        let (answer, report) = answer(source, goal, options)?;
        (all.seed, all.seconds, all.error_bound) =
            (report.seed, all.seconds + report.seconds, all.error_bound + report.error_bound);
        all.absorb(report);
        answers.push(answer);
    }
    Ok(Outcome::new(goal, symbols, answers, is_list, all))
}

fn answer(source: &dyn BlackBox, goal: &Goal, options: &Options) -> Result<(Answer, Report), cmshl::Error> {
    let shapes = |all: Vec<cmshl::FactorShape>| all.into_iter().map(Factor::of_shape).collect();
    Ok(match goal {
        Goal::Selected(selection) => {
            let cmshl::Selected { mut found, skipped, .. } = cmshl::select(source, selection, options)?;
            let report = std::mem::take(&mut found.report);
            (Answer { skipped: shapes(skipped), ..Answer::of_factors(found, source.variables()) }, report)
        }
        Goal::Shape => {
            let cmshl::Shape { content, factors, report, .. } = cmshl::shape(source, options)?;
            (Answer { content, unit: None, factors: shapes(factors), skipped: Vec::new() }, report)
        }
        _ => {
            let mut expansion = cmshl::expand(source, options)?;
            let report = std::mem::take(&mut expansion.report);
            (Answer::of_expansion(expansion), report)
        }
    })
}
