//! Polynomials modulo several primes, each known up to a constant.

use poly::{Int, Sparse};
use probing::Cause;
use zp::{Elem, Field};

/// Some polynomials modulo several primes, scaled so that each first coefficient is one.
#[derive(Default)]
pub(crate) struct Residues {
    pub(crate) primes: Vec<Field>,
    /// The polynomials modulo the first prime, which fix the monomials.
    pub(crate) first: Vec<Sparse<Int>>,
    /// For each later prime, each polynomial's coefficients.
    pub(crate) later: Vec<Vec<Vec<Elem>>>,
}

fn scale_of(field: &Field, coefficients: &[Elem]) -> Result<Elem, Cause> {
    coefficients.first().and_then(|&first| field.inv(first)).ok_or(Cause::UnluckyPrime)
}

impl Residues {
    /// The monomials, once there is a prime.
    pub(crate) fn supports(&self) -> Option<&[Sparse<Int>]> {
        (!self.primes.is_empty()).then_some(&self.first)
    }

    pub(crate) fn has(&self, field: &Field) -> bool {
        self.primes.iter().any(|used| used.modulus() == field.modulus())
    }

    /// The length of the product of the primes, rounded down.
    pub(crate) fn bits(&self) -> u64 {
        self.primes.iter().map(|field| u64::from(field.modulus().ilog2())).sum()
    }

    /// Takes the polynomials modulo the first prime.
    pub(crate) fn start(&mut self, field: &Field, polynomials: Vec<Sparse<Elem>>) -> Result<(), Cause> {
        let lift = |f: Sparse<Elem>| {
            let scale = scale_of(field, f.coefficients())?;
            Ok(f.into_mapped(|&c| Int::from(field.to_i64(field.mul(c, scale)))))
        };
        self.first = polynomials.into_iter().map(lift).collect::<Result<_, Cause>>()?;
        self.primes.push(*field);
        Ok(())
    }

    /// The coefficients of polynomials modulo a later prime, unless their monomials are other ones.
    pub(crate) fn coefficients_of(&self, polynomials: Vec<Sparse<Elem>>) -> Result<Vec<Vec<Elem>>, Cause> {
        let coefficients = |(f, first): (Sparse<Elem>, &Sparse<Int>)| {
            let same = f.layout() == first.layout() && f.monomials() == first.monomials();
            same.then(|| f.into_parts().2).ok_or(Cause::UnluckyPrime)
        };
        polynomials.into_iter().zip(&self.first).map(coefficients).collect()
    }

    /// Takes the coefficients modulo a later prime.
    pub(crate) fn push(&mut self, field: &Field, mut polynomials: Vec<Vec<Elem>>) -> Result<(), Cause> {
        for coefficients in &mut polynomials {
            let scale = scale_of(field, coefficients)?;
            field.scale(coefficients, scale);
        }
        self.later.push(polynomials);
        self.primes.push(*field);
        Ok(())
    }

    /// One coefficient of one polynomial, modulo the prime with this index.
    #[inline]
    pub(crate) fn get(&self, prime: usize, polynomial: usize, term: usize) -> Elem {
        match prime {
            0 => self.first[polynomial].coefficients()[term].reduce(&self.primes[0]),
            _ => self.later[prime - 1][polynomial][term],
        }
    }
}
