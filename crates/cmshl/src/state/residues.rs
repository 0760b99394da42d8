//! Polynomials modulo several primes, each known up to a constant.

use poly::{Int, Integers, Layout, MonomialMap, Ring, Sparse};
use probing::{Cause, Peers, Wire};
use zp::{Elem, Field};

/// Some polynomials modulo several primes, scaled so that each first coefficient is one. But modulo
/// the first prime they may be any multiple of that: a candidate for the integers takes their place.
#[derive(Default)]
pub(crate) struct Residues {
    pub(crate) primes: Vec<Field>,
    /// The polynomials modulo the first prime, which fix the monomials.
    pub(crate) first: Vec<Sparse<Int>>,
    /// For each later prime, each polynomial's coefficients.
    pub(crate) later: Vec<Vec<Vec<Elem>>>,
    /// Whether each process has only a share of the terms.
    pub(crate) in_shares: bool,
}

/// One over the first coefficient of a polynomial, given the `first` of this process's `share`.
fn scale_of<C>(holders: Peers, field: &Field, share: &Sparse<C>, first: Option<Elem>) -> Result<Elem, Cause> {
    let first = match holders.is_alone() {
        true => first,
        false => {
            let all = holders.gather(first.map(|first| (share.exponents(0), first))).into_iter().flatten();
            all.max_by(|a, b| a.0.cmp(&b.0)).map(|(_, first)| first)
        }
    };
    first.and_then(|first| field.inv(first)).ok_or(Cause::UnluckyPrime)
}

/// The same polynomial, with each term on a process that depends only on its monomial.
fn dealt<R: Ring<Value: Wire>>(holders: Peers, share: Sparse<R::Value>, ring: &R) -> Sparse<R::Value> {
    let mix = |word: u64| (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    let layout = Layout::new(&holders.combine(share.degrees(), u32::max));
    let weight = MonomialMap::new(&layout, share.len(), 0, |v| mix(mix(v as u64 + 1)), u64::wrapping_add);
    let mut monomials = share.monomials_in(&layout);
    let (_, _, mut values) = share.into_parts();
    let owner = |monomial: &[u64]| mix(mix(weight.apply(monomial, u64::wrapping_add))) as usize % holders.ranks();
    holders.route(layout.words(), &mut monomials, &mut values, owner);
    Sparse::from_packed(&layout, monomials, values, ring)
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

    /// Takes the polynomials modulo one more prime, or this process's shares of them. Those of the
    /// first prime decide which it is for all.
    pub(crate) fn add(
        &mut self,
        holders: Peers,
        field: &Field,
        mut polynomials: Vec<Sparse<Elem>>,
    ) -> Result<(), Cause> {
        if self.primes.is_empty() {
            return self.start(holders, field, polynomials);
        } else if self.in_shares == holders.is_alone() {
            return Err(Cause::UnluckyPrime);
        } else if self.in_shares {
            self.deal(holders);
            polynomials = polynomials.into_iter().map(|f| dealt(holders, f, field)).collect();
        }
        let coefficients = self.coefficients_of(polynomials);
        match holders.all(coefficients.is_ok()) {
            true => self.push(holders, field, coefficients?),
            false => Err(Cause::UnluckyPrime),
        }
    }

    /// Moves the terms to where those of any prime will be.
    fn deal(&mut self, holders: Peers) {
        for (index, first) in self.first.iter_mut().enumerate() {
            for (later, field) in self.later.iter_mut().zip(&self.primes[1..]) {
                let (monomials, values) = (first.monomials().to_vec(), std::mem::take(&mut later[index]));
                later[index] =
                    dealt(holders, Sparse::from_packed(first.layout(), monomials, values, field), field).into_parts().2;
            }
            *first = dealt(holders, std::mem::replace(first, Sparse::zero(0)), &Integers);
        }
    }

    /// Gives a polynomial these coefficients, which are a multiple of its own modulo the first prime.
    pub(crate) fn replace(&mut self, index: usize, coefficients: Vec<Int>) {
        let (layout, monomials, _) = std::mem::replace(&mut self.first[index], Sparse::zero(0)).into_parts();
        self.first[index] = Sparse::from_packed(&layout, monomials, coefficients, &Integers);
    }

    /// Makes a polynomial's first coefficient one again, modulo the first prime.
    pub(crate) fn rescale(&mut self, holders: Peers, index: usize) -> Result<(), Cause> {
        let (field, f) = (&self.primes[0], &mut self.first[index]);
        let scale = scale_of(holders, field, f, f.coefficients().first().map(|first| first.reduce(field)))?;
        if scale != field.one() {
            let residue = |c: &Int| Int::from(field.to_i64(field.mul(c.reduce(field), scale)));
            *f = std::mem::replace(f, Sparse::zero(0)).into_mapped(residue);
        }
        Ok(())
    }

    fn start(&mut self, holders: Peers, field: &Field, polynomials: Vec<Sparse<Elem>>) -> Result<(), Cause> {
        let lift = |f: Sparse<Elem>| {
            let scale = scale_of(holders, field, &f, f.coefficients().first().copied())?;
            Ok(f.into_mapped(|&c| Int::from(field.to_i64(field.mul(c, scale)))))
        };
        self.first = polynomials.into_iter().map(lift).collect::<Result<_, Cause>>()?;
        self.in_shares = !holders.is_alone();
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
    pub(crate) fn push(&mut self, holders: Peers, field: &Field, mut polynomials: Vec<Vec<Elem>>) -> Result<(), Cause> {
        for (coefficients, first) in polynomials.iter_mut().zip(&self.first) {
            let scale = scale_of(holders, field, first, coefficients.first().copied())?;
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
