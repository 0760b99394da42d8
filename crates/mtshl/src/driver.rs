//! The whole factorization over Z.

use crate::solvers::{self, Equation, Solver};
use crate::step::{lift_by_images_until, lift_until};
use crate::stop::Stop;
use crate::taylor::{expand_until, substitute};
use crate::{Error, Poly, stoppable};
use num_bigint::BigInt;
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Crt, Elem};

/// Points tried before giving up.
const ATTEMPTS: u32 = 12;
/// The length of the first point's coordinates, and what each failure adds to it.
const POINT_BITS: u32 = 12;
const MORE_POINT_BITS: u32 = 2;
/// Lines on which a repeated factor must show before the input is refused.
const SQUARE_FREE_TESTS: usize = 3;
/// The length of the primes that need no vectors.
const SCALAR_PRIME_BITS: u32 = 62;
/// The lift's prime allows transforms of two to this many coefficients.
const TWO_ADICITY: u32 = 24;

/// How each Hensel step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// MTSHL: [`SparseSolver`](crate::SparseSolver), and [`InterpolatingSolver`](crate::InterpolatingSolver) where its assumption fails.
    Sparse,
    /// [`WangSolver`](crate::WangSolver).
    Wang,
    /// [`lift_by_images`](crate::lift_by_images).
    Images,
}

/// The solver that a method uses.
struct MethodSolver<'a> {
    method: Method,
    rng: &'a mut ChaCha8Rng,
    stop: &'a Stop<'a>,
}

impl Solver for MethodSolver<'_> {
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error> {
        if self.method == Method::Wang {
            return solvers::by_taylor_series(equation, c, self.stop);
        }
        solvers::with_forms(equation, c, forms, self.rng, self.stop)
            .or_else(|_| solvers::without_forms(equation, c, self.rng, self.stop))
    }
}

/// The irreducible factors of a primitive polynomial, up to sign, checked by multiplying them.
/// It must be square-free, and have a leading coefficient of 1 or -1 in some variable.
///
/// # Errors
/// [`Error::NotMonic`] or [`Error::NotSquareFree`] for other inputs, and [`Error::Unlucky`] if every point fails.
pub fn factor(a: &Sparse<Int>, method: Method, seed: u64) -> Result<Vec<Sparse<Int>>, Error> {
    factorization(a, method, seed, &Stop::never())
}

