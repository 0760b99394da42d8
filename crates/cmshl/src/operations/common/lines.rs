//! Polynomials as their lines in each variable through one point. Every factor shows in each of its
//! variables, so division and gcds can be done line by line.

use crate::api::{Error, Limit};
use crate::inspect::survey::{self, LINE_LIMIT};
use crate::operations::operand::{Base, Operand};
use crate::run::{Run, Stop};
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context, probe_cost};
use std::collections::BTreeMap;
use zp::{Elem, Field};

/// A polynomial up to a constant: its monic line in each variable that it has; or `None` for zero.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Lines(Option<BTreeMap<usize, Vec<Elem>>>);

impl Lines {
    pub(super) fn zero() -> Self {
        Self(None)
    }

    pub(super) fn one() -> Self {
        Self(Some(BTreeMap::new()))
    }

    fn of(lines: impl IntoIterator<Item = (usize, Vec<Elem>)>) -> Self {
        Self(Some(lines.into_iter().filter(|(_, line)| line.len() > 1).collect()))
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &Vec<Elem>)> {
        self.0.iter().flatten().map(|(&v, line)| (v, line))
    }

    pub(super) fn get(&self, variable: usize) -> Option<&Vec<Elem>> {
        self.0.as_ref()?.get(&variable)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn is_one(&self) -> bool {
        *self == Self::one()
    }

    /// The degree in a variable, without the power of that variable which divides it.
    pub(super) fn span(&self, variable: usize) -> u32 {
        self.get(variable).map_or(0, |line| line.iter().skip_while(|c| c.is_zero()).count() as u32 - 1)
    }

    /// The logarithm of the number of monomials within the degrees of its square-free part.
    pub(super) fn size(&self, ring: &DenseRing) -> f64 {
        self.iter().map(|(_, line)| (survey::square_free_degree(ring, line) as f64 + 1.0).log2()).sum()
    }

    pub(super) fn gcd(&self, ring: &DenseRing, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Self::of(self.iter().filter_map(|(v, line)| Some((v, ring.gcd(line, other.get(v)?))))),
        }
    }

    /// Times a power of another, within the limit on a line.
    pub(super) fn times(mut self, ring: &DenseRing, other: &Self, exponent: u64) -> Result<Self, Limit> {
        let Some(lines) = self.0.as_mut().filter(|_| !other.is_zero()) else { return Ok(Self::zero()) };
        for (variable, base) in other.iter() {
            let line = lines.entry(variable).or_insert_with(|| vec![ring.field().one()]);
            if exponent.saturating_mul(base.len() as u64 - 1).saturating_add(line.len() as u64) > LINE_LIMIT as u64 {
                return Err(Limit::Degree { variable });
            }
            let power = (0..u64::BITS - exponent.leading_zeros()).rev().fold(vec![ring.field().one()], |power, bit| {
                let square = ring.mul(&power, &power);
                if exponent >> bit & 1 == 1 { ring.mul(&square, base) } else { square }
            });
            *line = ring.mul(line, &power);
        }
        Ok(self)
    }

    /// The exact quotient of two that are not zero, if there is one.
    pub(super) fn divide(&self, ring: &DenseRing, divisor: &Self) -> Option<Self> {
        let mut lines = self.0.clone()?;
        for (variable, line) in divisor.iter() {
            let (quotient, remainder) = ring.div_rem(lines.get(&variable)?, line);
            remainder.is_empty().then(|| lines.insert(variable, quotient))?;
        }
        Some(Self::of(lines))
    }

    /// The quotient by the highest power of a divisor that is not constant, and its exponent.
    pub(super) fn without_powers(&self, ring: &DenseRing, divisor: &Self) -> (Self, i64) {
        let (mut rest, mut exponent) = (self.clone(), 0);
        while let Some(quotient) = rest.divide(ring, divisor).filter(|_| !divisor.is_one()) {
            (rest, exponent) = (quotient, exponent + 1);
        }
        (rest, exponent)
    }

