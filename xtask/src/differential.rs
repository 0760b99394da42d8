//! Answers and times against those of other systems.

use crate::{Result, measure, problems};
use blackbox::{BlackBox, Expr};
use clap::ValueEnum;
use poly::{Int, Integers, Sparse};
use std::io::{BufRead, BufReader};

#[derive(clap::Args)]
pub struct Settings {
    /// The random products; the other random parts take a share of as many
    #[arg(long, default_value_t = 20_000)]
    count: u64,
    /// The first case
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
}

#[derive(Clone, ValueEnum)]
enum Part {
    /// Random products and determinants, against FLINT
    Products,
    /// Resultants, discriminants, gcds, characteristic polynomials and linear systems, against FLINT
    Operations,
    /// Products over number fields, against Singular
    Fields,
    /// Structured families at several sizes, timed against FLINT
    Cliffs,
}

#[derive(serde::Deserialize)]
struct Case {
    seed: u64,
    variables: Vec<String>,
    text: String,
    content: String,
    factors: Vec<(String, i64)>,
}

/// Whether exact division takes FLINT's factors apart into just these, with these multiplicities.
fn refines(factors: &[cmshl::Factor], case: &Case, reading: &syntax::ReadOptions) -> Result<bool> {
    let mut left: Vec<i64> = factors.iter().map(|factor| factor.multiplicity).collect();
    for (text, multiplicity) in &case.factors {
        let syntax::Value::Expression(Expr::Polynomial(mut rest)) = syntax::read(text.as_bytes(), reading)?.value
        else {
            return Ok(false);
        };
        for (factor, left) in factors.iter().zip(&mut left) {
            while let Some(quotient) = rest.divide(&factor.polynomial, &Integers) {
                (rest, *left) = (quotient, *left - multiplicity);
            }
        }
        if rest != Sparse::term(rest.variables(), &[], Int::ONE) {
            return Ok(false);
        }
    }
    Ok(left.iter().all(|&multiplicity| multiplicity == 0))
}

/// Whether the answers are the same; if not, FLINT's has a factor that is proved reducible.
fn compare(case: &Case) -> Result<bool> {
    let (mut reading, mut options) = (syntax::ReadOptions::default(), cmshl::Options::default());
    (reading.variables, options.seed) = (Some(case.variables.clone()), Some(case.seed));
    if case.seed % 7 == 1 {
        options.method = cmshl::Method::Paper;
    }
    let source = problems::parse(case.text.as_bytes(), &reading)?;
    let values = cmshl::from_fn(source.variables(), |field, point| source.evaluate(field, point));
    let hidden = case.seed.is_multiple_of(4) && !case.text.contains(")/(");
    let answer = cmshl::factor(if hidden { &values as &dyn BlackBox } else { &source }, &options)?;
    let mut found = Vec::new();
    for factor in &answer.factors {
        let mut text = Vec::new();
        syntax::write_polynomial(&mut text, &factor.polynomial, &case.variables, syntax::Format::Text)?;
        found.push((String::from_utf8(text)?, factor.multiplicity));
    }
    let same = found.len() == case.factors.len() && found.iter().all(|f| case.factors.contains(f));
    if answer.content.to_string() == case.content
        && (same || found.len() > case.factors.len() && refines(&answer.factors, case, &reading)?)
    {
        Ok(same)
    } else {
        Err(format!("found {} and {found:?}, expected {} and {:?}", answer.content, case.content, case.factors).into())
    }
}

pub fn run(Settings { count, seed, only }: &Settings) -> Result {
    let script = |name: &str, arguments: &[String]| {
        let mut python = measure::python()?;
        measure::succeed(python.arg(format!("xtask/python/{name}.py")).arg(measure::binary()?).args(arguments))
    };
    let share = |one_in: u64| [seed.to_string(), count.div_ceil(one_in).to_string()];
    let parts = if only.is_empty() { Part::value_variants() } else { only };
    parts.iter().try_for_each(|part| match part {
        Part::Products => products(*seed, *count),
        Part::Operations => script("operations", &share(10)),
        Part::Fields => script("fields", &share(40)),
        Part::Cliffs => script("cliffs", &[]),
    })
}

fn products(seed: u64, count: u64) -> Result {
    let mut python = measure::python()?;
    let mut child = python
        .args(["xtask/python/cases.py", &seed.to_string(), &count.to_string()])
        .stdout(std::process::Stdio::piped())
        .spawn()?;
    let (mut agreed, mut finer, mut slowest) = (0, Vec::new(), (0.0, 0));
    for line in BufReader::new(child.stdout.take().ok_or("no output")?).lines() {
        let (case, started): (Case, _) = (serde_json::from_str(&line?)?, std::time::Instant::now());
        match compare(&case) {
            Ok(true) => agreed += 1,
            Ok(false) => finer.push(case.seed),
            Err(error) => println!("--seed {} --count 1: {:.400}\n  {:.400}", case.seed, error.to_string(), case.text),
        }
        slowest = std::cmp::max_by(slowest, (started.elapsed().as_secs_f64(), case.seed), |a, b| a.0.total_cmp(&b.0));
    }
    child.wait()?;
    println!("{agreed} of {count} agree; the slowest took {:.2} s (--seed {})", slowest.0, slowest.1);
    finer.iter().for_each(|seed| println!("--seed {seed} --count 1: FLINT missed a split, as exact division shows"));
    if agreed + finer.len() as u64 == count { Ok(()) } else { Err("FLINT disagrees, or did not finish".into()) }
}
