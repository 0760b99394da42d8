//! The unknowns of one step, and how far they have come.

use super::partial::{Coefficient, Partial};
use poly::Layout;
use rayon::prelude::*;
use std::borrow::Cow;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// Terms from which the new factors are put together on all threads.
const PARALLEL_TERMS: usize = 1 << 13;

/// The coefficient of `y^power` in a [`Target`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct System {
    /// The power of the variable being lifted.
    pub power: u32,
    /// Its values at the images so far; once the target is solved, its coefficients.
    pub values: Vec<Elem>,
}

/// Systems with the same unknowns, which share one product tree.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Group {
    /// Which monomials of the previous coefficient may occur; `None` for all.
    pub members: Option<Vec<u32>>,
    /// Rounds of images that determine them, and one more as a check.
    pub rounds: usize,
    /// One for each power.
    pub systems: Vec<System>,
}

impl Group {
    pub(crate) fn len(&self, previous: &Coefficient) -> usize {
        self.members.as_ref().map_or(previous.values.len(), Vec::len)
    }

    pub(crate) fn monomials<'a>(&self, previous: &'a Coefficient, words: usize) -> Cow<'a, [u64]> {
        let Some(members) = &self.members else { return Cow::Borrowed(&previous.monomials) };
        let mut monomials = Vec::with_capacity(members.len() * words);
        members
            .iter()
            .for_each(|&i| monomials.extend(previous.monomials[i as usize * words..][..words].iter().copied()));
        Cow::Owned(monomials)
    }
}

/// What the coefficient of one power of `x` in one factor becomes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Target {
    /// The power of `y` that is not solved for, since the previous coefficient determines it.
    pub implied: Option<u32>,
    /// The powers that are.
    pub groups: Vec<Group>,
    /// Whether its systems hold coefficients.
    pub solved: bool,
}

impl Target {
    pub(crate) fn systems(&self) -> impl Iterator<Item = &System> {
        self.groups.iter().flat_map(|group| &group.systems)
    }

    /// The degree in `y`.
    pub(crate) fn degree(&self) -> usize {
        self.systems().map(|system| system.power).chain(self.implied).max().unwrap_or(0) as usize
    }

    /// The rounds after which it can be solved.
    pub(crate) fn rounds(&self) -> usize {
        self.groups.iter().map(|group| group.rounds).max().unwrap_or(0)
    }

    /// Whether it is unsolved, and `done` rounds are enough.
    pub(crate) fn is_due(&self, done: usize) -> bool {
        !self.solved && self.rounds() <= done
    }

    /// Calls `visit` with each nonzero term of the solved target, which is `previous` at `y = at`:
    /// the index of its monomial in `previous`, its power of `y`, and its coefficient.
    pub(crate) fn for_each_term(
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

    /// Whether it is zero in this process's share, which a solved target cannot be in all.
    pub(crate) fn vanishes(&self) -> bool {
        self.implied.is_none() && self.systems().flat_map(|system| &system.values).all(|value| value.is_zero())
    }

    /// Turns the previous coefficient into the new one where it lies, with the terms of [`Target::for_each_term`].
    fn update(self, field: &Field, layout: &Layout, y: usize, at: Elem, coefficient: &mut Coefficient) {
        let (words, slot) = (layout.words(), layout.slot(y).expect("the variable occurs"));
        let Coefficient { monomials, values, .. } = coefficient;
        let old = 0..values.len();
        let found = self.systems().flat_map(|system| &system.values).filter(|value| !value.is_zero()).count();
        monomials.reserve_exact(found * words);
        values.reserve_exact(found);
        // The solved terms go behind the previous ones, and are taken off those.
        for Group { members, systems, .. } in self.groups {
            for system in systems {
                let weight = field.neg(field.pow(at, system.power.into()));
                for (j, value) in system.values.into_iter().enumerate().filter(|(_, value)| !value.is_zero()) {
                    let index = members.as_ref().map_or(j, |members| members[j] as usize);
                    values[index] = field.mul_add(weight, value, values[index]);
                    monomials.extend_from_within(index * words..(index + 1) * words);
                    slot.add(&mut monomials[values.len() * words..], system.power);
                    values.push(value);
                }
            }
        }
        // What is left of the previous terms has the implied power.
        let scale = self.implied.map(|power| field.inv(field.pow(at, power.into())).expect("the point is not zero"));
        let mut kept = 0;
        for index in old.clone() {
            if let Some(scale) = scale.filter(|_| !values[index].is_zero()) {
                values[kept] = field.mul(values[index], scale);
                monomials.copy_within(index * words..(index + 1) * words, kept * words);
                slot.add(&mut monomials[kept * words..], self.implied.unwrap_or(0));
                kept += 1;
            }
        }
        values.drain(kept..old.end);
        monomials.drain(kept * words..old.end * words);
        values.shrink_to_fit();
        monomials.shrink_to_fit();
    }
}

/// One step in progress.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// The images' [`Sequence::start`].
    pub start: Vec<Elem>,
    /// Their [`Sequence::ratio`].
    pub ratio: Vec<Elem>,
    /// Their [`Sequence::twist`].
    pub twist: Vec<u32>,
    /// Their [`Sequence::period`].
    pub period: usize,
    /// Rounds of images taken. With the terms in shares, the processes take the rounds of the sequence
    /// in turn, and all rounds in this state count those of one.
    pub done: usize,
    /// For each factor, for each of its coefficients.
    pub targets: Vec<Vec<Target>>,
}

impl Step {
    pub(crate) fn new(points: &Sequence, targets: Vec<Vec<Target>>) -> Self {
        let (start, ratio, twist) = (points.start().to_vec(), points.ratio().to_vec(), points.twist().to_vec());
        Self { start, ratio, twist, period: points.period(), done: 0, targets }
    }

    pub(crate) fn points(&self, field: &Field) -> Sequence {
        Sequence::geometric(field, self.start.clone(), self.ratio.clone()).twisted(
            field,
            self.period,
            self.twist.clone(),
        )
    }

    /// The rounds that the whole step takes.
    pub(crate) fn rounds(&self) -> usize {
        self.targets.iter().flatten().map(Target::rounds).max().unwrap_or(0)
    }

    /// The images taken and needed, and the share of the lines that have been taken.
    pub fn progress(&self) -> ((u64, u64), f64) {
        let lines =
            |limit: usize| self.targets.iter().flatten().map(|target| target.rounds().min(limit)).sum::<usize>();
        let images = [self.done, self.rounds()].map(|rounds| (rounds * self.period) as u64);
        (images.into(), lines(self.done) as f64 / lines(usize::MAX).max(1) as f64)
    }

    /// Turns the previous factors into the new ones, once every target is solved.
    pub(crate) fn update(self, field: &Field, layout: &Layout, y: usize, at: Elem, factors: &mut [Partial]) {
        let parallel = factors.iter().map(Partial::terms).sum::<usize>() > PARALLEL_TERMS;
        let coefficients = factors.iter_mut().flat_map(|factor| &mut factor.coefficients);
        let work = Vec::from_iter(self.targets.into_iter().flatten().zip(coefficients));
        let update =
            |(target, coefficient): (Target, &mut Coefficient)| target.update(field, layout, y, at, coefficient);
        if parallel { work.into_par_iter().with_max_len(1).for_each(update) } else { work.into_iter().for_each(update) }
    }
}
