//! The unknowns of one step, and how far they have come.

use super::partial::{Coefficient, Partial};
use crate::checkpoint::form;
use poly::Layout;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// Terms from which the new factors are put together on all threads.
const PARALLEL_TERMS: usize = 1 << 13;

/// The coefficient of `y^power` in a [`Target`].
#[derive(Serialize, Deserialize)]
pub(crate) struct System {
    pub(super) power: u32,
    /// Its values at the images so far; once the target is solved, its coefficients.
    #[serde(with = "form")]
    pub(super) values: Vec<Elem>,
}

/// Systems with the same unknowns, which share one product tree.
#[derive(Serialize, Deserialize)]
pub(crate) struct Group {
    /// Which monomials of the previous coefficient may occur; `None` for all.
    pub(super) members: Option<Vec<u32>>,
    /// Rounds of images that determine them, and one more as a check.
    pub(super) rounds: usize,
    pub(super) systems: Vec<System>,
}

impl Group {
    pub(super) fn len(&self, previous: &Coefficient) -> usize {
        self.members.as_ref().map_or(previous.values.len(), Vec::len)
    }

    pub(super) fn monomials<'a>(&self, previous: &'a Coefficient, words: usize) -> Cow<'a, [u64]> {
        let Some(members) = &self.members else { return Cow::Borrowed(&previous.monomials) };
        let mut monomials = Vec::with_capacity(members.len() * words);
        members
            .iter()
            .for_each(|&i| monomials.extend(previous.monomials[i as usize * words..][..words].iter().copied()));
        Cow::Owned(monomials)
    }
}

/// What the coefficient of one power of `x` in one factor becomes.
#[derive(Serialize, Deserialize)]
pub(crate) struct Target {
    /// The power of `y` that is not solved for, since the previous coefficient determines it.
    pub(super) implied: Option<u32>,
    pub(super) groups: Vec<Group>,
    pub(super) solved: bool,
}

impl Target {
    pub(super) fn systems(&self) -> impl Iterator<Item = &System> {
        self.groups.iter().flat_map(|group| &group.systems)
    }

    /// The degree in `y`.
    pub(super) fn degree(&self) -> usize {
        self.systems().map(|system| system.power).chain(self.implied).max().unwrap_or(0) as usize
    }

    /// The rounds after which it can be solved.
    pub(super) fn rounds(&self) -> usize {
        self.groups.iter().map(|group| group.rounds).max().unwrap_or(0)
    }

    /// Calls `visit` with each nonzero term of the solved target, which is `previous` at `y = at`:
    /// the index of its monomial in `previous`, its power of `y`, and its coefficient.
    pub(super) fn for_each_term(
        &self,
        field: &Field,
        at: Elem,
        previous: &Coefficient,
        mut visit: impl FnMut(usize, u32, Elem),
    ) {
        let mut left = previous.values.clone();
        for (group, system) in self.groups.iter().flat_map(|group| group.systems.iter().map(move |s| (group, s))) {
            let weight = field.neg(field.pow(at, system.power.into()));
            for (j, &value) in system.values.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
                let index = group.members.as_ref().map_or(j, |members| members[j] as usize);
                left[index] = field.mul_add(weight, value, left[index]);
                visit(index, system.power, value);
            }
        }
        if let Some(power) = self.implied {
            field.scale(&mut left, field.inv(field.pow(at, power.into())).expect("the point is not zero"));
            left.into_iter()
                .enumerate()
                .filter(|(_, value)| !value.is_zero())
                .for_each(|(i, value)| visit(i, power, value));
        }
    }

    fn assemble(&self, field: &Field, layout: &Layout, y: usize, at: Elem, previous: &Coefficient) -> Coefficient {
        let (words, slot) = (layout.words(), layout.slot(y).expect("the variable occurs"));
        let most = self.systems().map(|system| system.values.len()).sum::<usize>() + previous.values.len();
        let (monomials, values) = (Vec::with_capacity(most * words), Vec::with_capacity(most));
        let mut new = Coefficient { exponent: previous.exponent, monomials, values };
        self.for_each_term(field, at, previous, |index, power, value| {
            new.monomials.extend(previous.monomials[index * words..][..words].iter().copied());
            slot.add(&mut new.monomials[new.values.len() * words..], power);
            new.values.push(value);
        });
        new.monomials.shrink_to_fit();
        new.values.shrink_to_fit();
        new
    }
}

/// One step in progress.
#[derive(Serialize, Deserialize)]
pub(crate) struct Step {
    #[serde(with = "form")]
    start: Vec<Elem>,
    #[serde(with = "form")]
    ratio: Vec<Elem>,
    twist: Vec<u32>,
    period: usize,
    /// Rounds of images taken.
    pub(super) done: usize,
    /// For each factor, for each of its coefficients.
    pub(super) targets: Vec<Vec<Target>>,
}

impl Step {
    pub(super) fn new(points: &Sequence, targets: Vec<Vec<Target>>) -> Self {
        let (start, ratio, twist) = (points.start().to_vec(), points.ratio().to_vec(), points.twist().to_vec());
        Self { start, ratio, twist, period: points.period(), done: 0, targets }
    }

    pub(super) fn points(&self, field: &Field) -> Sequence {
        Sequence::geometric(field, self.start.clone(), self.ratio.clone()).twisted(
            field,
            self.period,
            self.twist.clone(),
        )
    }

    /// The rounds that the whole step takes.
    pub(super) fn rounds(&self) -> usize {
        self.targets.iter().flatten().map(Target::rounds).max().unwrap_or(0)
    }

    /// The images taken and needed, and the share of the lines that have been taken.
    pub(crate) fn progress(&self) -> ((u64, u64), f64) {
        let lines =
            |limit: usize| self.targets.iter().flatten().map(|target| target.rounds().min(limit)).sum::<usize>();
        let images = [self.done, self.rounds()].map(|rounds| (rounds * self.period) as u64);
        (images.into(), lines(self.done) as f64 / lines(usize::MAX).max(1) as f64)
    }

    /// The new factors, once every target is solved.
    pub(super) fn assemble(
        &self,
        field: &Field,
        layout: &Layout,
        y: usize,
        at: Elem,
        previous: &[Partial],
    ) -> Vec<Partial> {
        let coefficient = |(target, previous): (&Target, &Coefficient)| target.assemble(field, layout, y, at, previous);
        let factor = |(targets, previous): (&Vec<Target>, &Partial)| {
            let coefficients = match previous.terms() > PARALLEL_TERMS {
                true => targets.par_iter().zip(&previous.coefficients).with_max_len(1).map(coefficient).collect(),
                false => targets.iter().zip(&previous.coefficients).map(coefficient).collect(),
            };
            Partial { multiplicity: previous.multiplicity, coefficients }
        };
        match previous.iter().map(Partial::terms).sum::<usize>() > PARALLEL_TERMS {
            true => self.targets.par_iter().zip(previous).map(factor).collect(),
            false => self.targets.iter().zip(previous).map(factor).collect(),
        }
    }
}
