//! The general method: factor modulo a prime, lift, and find which lifted factors belong together.
//!
//! After each lifting step, the lifted factors are tried alone; if many are true factors, the rest
//! starts afresh. Otherwise a lattice sorts them into classes. Each true factor is a union of
//! classes, so a class that gives a divisor gives an irreducible one.

mod candidate;
mod columns;
mod hensel;
mod lattice;
mod lll;
mod modulo;
mod survey;

use crate::degrees::Degrees;
use crate::integer::{self, Poly};
use crate::stop::{Result, Stop};
use candidate::candidate;
use hensel::Lifted;
use lattice::{COLUMN_BITS, Lattice};
use num_bigint::BigInt;
use survey::{Image, survey};

/// The first prime is beyond this.
const LEAST_PRIME: u64 = 3;
/// Columns tried at first. They double whenever they have not been enough.
const COLUMNS: usize = 8;
/// Windows of a column that are fed, beyond one for each column.
const WINDOWS: u64 = 4;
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
        let mut knapsack = Knapsack { f: &f, lattice: None, columns: COLUMNS, stop: self.stop };
        let goal = columns::coefficient_bound(&f, 1) + 3 * COLUMN_BITS;
        loop {
            lifted.advance(goal)?;
            if lifted.bits() <= 2 * candidate::MARGIN {
                continue;
            }
            let taken = if knapsack.is_nearly_solved() { Vec::new() } else { self.take_singles(&lifted)? };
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

/// The lattice of one set of modular factors, and the number of columns to feed it next.
struct Knapsack<'a> {
    f: &'a [BigInt],
    /// Made when the precision first allows a column.
    lattice: Option<Lattice<'a>>,
    columns: usize,
    stop: Stop<'a>,
}

impl Knapsack<'_> {
    /// Whether the lattice has come too far to be worth abandoning.
    fn is_nearly_solved(&self) -> bool {
        self.lattice.as_ref().is_some_and(|lattice| lattice.rank() <= RESURVEY_FACTORS)
    }

    /// Feeds what this precision gives, and offers each new partition, until one is accepted.
    fn solve(&mut self, lifted: &Lifted, mut accept: impl FnMut(&[Vec<usize>]) -> Result<bool>) -> Result<bool> {
        let mut offered = None;
        let mut offer = |lattice: &Lattice| match lattice.partition() {
            Some(classes) if offered.as_ref() != Some(&classes) => accept(offered.insert(classes)),
            _ => Ok(false),
        };
        if let Some(lattice) = &self.lattice
            && offer(lattice)?
        {
            return Ok(true);
        }
        let counts = self.window_counts(lifted.bits())?;
        let Some(&(last, _)) = counts.last() else { return Ok(false) };
        let (ring, factors) = (lifted.ring(), lifted.factors());
        let derivatives = columns::logarithmic_derivatives(ring, self.f, &factors, last + 1)?;
        let lattice = self.lattice.get_or_insert_with(|| Lattice::new(factors.len(), self.stop));
        for (k, count) in counts {
            lattice.feed(columns::windows(ring, &derivatives, k, count)?)?;
            if offer(lattice)? {
                return Ok(true);
            }
        }
        self.columns *= 2;
        Ok(false)
    }

    /// The columns that say something modulo this many bits, each with the windows that are zero for
    /// a true factor.
    fn window_counts(&self, bits: u64) -> Result<Vec<(usize, u64)>> {
        let mut counts = Vec::new();
        for k in 1..self.columns.min(self.f.len() - 1) {
            self.stop.check()?;
            let spare = bits.saturating_sub(columns::coefficient_bound(self.f, k) + 1);
            let count = (spare / COLUMN_BITS).min(WINDOWS + self.columns as u64);
            counts.extend((count > 0).then_some((k, count)));
        }
        Ok(counts)
    }
}
