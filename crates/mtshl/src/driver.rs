//! The whole factorization over Z.

use crate::solvers::{Equation, InterpolatingSolver, Solver, SparseSolver, WangSolver, substitute};
use crate::{Error, Poly, expand, lift, lift_by_images};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Crt, Elem};

const ATTEMPTS: u32 = 12;

/// How each Hensel step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// MTSHL: [`SparseSolver`], and [`InterpolatingSolver`] where its assumption fails.
    Sparse,
    /// [`WangSolver`].
    Wang,
    /// [`lift_by_images`].
    Images,
}

struct Fallback<'a>(&'a mut ChaCha8Rng);

impl Solver for Fallback<'_> {
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error> {
        SparseSolver(&mut *self.0)
            .solve(equation, c, forms)
            .or_else(|_| InterpolatingSolver(&mut *self.0).solve(equation, c, forms))
    }
}

/// The irreducible factors of a primitive polynomial, up to sign, checked by multiplying them.
/// It must be square-free, and have a leading coefficient of 1 or -1 in some variable.
pub fn factor(a: &Sparse<Int>, method: Method, seed: u64) -> Result<Vec<Sparse<Int>>, Error> {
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
        let ring = DenseRing::new(zp::prime::random(rng, 62, 1));
        let line = a.restrict(ring.field(), &(0..variables).map(|_| ring.field().random(rng)).collect::<Vec<_>>(), 0);
        ring.gcd(&line, &ring.derivative(&line)).len() == 1
    };
    if !(0..3).any(is_square_free) {
        return Err(Error::NotSquareFree);
    }
    let factors =
        (0..ATTEMPTS).find_map(|failures| attempt(&a, method, 12 + 2 * failures, rng).ok()).ok_or(Error::Unlucky)?;
    Ok(factors.into_iter().map(|f| f.rename(variables, swap).into_primitive().1).collect())
}

/// The same as [`factor`], or `None` once `stop` has said true.
pub fn factor_until(
    a: &Sparse<Int>,
    method: Method,
    seed: u64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Result<Vec<Sparse<Int>>, Error>> {
    (!stop()).then(|| factor(a, method, seed))
}

/// One try, from a point with coordinates of this many bits.
fn attempt(a: &Sparse<Int>, method: Method, bits: u32, rng: &mut ChaCha8Rng) -> Result<Vec<Sparse<Int>>, Error> {
    let (variables, small) =
        (a.variables(), Vec::from_iter((0..a.variables()).map(|_| rng.random_range(2..1u64 << bits))));
    let mut image = Crt::new(a.degree(0) as usize + 1);
    let length = a.norm_bits() + a.total_degrees().1 * u64::from(bits) + 1;
    while image.modulus().bits() <= length {
        let field = zp::prime::random(rng, 62, 1);
        if !field.from_bigint(image.modulus()).is_zero() {
            image.push(&field, &a.restrict(&field, &small.iter().map(|&c| field.from_u64(c)).collect::<Vec<_>>(), 0));
        }
    }
    let image = zfactor::factor(image.values()).factors;
    if image.iter().any(|&(_, multiplicity)| multiplicity > 1) {
        return Err(Error::Unlucky);
    } else if image.len() == 1 {
        return Ok(vec![a.clone()]);
    }

    let ring = DenseRing::new(zp::prime::random(rng, zp::lanes::MAX_BITS, 24));
    let field = ring.field();
    let point: Vec<Elem> = small.iter().map(|&c| field.from_u64(c)).collect();
    let univariate = |f: &[num_bigint::BigInt]| {
        Sparse::from_terms(variables, (0..).map(|i| [i]).zip(f.iter().map(|c| field.from_bigint(c))), field)
    };
    let mut factors: Vec<Poly> = image.iter().map(|(f, _)| univariate(f)).collect();
    let mut stages = vec![a.reduce(field)];
    (2..variables).rev().for_each(|v| stages.push(substitute(&ring, &stages[stages.len() - 1], v, point[v])));
    for (y, stage) in (1..variables).zip(stages.into_iter().rev()) {
        let series = match method {
            Method::Sparse => lift(&ring, &stage, y, &point, &factors, &mut Fallback(rng)),
            Method::Wang => lift(&ring, &stage, y, &point, &factors, &mut WangSolver),
            Method::Images => lift_by_images(&ring, &stage, y, &point, &factors, rng),
        };
        factors = series?.iter().map(|series| expand(&ring, series, y, point[y])).collect();
    }
    let equation = Equation { ring: &ring, factors: &factors, point: &point, degrees: &a.degrees() };
    if method == Method::Wang {
        lift_p_adically(a, &equation, &mut WangSolver)
    } else {
        lift_p_adically(a, &equation, &mut Fallback(rng))
    }
}

/// The integer factors of `a` that are the equation's modulo its prime, with one diophantine
/// equation for each further digit. Their product is exactly `a`.
pub fn lift_p_adically(
    a: &Sparse<Int>,
    equation: &Equation,
    solver: &mut dyn Solver,
) -> Result<Vec<Sparse<Int>>, Error> {
    let field = equation.ring.field();
    let digits = |f: &Poly| f.map(|&c| Int::from(field.to_i64(c)));
    let (prime, mut factors) = (Int::from(field.modulus() as i64), Vec::from_iter(equation.factors.iter().map(digits)));
    // No coefficient of a factor exceeds the norm times two to the sum of the degrees.
    let (most, mut modulus) = (a.norm_bits() + a.degrees().into_iter().map(u64::from).sum::<u64>() + 2, prime.clone());
    loop {
        let product =
            factors.iter().fold(Sparse::term(a.variables(), &[], Int::ONE), |product, f| product.mul(f, &Integers));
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
