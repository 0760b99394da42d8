//! The figures that the papers publish, and the probe counts that beat them.

use crate::parse::poly;
use crate::{expand, opaque, options, powers, toeplitz};
use cmshl::{Method, Solver};

fn terms(answer: &cmshl::Factorization) -> Vec<usize> {
    answer.factors.iter().map(|f| f.polynomial.len()).collect()
}

#[test]
fn toeplitz_term_counts() {
    let counts = [[7, 7], [7, 12], [32, 32], [30, 56], [167, 167], [153, 294], [931, 931], [849, 1730], [5579, 5579]];
    for (n, counts) in (4..).zip(counts) {
        assert_eq!(terms(&cmshl::factor(&toeplitz(n), &options(n as u64, Method::Auto)).unwrap()), counts);
    }
}

#[test]
fn the_published_algorithm_takes_the_published_probes() {
    let mut options = options(1, Method::Paper);
    options.solver = Solver::Quadratic;
    let answer = cmshl::factor(&toeplitz(12), &options).unwrap();
    assert_eq!(terms(&answer), [5579, 5579]);
    assert!(answer.report.probes.abs_diff(894_358) < 89_435, "{}", answer.report.probes);
    assert_eq!(answer.report.steps.last().unwrap().largest_system, 3174);
}

#[test]
fn the_default_takes_a_tenth_of_the_probes() {
    let answer = cmshl::factor(&toeplitz(14), &options(1, Method::Auto)).unwrap();
    assert_eq!(terms(&answer), [34937, 34937]);
    assert!(answer.report.probes <= 700_000, "{}", answer.report.probes);
    let answer = cmshl::factor(&opaque(&toeplitz(11)), &options(1, Method::Auto)).unwrap();
    assert!(answer.report.probes <= 50_000, "{}", answer.report.probes);
}

/// Example 2.4 of the 2023 paper, where the last printed `f1` has `-x3` for `-4*x3`.
#[test]
fn the_non_monic_example() {
    let factors = [
        "3*x2*x1^8 + 39*x4*x1^8 + 3*x3*x1^8 + 5*x2*x3^2*x4*x1^2 + 33*x2*x3*x4^2*x1^2 - 363*x4^2 + 44",
        "2*x2^2*x3^3*x1^8 + 4*x1^8 + 4*x2^2*x3^3*x1 + 22*x2^2*x4^3*x1 + 1452*x2^2*x4*x1 + x2^2*x3*x4 - 4*x3",
    ];
    let factors = factors.map(|f| (poly(4, f), 1)).to_vec();
    for method in [Method::Auto, Method::Paper] {
        assert_eq!(powers(&cmshl::factor(&opaque(&expand(1, &factors)), &options(2, method)).unwrap()), factors);
    }
}
