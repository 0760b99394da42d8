//! Which terms a step solves for.
//!
//! Every term of a new factor has a monomial of the previous one, times a power of `y`. The plans
//! narrow that down: by the powers that one image shows, by the monomials that another prime has
//! found, or by a smaller step; see `prune.rs`.

use crate::frame::Frame;
use crate::image::single::Lifted;
use crate::state::{Coefficient, Group, Partial, System, Target};
use probing::Cause;
use std::collections::{BTreeMap, HashMap};
use vandermonde::{Sequence, Terms};
use zp::Elem;

/// A system joins a larger one's tree, and its unknowns, if it has this share of them already:
/// building a tree costs about twice as much as solving with it.
const SHARED_TREE: f64 = 0.4;

/// A group that has to be solved, on all processes.
pub(super) struct GroupSize {
    /// The index of its target among all.
    pub(super) target: usize,
    pub(super) unknowns: usize,
    pub(super) systems: usize,
}

impl GroupSize {
    pub(super) fn of(frame: &Frame, targets: &[Vec<Target>]) -> Vec<Self> {
        let mut sizes = Vec::new();
        for (index, (target, previous)) in targets.iter().flatten().zip(frame.coefficients()).enumerate() {
            let size =
                |group: &Group| Self { target: index, unknowns: group.len(previous), systems: group.systems.len() };
            sizes.extend(target.groups.iter().map(size));
        }
        let totals = frame.holders.combine(sizes.iter().map(|size| size.unknowns).collect(), |a, b| a + b);
        sizes.into_iter().zip(totals).map(|(size, unknowns)| Self { unknowns, ..size }).collect()
    }
}

fn group(
    frame: &Frame,
    points: &Sequence,
    previous: &Coefficient,
    members: Option<Vec<u32>>,
    powers: Vec<u32>,
) -> Group {
    let systems = powers.into_iter().map(|power| System { power, values: Vec::new() }).collect();
    let mut group = Group { members: members.filter(|m| m.len() < previous.values.len()), rounds: 0, systems };
    group.rounds = 1 + match points.period() {
        1 => group.len(previous),
        _ => points.rounds(Terms { layout: frame.layout, monomials: &group.monomials(previous, frame.layout.words()) }),
    };
    group
}

fn unsolved(implied: Option<u32>, groups: Vec<Group>) -> Target {
    Target { implied, solved: groups.is_empty(), groups }
}

/// The target in which any monomial may go with any of these powers, of which there is one at least.
pub(super) fn from_powers(frame: &Frame, points: &Sequence, previous: &Coefficient, mut powers: Vec<u32>) -> Target {
    let implied = (!frame.bivariate).then(|| powers.remove(0));
    unsolved(implied, Vec::from_iter((!powers.is_empty()).then(|| group(frame, points, previous, None, powers))))
}

/// Every monomial may go with every power of `y` that the first image has. A coefficient of one
/// term is read off that image; `at_previous` has the previous coefficients' values there.
pub(super) fn by_powers(
    frame: &Frame,
    points: &Sequence,
    first: &Lifted,
    at_previous: &[Vec<Elem>],
) -> Result<Vec<Vec<Target>>, Cause> {
    let field = frame.field();
    let target = |((previous, image), &value): ((&Coefficient, &Vec<Elem>), &Elem)| {
        let powers: Vec<u32> = (0..).zip(image).filter(|(_, c)| !c.is_zero()).map(|(h, _)| h).collect();
        if previous.total() == 1 {
            let scale = field.inv(value).ok_or(Cause::SingularImage)?;
            let times = |c: Elem| previous.values.iter().map(|&only| field.mul(only, field.mul(c, scale))).collect();
            let system = |power: u32| System { power, values: times(image[power as usize]) };
            let group = Group { members: None, rounds: 0, systems: powers.into_iter().map(system).collect() };
            return Ok(Target { implied: None, groups: vec![group], solved: true });
        } else if powers.is_empty() {
            return Err(Cause::SingularImage);
        }
        Ok(from_powers(frame, points, previous, powers))
    };
    let factors = frame.factors.iter().zip(first).zip(at_previous);
    factors
        .map(|((factor, images), values)| factor.coefficients.iter().zip(images).zip(values).map(target).collect())
        .collect()
}

