//! Expanded polynomials.

use crate::measure::{self, Bench, Shape, check, count, figure, seconds, shape_of, timed};
use crate::problems::{self, Poly, monic, product, variable};
use crate::{Result, page};
use poly::{Int, Integers, Sparse};
use rand::Rng;

/// Tables 3 to 5 of Chen and Monagan (2020): seconds for the last variable alone, on one core.
#[rustfmt::skip]
const PUBLISHED: [(&str, f64); 29] = [
    ("6-7-500", 0.084), ("6-7-1000", 0.340), ("6-7-2000", 1.199), ("6-7-4000", 3.583), ("6-7-8000", 8.778),
    ("9-7-500", 0.119), ("9-7-1000", 0.493), ("9-7-2000", 2.169), ("9-7-4000", 13.94), ("9-7-8000", 88.39),
    ("6-10-500", 0.079), ("6-15-500", 0.101), ("6-20-500", 0.168), ("6-40-500", 0.669), ("6-60-500", 2.083), ("6-80-500", 5.644), ("6-100-500", 7.740),
    ("6-10-2000", 1.434), ("6-15-2000", 1.327), ("6-20-2000", 1.336), ("6-40-2000", 2.853), ("6-60-2000", 8.940), ("6-80-2000", 15.17), ("6-100-2000", 21.77),
    ("9-7-10000-20", 0.871), ("9-7-20000-20", 2.641), ("9-7-40000-20", 9.465), ("9-7-80000-20", 34.16), ("9-7-160000-20", 132.3),
];
const FROM_FILES: [&str; 6] = ["6-7-500", "6-7-2000", "9-7-500", "9-7-2000", "9-7-160000-20", "6-100-500"];

fn shape(factors: &[Poly]) -> Shape {
    factors.iter().map(|f| (f.len(), 1)).collect()
}

fn library(name: &str, a: &Poly, factors: &[Poly]) -> Result<f64> {
    let (time, answer) = timed(|| Ok(cmshl::factor(a, &Default::default())?))?;
    check(name, shape_of(&answer), &shape(factors)).map(|()| time)
}

pub fn run(bench: &Bench) -> Result {
    for name in FROM_FILES.map(|sizes| format!("sparse-{sizes}")).into_iter().filter(|name| bench.wants(name)) {
        let factors = problems::sparse(&name)?;
        let input = problems::write_polynomial(&name, &product(&factors))?;
        let (ours, text) = (measure::process(&input, &[], &shape(&factors))?, std::fs::read(&input)?);
        let (reading, _) = timed(|| Ok(syntax::read(&text, &Default::default())?))?;
        let own = [
            name,
            seconds(ours.seconds),
            ours.megabytes(),
            format!("{} MB/s", figure(text.len() as f64 / 1e6 / reading)),
        ];
        // The peer's reader would take minutes on the longer files.
        let peer = if text.len() < 20 << 20 {
            bench.peer("flint", std::slice::from_ref(&input), ours.seconds)?
        } else {
            Default::default()
        };
        page::write("sparse", own.into_iter().chain(peer))?;
        std::fs::remove_file(input)?;
    }
    for (name, published) in PUBLISHED
        .map(|(sizes, time)| (format!("memory-{sizes}"), time))
        .into_iter()
        .filter(|(name, _)| bench.wants(name))
    {
        let factors = problems::sparse(&name)?;
        let (a, files) = (
            product(&factors),
            [problems::write_polynomial("f", &factors[0])?, problems::write_polynomial("g", &factors[1])?],
        );
        let ours = library(&name, &a, &factors)?;
        let own = [name, count(a.len() as u64), seconds(ours)];
        drop(a);
        page::write(
            "sparse-published",
            own.into_iter().chain(bench.peer("multiply", &files, ours)?).chain([seconds(published)]),
        )?;
    }
    for (name, factors) in at_home().into_iter().filter(|(name, _)| bench.wants(name)) {
        let a = product(&factors);
        let ours = library(name, &a, &factors)?;
        let own = [name.into(), count(a.len() as u64), seconds(ours)];
        page::write(
            "home",
            own.into_iter().chain(bench.peer("flint", &[problems::write_polynomial("home", &a)?], ours)?),
        )?;
    }
    Ok(())
}

/// The kinds of input that FLINT is built for, as their irreducible factors.
fn at_home() -> Vec<(&'static str, Vec<Poly>)> {
    let rng = &mut problems::rng();
    let mut dense = |variables: usize, degree: u32, factors: usize, bits: u32| {
        let exponents = |k: u32| Vec::from_iter((0..variables as u32).map(|v| k / (degree + 1).pow(v) % (degree + 1)));
        let monomials =
            (0..(degree + 1).pow(variables as u32)).map(exponents).filter(|e| e.iter().sum::<u32>() <= degree);
        let mut coefficient =
            || (0..bits.div_ceil(10)).fold(Int::ZERO, |c, _| &(&c * &1024.into()) + &rng.random_range(1..1024).into());
        Vec::from_iter((0..factors).map(|_| {
            Sparse::from_terms(variables, Vec::from_iter(monomials.clone().map(|e| (e, coefficient()))), &Integers)
        }))
    };
    let mut all = vec![
        ("small-bivariate", dense(2, 2, 2, 10)),
        ("small-trivariate", dense(3, 2, 2, 10)),
        ("univariate-200-bit", dense(1, 100, 2, 200)),
        ("dense-bivariate-40", dense(2, 20, 2, 10)),
        ("dense-bivariate-120", dense(2, 60, 2, 10)),
        ("dense-bivariate-200-bit", dense(2, 10, 2, 200)),
        ("dense-trivariate-20", dense(3, 10, 2, 10)),
        ("dense-trivariate-40", dense(3, 20, 2, 10)),
        ("many-linear-12", dense(4, 1, 12, 10)),
        ("many-quadratic-20", dense(2, 2, 20, 10)),
        ("irreducible-dense", dense(3, 30, 1, 10)),
    ];
    let mut non_monic = |variables, terms| {
        Vec::from_iter(
            (0..2).map(|_| monic(rng, variables, 5, terms).sub(&variable(variables, 0).pow(5, &Integers), &Integers)),
        )
    };
    all.extend([("non-monic-4", non_monic(4, 30)), ("non-monic-6", non_monic(6, 100))]);
    all.extend([
        ("small-sparse", vec![monic(rng, 5, 3, 6), monic(rng, 5, 3, 6)]),
        ("irreducible-sparse", vec![monic(rng, 8, 10, 20_000)]),
    ]);
    all.push((
        "univariate-linear-100",
        (1..=100).map(|i| variable(1, 0).sub(&Sparse::term(1, &[], i.into()), &Integers)).collect(),
    ));
    all
}
