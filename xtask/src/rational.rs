//! Rational functions from an opaque box, by their probes.

use crate::measure::{self, Bench, Shape, count};
use crate::{Result, page, problems};
use cmshl::{BlackBox, Options, Product};
use poly::{Int, Integers, Sparse};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

type Poly = Sparse<Int>;
/// Irreducible polynomials and their exponents.
type Function = Vec<(Poly, i32)>;
type Generator = fn(&mut ChaCha8Rng) -> Result<Vec<Function>>;

const PROBLEMS: [(&str, Generator); 8] = [
    ("five-point", |rng| five_point(rng, 1)),
    ("five-point-20", |rng| five_point(rng, 20)),
    ("five-point-1000", |rng| five_point(rng, 1000)),
    ("products", |rng| Ok(quotient(rng, 8, 99, &[(4, 20, 1), (4, 20, 1), (4, 20, -1), (3, 10, -2)]))),
    ("products-8", |rng| Ok(quotient(rng, 8, 99, &[(4, 20, 1), (4, 20, -1)].repeat(4)))),
    ("irreducible", |rng| Ok(quotient(rng, 5, 99, &[(12, 2000, 1), (10, 1000, -1)]))),
    ("irreducible-long", |rng| Ok(quotient(rng, 5, i64::MAX, &[(12, 2000, 1), (10, 1000, -1)]))),
    ("three-large", |rng| Ok(quotient(rng, 5, 99, &[(10, 1000, 1), (10, 1000, 1), (10, 1000, -1)]))),
];

const VARIABLES: [&str; 6] = ["d", "s1", "s2", "s3", "s4", "s5"];
/// The linear letters of massless five-point kinematics, up to cyclic shifts of the invariants.
const LETTERS: [[i64; 5]; 4] = [[1, 0, 0, 0, 0], [1, 1, 0, 0, 0], [1, 0, -1, 0, 0], [1, 1, 0, -1, 0]];
/// Their Gram determinant.
const GRAM: &str = "(s1*s2 + s2*s3 - s3*s4 + s4*s5 - s5*s1)^2 - 4*s1*s2*s3*(s2 - s4 - s5) - 4*s1*s2*s4*s5";

/// So many random terms of at most this total degree, one of them constant, with coefficients up to `size`.
fn random(rng: &mut ChaCha8Rng, variables: usize, degree: usize, terms: usize, size: i64) -> Poly {
    let mut all = BTreeMap::from([(vec![0; variables], 1)]);
    while all.len() < terms {
        // Each unit of degree goes to a variable, or to none.
        let mut exponents = vec![0; variables + 1];
        (0..degree).for_each(|_| exponents[rng.random_range(0..=variables)] += 1);
        exponents.pop();
        all.entry(exponents).or_insert(rng.random_range(1..=size) * [1, -1][rng.random_range(0..2)]);
    }
    Sparse::from_terms(variables, all.into_iter().map(|(exponents, c)| (exponents, c.into())), &Integers)
}

/// One function, from the degree, the terms and the exponent of each factor.
fn quotient(rng: &mut ChaCha8Rng, variables: usize, size: i64, factors: &[(usize, usize, i32)]) -> Vec<Function> {
    vec![factors.iter().map(|&(degree, terms, e)| (random(rng, variables, degree, terms, size), e)).collect()]
}

fn parse(text: &str) -> Result<Poly> {
    let mut options = syntax::ReadOptions::default();
    options.variables = Some(VARIABLES.map(String::from).into());
    Ok(cmshl::interpolate(&*problems::parse(text.as_bytes(), &options)?, &Options::default())?.polynomial)
}

/// Like coefficients of an amplitude: a large numerator, letters, a quartic, and poles in the dimension.
fn five_point(rng: &mut ChaCha8Rng, outputs: usize) -> Result<Vec<Function>> {
    let letter = |index: usize| {
        let term = |i: usize| format!("({})*s{}", LETTERS[index / 5][i], (index + i) % 5 + 1);
        parse(&Vec::from_iter((0..5).map(term)).join(" + "))
    };
    let letters = (0..5 * LETTERS.len()).map(letter).collect::<Result<Vec<_>>>()?;
    let common = [(parse("2*d - 7")?, 1), (parse("d - 4")?, -2), (parse("d - 3")?, -1), (parse(GRAM)?, -1)];
    let function = |_| {
        let chosen = letters.choose_multiple(rng, 9).cloned().enumerate();
        let mut function = Vec::from_iter(chosen.map(|(i, f)| (f, if i == 0 { 1 } else { -rng.random_range(1..=2) })));
        function.extend(common.iter().cloned().chain([(random(rng, VARIABLES.len(), 9, 400, 99), 1)]));
        function
    };
    Ok((0..outputs).map(function).collect())
}

pub fn run(bench: &Bench) -> Result {
    for (name, generate) in PROBLEMS.into_iter().filter(|(name, _)| bench.wants(name)) {
        let functions = generate(&mut problems::rng())?;
        let variables = functions[0][0].0.variables();
        let product =
            |function: Function| function.into_iter().fold(Product::new(variables), |p, (f, e)| p.times(f, e));
        let boxes = Vec::from_iter(functions.iter().cloned().map(product));
        let source = cmshl::outputs_from_fn(variables, boxes.len(), |field, point, values| {
            values.iter_mut().zip(&boxes).for_each(|(value, source)| *value = source.evaluate(field, point));
        });
        let mut options = Options::default();
        options.seed = Some(1);
        let found = cmshl::factor_outputs(&source, &[], &options)?;
        for (function, entry) in functions.iter().zip(&found.entries) {
            let expected: Shape = function.iter().map(|(f, e)| (f.len(), i64::from(*e))).collect();
            measure::check(
                name,
                entry.factors.iter().map(|f| (f.polynomial.len(), f.multiplicity)).collect(),
                &expected,
            )?;
        }
        let terms = functions.iter().map(|function| function.iter().map(|(f, _)| f.len()).sum::<usize>() as u64).max();
        let (terms, probes) = (terms.unwrap_or(0), found.report.probes);
        let per_term = format!("{:.1}", probes as f64 / terms as f64);
        page::write("rational", [name.into(), count(boxes.len() as u64), count(terms), count(probes), per_term])?;
    }
    Ok(())
}