/// The same as [`factor`], or `None` once `stop` has said true.
///
/// `stop` should be cheap: it is asked between any two passes over a polynomial, and inside long products.
pub fn factor_until(
    a: &Sparse<Int>,
    method: Method,
    seed: u64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Result<Vec<Sparse<Int>>, Error>> {
    let stop = Stop::new(stop);
    let result = factorization(a, method, seed, &stop);
    (!stop.stopped()).then_some(result)
}

fn factorization(a: &Sparse<Int>, method: Method, seed: u64, stop: &Stop) -> Result<Vec<Sparse<Int>>, Error> {
    stop.check()?;
    let (variables, rng) = (a.variables(), &mut ChaCha8Rng::seed_from_u64(seed));
    let unit = |v: usize| {
        Some(a.coefficient_of(v, a.degree(v))).filter(|lead| lead.is_constant() && lead.coefficients()[0].bits() == 1)
    };
    let (x, sign) = a
        .layout()
        .slots()
        .iter()
        .find_map(|slot| Some((slot.variable(), unit(slot.variable())?)))
        .ok_or(Error::NotMonic)?;
    let swap = |v: usize| {
        if v == x {
            0
        } else if v == 0 {
            x
        } else {
            v
        }
    };
    let a = a.scale(&sign.coefficients()[0], &Integers).rename(variables, swap);
    let is_square_free = |_| {
        let ring = DenseRing::new(zp::prime::random(rng, SCALAR_PRIME_BITS, 1));
        let line = a.restrict(ring.field(), &(0..variables).map(|_| ring.field().random(rng)).collect::<Vec<_>>(), 0);
        ring.gcd(&line, &ring.derivative(&line)).len() == 1
    };
    if !(0..SQUARE_FREE_TESTS).any(is_square_free) {
        return Err(Error::NotSquareFree);
    }
    let factors = (0..ATTEMPTS)
        .find_map(|failures| attempt(&a, method, POINT_BITS + MORE_POINT_BITS * failures, rng, stop).ok())
        .ok_or(Error::Unlucky)?;
    Ok(factors.into_iter().map(|f| f.rename(variables, swap).into_primitive().1).collect())
}

/// `a` in variable 0 at a point whose coordinates have this many bits.
fn integer_image(
    a: &Sparse<Int>,
    point: &[u64],
    bits: u32,
    rng: &mut ChaCha8Rng,
    stop: &Stop,
) -> Result<Vec<BigInt>, Error> {
    let mut image = Crt::new(a.degree(0) as usize + 1);
    let length = a.norm_bits() + a.total_degrees().1 * u64::from(bits) + 1;
    while image.modulus().bits() <= length {
        stop.check()?;
        let field = zp::prime::random(rng, SCALAR_PRIME_BITS, 1);
        if !field.from_bigint(image.modulus()).is_zero() {
            image.push(&field, &a.restrict(&field, &point.iter().map(|&c| field.from_u64(c)).collect::<Vec<_>>(), 0));
        }
    }
    Ok(image.values().to_vec())
}

/// One try, from a point with coordinates of this many bits.
fn attempt(
    a: &Sparse<Int>,
    method: Method,
    bits: u32,
    rng: &mut ChaCha8Rng,
    stop: &Stop,
) -> Result<Vec<Sparse<Int>>, Error> {
    let variables = a.variables();
    let small: Vec<u64> = (0..variables).map(|_| rng.random_range(2..1u64 << bits)).collect();
    let image = integer_image(a, &small, bits, rng, stop)?;
    let image = stop.around(|stop| zfactor::factor_until(&image, stop))?.factors;
    if image.iter().any(|&(_, multiplicity)| multiplicity > 1) {
        return Err(Error::Unlucky);
    } else if image.len() == 1 {
        return Ok(vec![a.clone()]);
    }

    let ring = DenseRing::new(zp::prime::random(rng, zp::lanes::MAX_BITS, TWO_ADICITY));
    let field = ring.field();
    let point: Vec<Elem> = small.iter().map(|&c| field.from_u64(c)).collect();
    let univariate = |f: &[BigInt]| {
        Sparse::from_terms(variables, (0..).map(|i| [i]).zip(f.iter().map(|c| field.from_bigint(c))), field)
    };
    let mut factors: Vec<Poly> = image.iter().map(|(f, _)| univariate(f)).collect();
    let mut stages = vec![a.reduce(field)];
    for v in (2..variables).rev() {
        stop.check()?;
        stages.push(substitute(&ring, &stages[stages.len() - 1], v, point[v]));
    }
    let mut solver = MethodSolver { method, rng, stop };
    for (y, stage) in (1..variables).zip(stages.into_iter().rev()) {
        let series = match method {
            Method::Sparse | Method::Wang => lift_until(&ring, &stage, y, &point, &factors, &mut solver, stop)?,
            Method::Images => lift_by_images_until(&ring, &stage, y, &point, &factors, solver.rng, stop)?,
        };
        factors =
            series.iter().map(|series| expand_until(&ring, series, y, point[y], stop)).collect::<Result<_, _>>()?;
    }
    let equation = Equation { ring: &ring, factors: &factors, point: &point, degrees: &a.degrees() };
    lift_p_adically_until(a, &equation, &mut solver, stop)
}

/// The integer factors of `a` that are the equation's modulo its prime, with one diophantine
/// equation for each further digit. Their product is exactly `a`.
///
/// # Errors
/// The solver's, and [`Error::NoSolution`] if there are no such factors.
pub fn lift_p_adically(
    a: &Sparse<Int>,
    equation: &Equation,
    solver: &mut dyn Solver,
) -> Result<Vec<Sparse<Int>>, Error> {
    lift_p_adically_until(a, equation, solver, &Stop::never())
}

fn lift_p_adically_until(
    a: &Sparse<Int>,
    equation: &Equation,
    solver: &mut dyn Solver,
    stop: &Stop,
) -> Result<Vec<Sparse<Int>>, Error> {
    let field = equation.ring.field();
    let digits = |f: &Poly| f.map(|&c| Int::from(field.to_i64(c)));
    let (prime, mut factors) = (Int::from(field.modulus() as i64), Vec::from_iter(equation.factors.iter().map(digits)));
    // No coefficient of a factor exceeds the norm times two to the sum of the degrees.
    let (most, mut modulus) = (a.norm_bits() + a.degrees().into_iter().map(u64::from).sum::<u64>() + 2, prime.clone());
    loop {
        let product = stoppable::product(a.variables(), &factors, &Integers, stop)?;
        if product == *a {
            return Ok(factors);
        }
        let error = a.sub(&product, &Integers).divide(&Sparse::term(a.variables(), &[], modulus.clone()), &Integers);
        let error = error.filter(|_| modulus.bits() <= most).ok_or(Error::NoSolution)?.reduce(field);
        for (f, digit) in factors.iter_mut().zip(solver.solve(equation, &error, equation.factors)?) {
            *f = f.add(&digits(&digit).scale(&modulus, &Integers), &Integers);
        }
        modulus = &modulus * &prime;
    }
}
