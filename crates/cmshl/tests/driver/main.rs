//! The driver, through its public interface.

mod cancelling;
mod checkpoints;
mod edges;
mod fractions;
mod last_factor;
mod operations;
mod papers;
mod parse;
mod random;
mod retries;
mod selections;
mod shares;
mod team;
mod without_terms;

use blackbox::{BlackBox, Determinant, Expr, Matrix};
use cmshl::{Factorization, Method, Options};
use poly::{Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Powers = Vec<(Sparse<Int>, i64)>;

fn options(seed: u64, method: Method) -> Options<'static> {
    let mut options = Options::default();
    (options.seed, options.method) = (Some(seed), method);
    options
}

/// The same values, and nothing else.
fn opaque(source: &dyn BlackBox) -> impl BlackBox {
    cmshl::from_fn(source.variables(), move |field, point| source.evaluate(field, point))
}

fn expand(content: i64, factors: &Powers) -> Sparse<Int> {
    let constant = Sparse::term(factors[0].0.variables(), &[], content.into());
    factors.iter().fold(constant, |product, (f, e)| product.mul(&f.pow(*e as u32, &Integers), &Integers))
}

fn powers(answer: &Factorization) -> Powers {
    answer.factors.iter().map(|f| (f.polynomial.clone(), f.multiplicity)).collect()
}

fn toeplitz(n: usize) -> Determinant {
    let entry = |k: usize| (k / n, k % n, Expr::Polynomial(Sparse::term(n, &[((k / n).abs_diff(k % n), 1)], Int::ONE)));
    Determinant::new(n, Matrix { size: n, entries: (0..n * n).map(entry).collect() }).unwrap()
}

/// The Bezout matrix of the two partial derivatives of the generic binary form of this degree, whose
/// determinant is a constant times its discriminant.
fn bezout(n: usize) -> Determinant {
    let times = |v: usize, c: usize| Sparse::term(n + 1, &[(v, 1)], Int::from(c as i64));
    let product = |i: usize, j: usize| times(i + 1, i + 1).mul(&times(j, n - j), &Integers);
    let entry = |cell: usize| {
        let (i, j) = (cell / (n - 1), cell % (n - 1));
        let term = |k: usize| product(j + k + 1, i - k).sub(&product(i - k, j + k + 1), &Integers);
        (i, j, Expr::Polynomial(Sparse::sum(n + 1, &Vec::from_iter((0..=i.min(n - 2 - j)).map(term)), &Integers)))
    };
    Determinant::new(n + 1, Matrix { size: n - 1, entries: (0..(n - 1) * (n - 1)).map(entry).collect() }).unwrap()
}

/// A primitive polynomial of about so many random terms, which is all but sure to be irreducible.
fn random_terms(seed: u64, variables: usize, degree: u32, terms: usize) -> Sparse<Int> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let term =
        |_| (Vec::from_iter((0..variables).map(|_| rng.random_range(0..=degree))), Int::from(rng.random_range(1..99)));
    Sparse::from_terms(variables, (1..terms).map(term).chain([(vec![], Int::ONE)]), &Integers).into_primitive().1
}

/// A few random polynomials with multiplicities: not monic, not primitive, often lacking variables.
fn random_powers(rng: &mut ChaCha8Rng) -> Powers {
    let (variables, homogeneous) = (rng.random_range(1..6), rng.random_ratio(1, 5));
    let power = |rng: &mut ChaCha8Rng| {
        let degrees: Vec<u32> = (0..variables).map(|_| rng.random_range(0..4)).collect();
        let size = [1, 9, i64::MAX][rng.random_range(0..7usize) / 3];
        let terms: Vec<_> = (0..rng.random_range(1..9))
            .map(|_| {
                let mut exponents: Vec<u32> = degrees.iter().map(|&degree| rng.random_range(0..=degree)).collect();
                if homogeneous {
                    exponents[0] += degrees.iter().sum::<u32>() - exponents.iter().sum::<u32>();
                }
                (exponents, Int::from(rng.random_range(-size..=size)))
            })
            .collect();
        (Sparse::from_terms(variables, terms, &Integers), rng.random_range(0..6i64).max(3) - 2)
    };
    let count = rng.random_range(1..4);
    std::iter::repeat_with(|| power(rng)).filter(|(f, _)| !f.is_empty()).take(count).collect()
}
