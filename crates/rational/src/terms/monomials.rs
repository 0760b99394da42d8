//! The monomials that a component of a part may have.

use crate::outline::Part;
use std::ops::RangeInclusive;

/// Counts stop here: no run takes so many values.
const MANY: u64 = 1 << 40;

/// What sets a component apart from the others.
#[derive(Clone)]
pub(crate) struct Grade {
    /// The degree in all variables but the fixed one.
    pub(crate) weight: usize,
    pub(crate) fixed: Option<usize>,
    /// The total degrees of the terms of the part lie in this range.
    pub(crate) totals: RangeInclusive<usize>,
}

impl Grade {
    /// Of the terms of this total degree.
    pub(crate) fn total(degree: usize) -> Self {
        Self { weight: degree, fixed: None, totals: degree..=degree }
    }

    fn has(&self, exponents: &[u32]) -> bool {
        exponents.iter().sum::<u32>() - self.fixed.map_or(0, |v| exponents[v]) == self.weight as u32
    }
}

pub(crate) enum Monomials {
    /// An earlier prime has shown them.
    Known(Vec<Vec<u32>>),
    /// Any of `count` monomials, of this grade and within these degrees.
    Within { grade: Grade, degrees: Vec<u32>, count: u64 },
}

impl Monomials {
    pub(crate) fn of(part: &Part, grade: Grade) -> Self {
        match &part.residues {
            Some(residues) => {
                let all = (0..residues.support.len()).map(|term| residues.support.exponents(term));
                Self::Known(all.filter(|exponents| grade.has(exponents)).collect())
            }
            None => Self::Within { count: count(&grade, &part.degrees), grade, degrees: part.degrees.clone() },
        }
    }

    pub(crate) fn count(&self) -> u64 {
        match self {
            Self::Known(all) => all.len() as u64,
            Self::Within { count, .. } => *count,
        }
    }

    /// The exponents of each.
    pub(crate) fn list(&self) -> Vec<Vec<u32>> {
        let (grade, degrees) = match self {
            Self::Known(all) => return all.clone(),
            Self::Within { grade, degrees, .. } => (grade, degrees),
        };
        // Each monomial so far, with the weight that it still lacks.
        let mut partial = vec![(Vec::new(), grade.weight as u32)];
        let mut room: u32 = moving(grade, degrees).sum();
        for (v, &degree) in degrees.iter().enumerate() {
            let is_fixed = grade.fixed == Some(v);
            room -= if is_fixed { 0 } else { degree };
            let extend = |(exponents, lacking): (Vec<u32>, u32)| {
                let range = if is_fixed {
                    fixed_range(grade, degrees)
                } else {
                    lacking.saturating_sub(room)..=lacking.min(degree)
                };
                range.map(move |e| ([&exponents[..], &[e]].concat(), if is_fixed { lacking } else { lacking - e }))
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        partial.into_iter().filter(|&(_, lacking)| lacking == 0).map(|(exponents, _)| exponents).collect()
    }
}

/// The degrees in the variables that count towards the weight.
fn moving(grade: &Grade, degrees: &[u32]) -> impl Iterator<Item = u32> {
    degrees.iter().enumerate().filter(|&(v, _)| grade.fixed != Some(v)).map(|(_, &degree)| degree)
}

/// The exponents that the fixed variable may have; only zero if there is none.
fn fixed_range(grade: &Grade, degrees: &[u32]) -> RangeInclusive<u32> {
    let Some(fixed) = grade.fixed else { return 0..=0 };
    let [least, most] =
        [grade.totals.start(), grade.totals.end()].map(|total| total.saturating_sub(grade.weight) as u32);
    least..=most.min(degrees[fixed])
}

fn count(grade: &Grade, degrees: &[u32]) -> u64 {
    let mut by_weight = vec![0; grade.weight + 1];
    by_weight[0] = 1;
    for degree in moving(grade, degrees) {
        let (before, mut window) = (by_weight.clone(), 0);
        for (weight, count) in by_weight.iter_mut().enumerate() {
            window += before[weight];
            window -= weight.checked_sub(degree as usize + 1).map_or(0, |left| before[left]);
            *count = MANY.min(window);
        }
    }
    MANY.min(by_weight[grade.weight] * fixed_range(grade, degrees).count() as u64)
}

#[test]
fn lists_and_counts_agree_with_a_search_of_all_monomials() {
    use rand::{Rng, SeedableRng};
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(2);
    for _ in 0..300 {
        let degrees = Vec::from_iter((0..3).map(|_| rng.random_range(0..4)));
        let (weight, fixed) = (rng.random_range(0..7), rng.random_bool(0.5).then(|| rng.random_range(0..3)));
        let totals = rng.random_range(0..=weight + 1)..=weight + rng.random_range(1..3);
        let grade = if fixed.is_some() { Grade { weight, fixed, totals } } else { Grade::total(weight) };
        let fits = |e: &Vec<u32>| {
            let is_within = e.iter().zip(&degrees).all(|(e, degree)| e <= degree);
            is_within && grade.has(e) && grade.totals.contains(&(e.iter().sum::<u32>() as usize))
        };
        let expected = Vec::from_iter((0..64).map(|i| vec![i / 16, i / 4 % 4, i % 4]).filter(fits));
        let monomials = Monomials::of(&Part { degrees, ..Part::default() }, grade);
        assert_eq!((monomials.count(), monomials.list()), (expected.len() as u64, expected));
    }
}