/// A target from the set that may go with each power of `y`: of monomials, or of whole classes of them,
/// in rising order. `size` counts a set's monomials, and `members` lists them by index.
pub(super) fn from_sets(
    frame: &Frame,
    points: &Sequence,
    previous: &Coefficient,
    sets: BTreeMap<u32, Vec<u32>>,
    size: impl Fn(&[u32]) -> usize,
    members: impl Fn(Vec<u32>) -> Vec<u32>,
) -> Target {
    let mut by_size: Vec<(u32, Vec<u32>)> = sets.into_iter().collect();
    by_size.sort_by_cached_key(|(_, set)| std::cmp::Reverse(size(set)));
    let implied = (!frame.bivariate && !by_size.is_empty()).then(|| by_size.remove(0).0);
    let mut groups: Vec<(Vec<u32>, Vec<u32>)> = Vec::new();
    for (power, set) in by_size {
        let fits = |larger: &[u32]| {
            let mut in_larger = larger.iter();
            size(&set) as f64 >= SHARED_TREE * size(larger) as f64 && set.iter().all(|m| in_larger.any(|l| l == m))
        };
        match groups.last_mut().filter(|(larger, _)| fits(larger)) {
            Some((_, powers)) => powers.push(power),
            None => groups.push((set, vec![power])),
        }
    }
    let group = |(set, powers)| group(frame, points, previous, Some(members(set)), powers);
    unsolved(implied, groups.into_iter().map(group).collect())
}

/// The targets when the finished factors' monomials are known. `lifted` are the variables so far.
pub(super) fn by_support(
    frame: &Frame,
    points: &Sequence,
    lifted: &[usize],
    supports: &[Vec<u64>],
) -> Result<Vec<Vec<Target>>, Cause> {
    let (layout, words) = (frame.layout, frame.layout.words());
    let [x, y] = [frame.x, frame.y].map(|v| layout.slot(v).expect("the variable occurs"));
    let mut others = vec![u64::MAX; words];
    lifted.iter().filter_map(|&v| layout.slot(v)).for_each(|slot| slot.clear(&mut others));
    let targets = |(factor, support): (&Partial, &Vec<u64>)| {
        let mut places: HashMap<(u32, &[u64]), (usize, u32)> = HashMap::with_capacity(factor.terms());
        for (c, coefficient) in factor.coefficients.iter().enumerate() {
            places.extend(
                coefficient.monomials.chunks_exact(words).zip(0..).map(|(m, i)| ((coefficient.exponent, m), (c, i))),
            );
        }
        let mut members = vec![BTreeMap::<u32, Vec<u32>>::new(); factor.coefficients.len()];
        let mut key = vec![0; words];
        for monomial in support.chunks_exact(words) {
            key.iter_mut().zip(monomial).zip(&others).for_each(|((key, word), others)| *key = word & !others);
            let &(c, index) = places.get(&(x.get(monomial), &key[..])).ok_or(Cause::UnluckyPrime)?;
            members[c].entry(y.get(monomial)).or_default().push(index);
        }
        for members in members.iter_mut().flat_map(BTreeMap::values_mut) {
            members.sort_unstable();
            members.dedup();
        }
        if members.iter().any(BTreeMap::is_empty) {
            return Err(Cause::UnluckyPrime);
        }
        Ok(factor
            .coefficients
            .iter()
            .zip(members)
            .map(|(previous, members)| from_sets(frame, points, previous, members, <[u32]>::len, |set| set))
            .collect())
    };
    frame.factors.iter().zip(supports).map(targets).collect()
}