    /// Without the factors that it shares with another.
    pub(super) fn coprime_part(&self, ring: &DenseRing, other: &Self) -> Self {
        let (mut rest, mut shared) = (self.clone(), self.gcd(ring, other));
        while !shared.is_one() {
            rest = rest.without_powers(ring, &shared).0;
            shared = rest.gcd(ring, &shared);
        }
        rest
    }
}

/// A point, and the lines through it in the variables that are no generators.
pub(super) struct Cross {
    pub(super) ring: DenseRing,
    point: Vec<Elem>,
    free: usize,
}

impl Cross {
    pub(super) fn new(run: &mut Run, field: &Field, variables: usize) -> Self {
        Self::at(*field, run.whole_point(field, variables), variables - run.options.generators())
    }

    pub(super) fn at(field: Field, point: Vec<Elem>, free: usize) -> Self {
        Self { ring: DenseRing::new(field), point, free }
    }

    /// The lines of a base in those of its variables that are `wanted`.
    pub(super) fn of_base(
        &self,
        context: &mut Context,
        base: &Base,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Lines, Stop> {
        let (source, names, point) = (&*base.part.source, &base.part.variables, base.part.project(&self.point));
        let own = Vec::from_iter((0..names.len()).filter(|&v| names[v] < self.free && wanted(names[v])));
        if own.is_empty() {
            let is_zero = context.probe(source, self.ring.field(), &point)?.is_zero();
            return Ok(if is_zero { Lines::zero() } else { Lines::one() });
        }
        let (prepared, bounds) = (source.prepare(&self.ring), source.bounds());
        let bound = |v: usize| bounds.as_ref().map(|bounds| bounds.degrees[v]);
        let pass = source.cost().map_or(0.0, |cost| cost.round);
        let cost = |&v: &usize| (pass + probe_cost(source.cost()) * bound(v).unwrap_or(1) as f64) as u64;
        let found = context.share_runs(&Vec::from_iter(own.iter().map(cost)), |context, i| {
            survey::line(context, &*prepared, &point, own[i], bound(own[i]))
        })?;
        let mut lines = Vec::new();
        for (&v, line) in own.iter().zip(found) {
            let line = line.map_err(|stop| source.failure().map_or(stop.into(), |why| Stop::from(Error::Box(why))))?;
            lines.push((names[v], self.ring.monic(&line.ok_or(Limit::Degree { variable: names[v] })?)));
        }
        Ok(if lines.iter().any(|(_, line)| line.is_empty()) { Lines::zero() } else { Lines::of(lines) })
    }

    pub(super) fn of_terms(&self, f: &Sparse<Int>) -> Lines {
        let variables = f.layout().slots().iter().map(|slot| slot.variable()).filter(|&v| v < self.free);
        Lines::of(variables.map(|v| (v, self.ring.monic(&f.restrict(self.ring.field(), &self.point, v)))))
    }

    /// Of an operand that is a polynomial.
    pub(super) fn of_operand(&self, context: &mut Context, operand: &Operand) -> Result<Lines, Stop> {
        let each = operand.powers.iter().map(|(base, _)| self.of_base(context, base, |_| true));
        self.product(operand, &each.collect::<Result<Vec<_>, _>>()?)
    }

    /// The same, from the lines of its bases.
    pub(super) fn product(&self, operand: &Operand, each: &[Lines]) -> Result<Lines, Stop> {
        let mut sides = [Lines::one(), Lines::one()];
        for ((_, exponent), lines) in operand.powers.iter().zip(each) {
            let side = &mut sides[usize::from(*exponent < 0)];
            *side = std::mem::replace(side, Lines::zero()).times(&self.ring, lines, exponent.unsigned_abs())?;
        }
        match sides {
            [_, below] if below.is_zero() => Err(Error::DivisionByZero.into()),
            [above, _] if above.is_zero() => Ok(above),
            [above, below] => Ok(above.divide(&self.ring, &below).ok_or(Cause::Unverified)?),
        }
    }
}
