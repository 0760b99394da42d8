//! The images of one wave, lifted on values: only the unsolved coefficients are unknown.

use super::logarithm::{self, Equations, FactorSeries, Series};
use super::single::{clear_denominator, fill};
use super::{ImageLifter, Streams};
use crate::frame::Frame;
use crate::state::Target;
use blackbox::Images;
use probing::Cause;
use rand::RngCore;
use std::ops::Range;
use zp::{Elem, Field};

/// Changes of basis between powers of `y` and of `z = y - at`.
struct Binomials<'a> {
    field: &'a Field,
    factorials: Vec<Elem>,
    inverses: Vec<Elem>,
    powers: Vec<Elem>,
}

impl<'a> Binomials<'a> {
    fn new(field: &'a Field, at: Elem, degree: usize) -> Self {
        let mut factorials = vec![field.one()];
        (1..=degree).for_each(|k| factorials.push(field.mul(factorials[k - 1], field.from_u64(k as u64))));
        let mut inverses = factorials.clone();
        field.invert_all(&mut inverses, &mut Vec::new()).expect("the prime exceeds the degree");
        Self { field, factorials, inverses, powers: field.powers(at).take(degree + 1).collect() }
    }

    /// The coefficient of `z^k` in `y^h`.
    fn up(&self, h: usize, k: usize) -> Elem {
        let Some(gap) = h.checked_sub(k) else { return Elem::ZERO };
        [self.inverses[k], self.inverses[gap], self.powers[gap]]
            .into_iter()
            .fold(self.factorials[h], |a, b| self.field.mul(a, b))
    }

    /// The coefficient of `y^h` in `z^k`.
    fn down(&self, k: usize, h: usize) -> Elem {
        if (k + h) % 2 == 1 { self.field.neg(self.up(k, h)) } else { self.up(k, h) }
    }

    /// For each term in `z` from the first, the weights of a solved target's streams.
    fn of_streams(&self, target: &Target, order: usize) -> Vec<Vec<Elem>> {
        let field = self.field;
        let implied =
            target.implied.map(|h| (h as usize, field.inv(self.powers[h as usize]).expect("the point is not zero")));
        let weights = |k: usize| {
            // The implied coefficient is the previous one less the others, all at y = at.
            let previous = implied.map_or(Elem::ZERO, |(h, inverse)| field.mul(self.up(h, k), inverse));
            let own = |h: usize| field.sub(self.up(h, k), field.mul(previous, self.powers[h]));
            [previous].into_iter().chain(target.systems().map(|system| own(system.power as usize))).collect()
        };
        (1..=target.degree().min(order)).map(weights).collect()
    }
}

/// A factor that takes part in the wave.
struct Active {
    index: usize,
    /// While no coefficient is solved, the one that is held constant.
    held: Option<usize>,
    coefficients: Vec<Role>,
}

enum Role {
    /// From its streams to its terms in `z`, after the first.
    Solved(Vec<Vec<Elem>>),
    /// For each system: its power `h`, and the weights of the terms in `z` from the `h`-th on.
    Unsolved(Vec<(usize, Vec<Elem>)>),
}

pub(crate) struct OnValues<'a> {
    frame: Frame<'a>,
    active: Vec<Active>,
    equations: Equations,
    /// Mixes a factor's series into one, which has their common denominator.
    mix: Elem,
}

/// Whether the images need the values of a factor. One that is free of `y` has a constant logarithm.
pub(crate) fn takes_part(frame: &Frame, targets: &[Target]) -> bool {
    frame.bivariate || frame.rest > 0 || targets.iter().any(|target| target.degree() > 0)
}

impl<'a> OnValues<'a> {
    pub(crate) fn new(frame: Frame<'a>, targets: &[Vec<Target>], rng: &mut dyn RngCore) -> Self {
        let field = frame.field();
        let degree = |targets: &[Target]| targets.iter().map(Target::degree).max().unwrap_or(0);
        let hold = |targets: &[Target]| {
            let lowest = (0..targets.len()).min_by_key(|&c| targets[c].degree());
            lowest.filter(|_| targets.iter().all(|target| !target.solved))
        };
        let order = |targets: &Vec<Target>| match hold(targets) {
            Some(held) => degree(targets) + targets[held].degree() + 1,
            None => targets.iter().filter(|target| !target.solved).map(Target::degree).max().unwrap_or(0),
        };
        let order = targets.iter().map(order).max().unwrap_or(0);
        let binomials = Binomials::new(field, frame.at, frame.degree_y);

        let (mut active, mut described, mut accounted) = (Vec::new(), Vec::new(), 0);
        for (index, (factor, targets)) in frame.factors.iter().zip(targets).enumerate() {
            if !takes_part(&frame, targets) {
                continue;
            }
            let held = hold(targets);
            let role = |target: &Target| {
                let weights = |h: usize| (h, (h..=target.degree()).map(|k| binomials.down(k, h)).collect());
                match target.solved {
                    true => Role::Solved(binomials.of_streams(target, order)),
                    false => Role::Unsolved(target.systems().map(|system| weights(system.power as usize)).collect()),
                }
            };
            let coefficients: Vec<Role> = targets.iter().map(role).collect();
            let series = |(c, role): (usize, &Role)| {
                let (given, open) =
                    if let Role::Solved(weights) = role { (weights.len() + 1, false) } else { (1, held != Some(c)) };
                Series { exponent: factor.coefficients[c].exponent, given, open }
            };
            described.push(FactorSeries {
                multiplicity: factor.multiplicity,
                degree: if held.is_some() { order } else { degree(targets) },
                coefficients: coefficients.iter().enumerate().map(series).collect(),
            });
            accounted += degree(targets) * factor.multiplicity as usize;
            active.push(Active { index, held, coefficients });
        }
        let varies = frame.rest > 0 || accounted < frame.degree_y || active.iter().any(|factor| factor.held.is_some());
        let rest = varies.then_some(frame.rest);
        let xs = (0..logarithm::unknowns(&described, rest)).map(|_| field.random(rng)).collect();
        Self { frame, active, equations: Equations::new(field, &described, rest, xs, order), mix: field.random(rng) }
    }

