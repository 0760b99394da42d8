//! Which bases make up the gcd, and which factors have to be lifted.

use super::lines::{Cross, Lines};
use crate::operations::operand::{Base, Operand};
use crate::run::{Run, Stop};
use poly::{Int, Sparse};
use probing::{Cause, Context, probe_cost};
use std::sync::Arc;
use zp::Elem;

/// A base of which some factors are to be lifted.
pub(super) struct Partial<'a> {
    pub(super) base: Arc<Base<'a>>,
    /// Their degree in each of its variables, without a monomial content.
    pub(super) degrees: Vec<u32>,
    /// Whether they are its common factors. Otherwise they are the rest, and the base is also among the whole ones.
    pub(super) are_shared: bool,
}

pub(super) struct Plan<'a> {
    /// The arguments that are not zero.
    pub(super) nonzero: Vec<Operand<'a>>,
    /// For each of those, the bases that have a factor of the gcd.
    involved: Vec<Vec<Arc<Base<'a>>>>,
    pub(super) whole: Vec<(Arc<Base<'a>>, i64)>,
    pub(super) partial: Vec<Partial<'a>>,
    cross: Cross,
    gcd: Lines,
    /// The product of the whole bases.
    taken: Lines,
}

impl<'a> Plan<'a> {
    pub(super) fn new(run: &mut Run, operands: &[Operand<'a>]) -> Result<Self, Stop> {
        let field = run.working_prime();
        let cross = Cross::new(run, &field, operands.first().map_or(run.options.generators(), |first| first.variables));
        let (mut nonzero, mut lines, mut gcd) = (Vec::new(), Vec::new(), Lines::zero());
        for operand in operands {
            let each = operand
                .powers
                .iter()
                .map(|(base, _)| cross.of_base(run, base, |_| true))
                .collect::<Result<Vec<_>, _>>()?;
            let product = cross.product(operand, &each)?;
            if !product.is_zero() {
                gcd = gcd.gcd(&cross.ring, &product);
                nonzero.push(operand.clone());
                lines.push(each);
            }
        }
        let involved = |(operand, lines): (&Operand<'a>, Vec<Lines>)| {
            let bases = operand.powers.iter().map(|(base, _)| base.clone()).zip(lines);
            Vec::from_iter(bases.filter(|(_, lines)| !lines.gcd(&cross.ring, &gcd).is_one()))
        };
        let involved = Vec::from_iter(nonzero.iter().zip(lines).map(involved));
        let mut candidates = Vec::from_iter(involved.iter().flatten().cloned());
        let effort = |(base, lines): &(Arc<Base>, Lines)| {
            let cost = base.part.source.cost();
            lines.size(&cross.ring) + (probe_cost(cost) + cost.map_or(0.0, |cost| cost.round)).log2()
        };
        candidates.sort_by_cached_key(|candidate| (effort(candidate) * 1024.0) as u64);
        let involved = involved.into_iter().map(|bases| bases.into_iter().map(|(base, _)| base).collect()).collect();
        let mut plan =
            Self { nonzero, involved, whole: Vec::new(), partial: Vec::new(), cross, gcd, taken: Lines::one() };
        plan.cover(&candidates, run.options.field.is_none())?;
        Ok(plan)
    }

    /// Goes through the candidates, cheapest first, until nothing is left of the gcd: first for those
    /// that are wholly in it.
    fn cover(&mut self, candidates: &[(Arc<Base<'a>>, Lines)], may_lift_the_rest: bool) -> Result<(), Stop> {
        let (ring, mut left) = (&self.cross.ring, self.gcd.clone());
        for only_whole in [true, false] {
            for (base, lines) in candidates.iter().filter(|_| !self.gcd.is_zero()) {
                let rest = lines.coprime_part(ring, &self.gcd);
                let shared = lines.divide(ring, &rest).ok_or(Cause::DegeneratePoint)?;
                let (after, exponent) = left.without_powers(ring, &shared);
                let fits = exponent > 0 && after.gcd(ring, &shared).is_one();
                let partial = |lifted: &Lines, are_shared| {
                    let degrees = base.part.variables.iter().map(|&v| lifted.span(v)).collect();
                    Partial { base: base.clone(), degrees, are_shared }
                };
                let rest_is_smaller = || {
                    may_lift_the_rest && base.part.source.polynomial().is_none() && rest.size(ring) < shared.size(ring)
                };
                if fits && (rest.is_one() || (!only_whole && rest_is_smaller())) {
                    self.whole.push((base.clone(), exponent));
                    self.taken = self.taken.clone().times(ring, lines, exponent as u64)?;
                    self.partial.extend((!rest.is_one()).then(|| partial(&rest, false)));
                    left = after;
                } else if !only_whole && !left.gcd(ring, &shared).is_one() {
                    self.partial.push(partial(&shared, true));
                    left = left.coprime_part(ring, &shared);
                }
            }
        }
        Ok(())
    }

    /// The exponent that a lifted factor needs beside the whole bases.
    pub(super) fn exponent_of(&self, factor: &Sparse<Int>) -> i64 {
        let lines = self.cross.of_terms(factor);
        self.gcd.without_powers(&self.cross.ring, &lines).1 - self.taken.without_powers(&self.cross.ring, &lines).1
    }

    /// On another line, a polynomial with the factors of the gcd, in any multiplicities.
    pub(super) fn common_line(&self, context: &mut Context, cross: &Cross, variable: usize) -> Result<Vec<Elem>, Stop> {
        let mut common = Lines::zero();
        for bases in &self.involved {
            let mut product = Lines::one();
            for base in bases.iter().filter(|base| base.part.place(variable).is_some()) {
                product = product.times(&cross.ring, &cross.of_base(context, base, |v| v == variable)?, 1)?;
            }
            common = common.gcd(&cross.ring, &product);
        }
        let line = common.get(variable).cloned().unwrap_or_else(|| vec![cross.ring.field().one()]);
        if common.is_zero() { Err(Cause::DegeneratePoint.into()) } else { Ok(line) }
    }
}
