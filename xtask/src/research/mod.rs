//! Determinants from research: giants that are irreducible, high multiplicities, Hamiltonians.

mod matrices;
mod virasoro;

use crate::measure::{self, Bench, Shape, count, figure, seconds};
use crate::{Result, page, problems};
use matrices::Rows;
use std::path::{Path, PathBuf};

/// With the terms of the factors, where those are published or FLINT has confirmed them.
const GIANTS: [(&str, &[usize]); 10] = [
    ("bezout-10", &[133_881]),
    ("bezout-11", &[706_799]),
    ("bezout-12", &[3_815_311]),
    ("bezout-13", &[20_979_619]),
    ("hyperdet-2222", &[2_894_276]),
    ("rigidity-desargues", &[658_175]),
    ("rigidity-eight45", &[3_413_204]),
    ("rigidity-k33", &[1_018_050, 3_057_643]),
    ("baikov-3-6", &[110_376]),
    ("ladder-15", &[1_346_269]),
];
/// This one runs only if it is named.
const LARGEST: (&str, &[usize]) = ("bezout-14", &[117_178_725]);
/// Their answers are checked against FLINT on a line.
const REPEATED: [&str; 4] = ["kac-14", "varchenko-5", "hubbard-6", "heisenberg-10"];

fn matrix(name: &str) -> Option<Rows> {
    let (family, rest) = name.split_once('-')?;
    let sizes = Vec::from_iter(rest.split('-').filter_map(|size| size.parse::<usize>().ok()));
    Some(match (family, &sizes[..]) {
        ("bezout", &[degree]) => matrices::bezout(degree),
        ("hyperdet", [2222]) => matrices::hyperdeterminant(),
        ("rigidity", []) => matrices::rigidity(rest)?,
        ("baikov", &[loops, legs]) => matrices::baikov(loops, legs),
        ("ladder", &[sections]) => matrices::ladder(sections),
        ("kac", &[level]) => virasoro::gram_matrix(level),
        ("varchenko", &[coordinates]) => matrices::varchenko(coordinates),
        ("hubbard", &[sites]) => matrices::hubbard(sites),
        ("heisenberg", &[sites]) => matrices::heisenberg(sites),
        _ => return None,
    })
}

/// Writes the matrix of an irreducible giant, and gives its shape.
pub fn giant(name: &str) -> Option<(PathBuf, Shape)> {
    let (_, terms) = GIANTS.into_iter().find(|&(giant, _)| giant == name)?;
    Some((problems::write_matrix(name, &matrix(name)?).ok()?, terms.iter().map(|&terms| (terms, 1)).collect()))
}

pub fn run(bench: &Bench) -> Result {
    let write = |name: &str| problems::write_matrix(name, &matrix(name).ok_or("no such problem")?);
    let largest = bench.names(LARGEST.0).then_some(LARGEST);
    for (name, terms) in GIANTS.into_iter().filter(|(name, _)| bench.wants(name)).chain(largest) {
        let (input, expected) = (write(name)?, Shape::from_iter(terms.iter().map(|&terms| (terms, 1))));
        let ours = measure::unchecked(&input, &[])?;
        measure::check(name, ours.shape().into_iter().filter(|&(terms, _)| terms > 1).collect(), &expected)?;
        let per_term = ours.stats["probes"].as_f64().unwrap_or(0.0) / terms.iter().sum::<usize>() as f64;
        let terms = Vec::from_iter(terms.iter().map(|&terms| count(terms as u64))).join(" + ");
        let own = [name.into(), terms, figure(per_term), seconds(ours.seconds), ours.megabytes()];
        let expansion = bench.script_peer(&["research.py", "expand"], std::slice::from_ref(&input), ours.seconds)?;
        let factoring = match expansion[0].starts_with("over") {
            true => expansion.clone(),
            false => bench.peer("flint", &[input], ours.seconds)?,
        };
        page::write("giants", own.into_iter().chain(expansion).chain(factoring))?;
    }
    for name in REPEATED.into_iter().filter(|name| bench.wants(name)) {
        let input = write(name)?;
        let ours = measure::unchecked(&input, &[])?;
        check_on_a_line(name, &input, ours.degrees())?;
        let (factors, terms) = (ours.shape().len(), ours.shape().iter().map(|&(terms, _)| terms as u64).sum());
        let own = [name.into(), factors.to_string(), count(terms), seconds(ours.seconds), ours.megabytes()];
        page::write("repeated", own.into_iter().chain(bench.peer("cancel", &[input], ours.seconds)?))?;
    }
    Ok(())
}

/// Compares the sum of the factors' total degrees for each multiplicity with what FLINT finds on a random line.
fn check_on_a_line(name: &str, input: &Path, degrees: Shape) -> Result {
    let mut sums = std::collections::BTreeMap::new();
    degrees.into_iter().for_each(|(degree, multiplicity)| *sums.entry(multiplicity).or_insert(0) += degree);
    let line = measure::python()?.args(["xtask/python/research.py", "line"]).arg(input).output()?;
    measure::check(
        name,
        sums.into_iter().map(|(e, degree)| (degree, e)).collect(),
        &serde_json::from_slice(&line.stdout)?,
    )
}