    /// The terms in `z` that the equations take as given.
    fn given(&self, streams: &Streams, range: &Range<usize>) -> Vec<Elem> {
        let (field, mut given) = (self.frame.field(), Vec::new());
        for (role, streams) in self.active.iter().flat_map(|f| f.coefficients.iter().zip(&streams[f.index])) {
            given.extend_from_slice(streams[0].at(range));
            let Role::Solved(weights) = role else { continue };
            for weights in weights {
                let start = given.len();
                given.resize(start + range.len(), Elem::ZERO);
                for (&weight, stream) in weights.iter().zip(streams).filter(|(weight, _)| !weight.is_zero()) {
                    field.add_multiple(&mut given[start..], weight, stream.at(range));
                }
            }
        }
        given
    }

    /// The rows of all coefficients of a factor, from those of the open ones over the held one.
    fn clear(&self, open: &[Elem], held: usize, held_values: &[Elem]) -> Result<Vec<Elem>, Cause> {
        let count = held_values.len();
        let size = (self.equations.order + 1) * count;
        let mut rows = vec![Elem::ZERO; open.len() + size];
        for (k, &value) in held_values.iter().enumerate() {
            let mut series: Vec<Vec<Elem>> =
                open.chunks(size).map(|rows| rows[k..].iter().step_by(count).copied().collect()).collect();
            series.insert(held, vec![value]);
            let cleared = clear_denominator(self.frame.ring(), &series, self.mix).ok_or(Cause::WrongSupport)?;
            for (rows, coefficient) in rows.chunks_mut(size).zip(cleared) {
                rows[k..].iter_mut().step_by(count).zip(coefficient).for_each(|(to, term)| *to = term);
            }
        }
        Ok(rows)
    }
}

impl ImageLifter for OnValues<'_> {
    fn lines(&self) -> usize {
        self.equations.xs.len()
    }

    fn order(&self) -> usize {
        self.equations.order
    }

    fn lift(
        &self,
        images: &dyn Images,
        streams: &Streams,
        range: Range<usize>,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Vec<Elem>, Cause> {
        let (frame, count, order) = (&self.frame, range.len(), self.equations.order);
        let (field, len, size) = (frame.field(), order.min(frame.degree_y) + 1, (order + 1) * count);
        let mut lines = vec![Elem::ZERO; self.lines() * len * count];
        frame.clock.time(
            |p| &mut p.probing,
            || fill(images, range.clone(), &self.equations.xs, frame.degree_y, len, &mut lines),
        )?;
        frame.clock.time(
            |p| &mut p.lifting,
            || {
                let lifted = self.equations.lift(field, count, &self.given(streams, &range), &lines, cancelled)?;
                let (mut lifted, mut out) = (&lifted[..], Vec::new());
                for factor in &self.active {
                    let unsolved = factor
                        .coefficients
                        .iter()
                        .filter_map(|role| if let Role::Unsolved(s) = role { Some(s) } else { None });
                    let open;
                    (open, lifted) =
                        lifted.split_at((unsolved.clone().count() - usize::from(factor.held.is_some())) * size);
                    let cleared = factor
                        .held
                        .map(|held| self.clear(open, held, streams[factor.index][held][0].at(&range)))
                        .transpose()?;
                    for (systems, rows) in unsolved.zip(cleared.as_deref().unwrap_or(open).chunks(size)) {
                        for (power, weights) in systems {
                            let start = out.len();
                            out.extend_from_slice(&rows[power * count..][..count]);
                            for (&weight, row) in weights.iter().zip(rows.chunks(count).skip(*power)).skip(1) {
                                field.add_multiple(&mut out[start..], weight, row);
                            }
                        }
                    }
                }
                Ok(out)
            },
        )
    }
}
