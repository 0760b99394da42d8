//! From polynomials modulo primes, each known up to a constant, to primitive integer ones.

use crate::checkpoint::form;
use crate::{Cause, Limit};
use num_bigint::BigInt;
use poly::{Int, Integers, Sparse};
use serde::{Deserialize, Serialize};
use zp::{Crt, Elem, Field};

/// Spare bits that a coefficient must have. Few, since a wrong candidate only costs a check.
const MARGIN: u32 = 8;

/// Some polynomials modulo several primes, scaled so that each first coefficient is one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Residues {
    primes: Vec<u64>,
    /// The polynomials modulo the first prime, which fix the monomials.
    #[serde(with = "form")]
    first: Vec<Sparse<Int>>,
    /// The coefficients modulo each later prime.
    #[serde(with = "form")]
    later: Vec<Vec<Vec<Elem>>>,
    /// The first few primes combined, and how many those are.
    #[serde(skip)]
    combined: (Vec<Crt>, usize),
}

impl Residues {
    /// The monomials, once there is a prime.
    pub(crate) fn supports(&self) -> Option<&[Sparse<Int>]> {
        (!self.primes.is_empty()).then_some(&self.first)
    }

    pub(crate) fn primes(&self) -> &[u64] {
        &self.primes
    }

    /// The length of the product of the primes, rounded down.
    pub(crate) fn bits(&self) -> u64 {
        self.primes.iter().map(|p| u64::from(p.ilog2())).sum()
    }

    /// Adds a new prime, unless its monomials are not those of the first.
    pub(crate) fn push(&mut self, field: &Field, polynomials: Vec<Sparse<Elem>>) -> Result<(), Cause> {
        let scale = |f: &Sparse<Elem>| f.coefficients().first().and_then(|&c| field.inv(c)).ok_or(Cause::UnluckyPrime);
        let scales = polynomials.iter().map(scale).collect::<Result<Vec<_>, _>>()?;
        if self.primes.is_empty() {
            let lift =
                |(f, scale): (Sparse<Elem>, Elem)| f.into_mapped(|&c| Int::from(field.to_i64(field.mul(c, scale))));
            self.first = polynomials.into_iter().zip(scales).map(lift).collect();
        } else {
            let same =
                |(f, g): (&Sparse<Elem>, &Sparse<Int>)| f.layout() == g.layout() && f.monomials() == g.monomials();
            if !polynomials.iter().zip(&self.first).all(same) {
                return Err(Cause::UnluckyPrime);
            }
            let scaled =
                |(f, scale): (&Sparse<Elem>, Elem)| f.coefficients().iter().map(|&c| field.mul(c, scale)).collect();
            self.later.push(polynomials.iter().zip(scales).map(scaled).collect());
        }
        self.primes.push(field.modulus());
        Ok(())
    }

    /// The simplest integer polynomials that fit, if they are simple enough to be worth checking.
    pub(crate) fn candidates(&mut self) -> Option<Vec<Sparse<Int>>> {
        let field = |p: u64| Field::new(p).expect("a working prime");
        let (crts, done) = &mut self.combined;
        if let [prime] = self.primes[..] {
            return self.first.iter().map(|f| from_one_prime(&field(prime), f)).collect();
        }
        for (index, field) in self.primes.iter().enumerate().skip(*done).map(|(index, &p)| (index, field(p))) {
            for (r, f) in self.first.iter().enumerate() {
                if index == 0 {
                    crts.push(Crt::new(f.len()));
                    crts[r].push(&field, &f.coefficients().iter().map(|c| c.reduce(&field)).collect::<Vec<_>>());
                } else {
                    crts[r].push(&field, &self.later[index - 1][r]);
                }
            }
        }
        *done = self.primes.len();
        let numerators = |crt: &Crt| Some(zp::reconstruct_vector(crt.values(), crt.modulus(), 2 * MARGIN)?.0);
        let numerators: Vec<Vec<BigInt>> = crts.iter().map(numerators).collect::<Option<_>>()?;
        let rebuild = |(f, numerators): (&Sparse<Int>, Vec<BigInt>)| {
            let coefficients = numerators.into_iter().map(Int::from).collect();
            Sparse::from_packed(f.layout(), f.monomials().to_vec(), coefficients, &Integers).into_primitive().1
        };
        Some(self.first.iter().zip(numerators).map(rebuild).collect())
    }
}

/// [`zp::reconstruct_vector`] without a big integer for each term.
fn from_one_prime(field: &Field, f: &Sparse<Int>) -> Option<Sparse<Int>> {
    let small = |c: i64| c.unsigned_abs() < field.modulus() >> MARGIN;
    let times = |c: &Int, denominator: Elem| field.to_i64(field.mul(c.reduce(field), denominator));
    let mut denominator = 1i64;
    for coefficient in f.coefficients() {
        let numerator =
            if denominator == 1 { coefficient.to_i64()? } else { times(coefficient, field.from_i64(denominator)) };
        if !small(numerator) {
            let (_, more) = zp::reconstruct(&numerator.into(), &field.modulus().into(), MARGIN)?;
            denominator = denominator.checked_mul(more.try_into().ok()?).filter(|&d| small(d))?;
        }
    }
    let scale = field.from_i64(denominator);
    let candidate = f.clone().into_mapped(|c| Int::from(times(c, scale)));
    candidate.coefficients().iter().all(|c| c.to_i64().is_some_and(small)).then(|| candidate.into_primitive().1)
}

/// Refuses a polynomial with too many terms.
pub(crate) fn check_terms(terms: usize) -> Result<(), Limit> {
    if terms > Limit::TERMS { Err(Limit::Terms) } else { Ok(()) }
}
