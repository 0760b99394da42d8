//! The general method: factor modulo a prime, lift, and find which lifted factors belong together.
//!
//! After each lifting step, the lifted factors are tried alone; if many are true factors, the rest
//! starts afresh. Otherwise a lattice sorts them into classes. Each true factor is a union of
//! classes, so a class that gives a divisor gives an irreducible one.

mod candidate;
mod columns;
mod hensel;
mod knapsack;
mod lattice;
mod lll;
mod modulo;
mod survey;

use crate::degrees::Degrees;
use crate::integer::{self, Poly};
use crate::stop::{Result, Stop};
use candidate::candidate;
use hensel::Lifted;
use knapsack::Knapsack;
use lattice::COLUMN_BITS;
use num_bigint::BigInt;
use survey::{Image, survey};

/// The first prime is beyond this.
const LEAST_PRIME: u64 = 3;
/// Starting afresh pays once single factors make up one part in this many of the degree.
const RESTART_SHARE: usize = 8;
/// With more modular factors left than this, another prime is cheaper than their lattice.
const RESURVEY_FACTORS: usize = 40;

/// The irreducible factors of a primitive, square-free polynomial with a positive leading coefficient
/// and a constant term, whose factors have degrees among these.
pub(crate) fn factor(f: Poly, degrees: Degrees, stop: Stop) -> Result<Vec<Poly>> {
    // The precision grows with the leading coefficient, so the shorter end leads.
    if f[0].bits() + COLUMN_BITS < f[f.len() - 1].bits() {
        let reverse = |f: &Poly| integer::positive(integer::reversed(f));
        return Ok(factor(reverse(&f), degrees, stop)?.iter().map(reverse).collect());
    }
    let mut split = Split { found: Vec::new(), rest: f, stop };
    let mut next = survey(&split.rest, degrees, LEAST_PRIME, stop)?;
    while let Some(image) = next {
        let factors = split.lift(&image)?;
        next = match factors.len() {
            0 | 1 => None,
            2..=RESURVEY_FACTORS => Some(Image { factors, ..image }),
            _ => survey(&split.rest, Degrees::up_to(split.rest.len() - 1), image.ring.field().modulus(), stop)?,
        };
    }
    split.found.extend((split.rest.len() > 1).then_some(split.rest));
    Ok(split.found)
}

/// Irreducible factors, and what they leave.
struct Split<'a> {
    found: Vec<Poly>,
    rest: Poly,
    stop: Stop<'a>,
}

impl Split<'_> {
    /// Lifts the factors of the rest until some have been divided out. Gives the modular factors of
    /// the new rest, or none if it is irreducible.
    fn lift(&mut self, image: &Image) -> Result<Vec<Vec<zp::Elem>>> {
        let f = self.rest.clone();
        let mut lifted = Lifted::new(&image.ring, &f, &image.factors, self.stop)?;
        let mut knapsack = Knapsack::new(&f, self.stop);
        let goal = knapsack.first_precision();
        loop {
            lifted.advance(goal)?;
            if lifted.bits() <= 2 * candidate::MARGIN {
                continue;
            }
            // A lattice that has come far is not abandoned.
            let nearly_solved = knapsack.rank().is_some_and(|rank| rank <= RESURVEY_FACTORS);
            let taken = if nearly_solved { Vec::new() } else { self.take_singles(&lifted)? };
            if taken.contains(&true) {
                return Ok(image
                    .factors
                    .iter()
                    .zip(taken)
                    .filter(|(_, taken)| !taken)
                    .map(|(g, _)| g.clone())
                    .collect());
            }
            if knapsack.solve(&lifted, |classes| self.take_classes(&lifted, classes))? {
                return Ok(Vec::new());
            }
        }
    }

    /// Divides out the lifted factors that are true ones alone, if they are many. Says which those were.
    fn take_singles(&mut self, lifted: &Lifted) -> Result<Vec<bool>> {
        let (factors, lead) = (lifted.factors(), &self.rest[self.rest.len() - 1]);
        let candidates = factors.iter().map(|&g| candidate(lifted.ring(), &[g], lead)).collect::<Result<Vec<_>>>()?;
        let degree: usize = candidates.iter().flatten().map(|g| g.len() - 1).sum();
        let mut taken = vec![false; factors.len()];
        if degree * RESTART_SHARE < self.rest.len() - 1 {
            return Ok(taken);
        }
        for (taken, g) in taken.iter_mut().zip(candidates) {
            if let Some(g) = g
                && let Some(quotient) = integer::divide(&self.rest, &g, self.stop)?
            {
                (self.rest, *taken) = (quotient, true);
                self.found.push(g);
            }
        }
        Ok(taken)
    }

    /// Divides out the product of each class but the largest, if all of them are true factors.
    fn take_classes(&mut self, lifted: &Lifted, classes: &[Vec<usize>]) -> Result<bool> {
        let (factors, lead) = (lifted.factors(), &self.rest[self.rest.len() - 1]);
        let mut classes: Vec<Vec<&[BigInt]>> =
            classes.iter().map(|class| class.iter().map(|&i| factors[i]).collect()).collect();
        classes.sort_by_key(|class| class.iter().map(|g| g.len() - 1).sum::<usize>());
        let mut candidates = Vec::new();
        // The larger ones first, since they need the most precision.
        for class in classes.iter().rev().skip(1) {
            let Some(g) = candidate(lifted.ring(), class, lead)? else { return Ok(false) };
            candidates.push(g);
        }
        let mut rest = self.rest.clone();
        for g in &candidates {
            let Some(quotient) = integer::divide(&rest, g, self.stop)? else { return Ok(false) };
            rest = quotient;
        }
        self.rest = rest;
        self.found.extend(candidates);
        Ok(true)
    }
}
