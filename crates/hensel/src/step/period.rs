//! Cutting large systems into buckets, once the unknowns are known.
//!
//! Each bucket has a short tree of its own, which fits the cache, and nodes need differ only within it.
//! The price is that every bucket gets the rounds of the fullest.

use super::Setting;
use super::plan::GroupSize;
use super::points::{BUCKET_COST, fullest};
use crate::frame::Frame;
use crate::shares::Owners;
use crate::state::{Coefficient, Target};
use probing::Context;
use rand::Rng;
use rayon::prelude::*;
use vandermonde::Sequence;

/// The shortest transform.
const LEAST_PERIOD: usize = zp::ntt::MIN_SIZE;
/// Systems below this size stay whole; for a box that names no cost, below the second, where nodes start to collide.
const LEAST_UNKNOWNS: usize = 1 << 11;
const LEAST_OPAQUE_UNKNOWNS: usize = 1 << 20;
/// Products for each term or unknown, times the square of the depth of its tree. Fitted to Toeplitz determinants.
const TREE_COST: f64 = 18.0;
/// Twists tried for even loads.
const TWISTS: usize = 3;

/// The same points in longer rounds if that pays, as it must with the terms in shares. The targets get the rounds that they then need.
pub(super) fn lengthen(
    context: &mut Context,
    frame: &Frame,
    setting: &Setting,
    points: &Sequence,
    targets: &mut [Vec<Target>],
) -> Option<Sequence> {
    let (sizes, is_alone) = (GroupSize::of(frame, targets), frame.holders.is_alone());
    let largest = sizes.iter().max_by_key(|size| size.unknowns).map_or((0, 0), |size| (size.unknowns, size.target));
    let least = if setting.is_opaque { LEAST_OPAQUE_UNKNOWNS } else { LEAST_UNKNOWNS };
    if is_alone && (points.period() > 1 || frame.bivariate || largest.0 < least) {
        return None;
    }
    let (field, model) = (frame.field(), Model::new(frame, setting, &sizes));
    let classes = Owners(frame.holders).classes();
    let shortest = classes.max(LEAST_PERIOD).ilog2().min(field.two_adicity());
    let periods = (shortest..=largest.0.max(1).ilog2().clamp(shortest, field.two_adicity())).map(|log| 1 << log);
    let period = periods.min_by_key(|&period| model.cost(period, |unknowns| fullest(unknowns, period)) as u64)?;

    let mut work = Vec::from_iter(targets.iter_mut().flatten().zip(frame.coefficients()));
    let twisted = |_| {
        let mut twist = vec![0; points.start().len()];
        for &v in setting.lifted {
            let low = classes as u32 - 1;
            twist[v] = context.rng.random_range(0..period as u32) & !low | setting.classes[v] & low;
        }
        let (points, (target, previous)) = (points.clone().twisted(field, period, twist), &work[largest.1]);
        (frame.holders.max(loads(frame, &points, target, previous).into_iter().max().unwrap_or(0)), points)
    };
    let (load, points) = (0..TWISTS).map(twisted).min_by_key(|(load, _)| *load)?;
    // Exponents that are all even, say, leave many buckets empty.
    let unevenness = load as f64 / fullest(largest.0, period);
    let cost = model.cost(period, |unknowns| unevenness * fullest(unknowns, period));
    if is_alone && largest.0 < LEAST_OPAQUE_UNKNOWNS && cost >= model.cost(1, |unknowns| unknowns as f64) {
        return None;
    }
    work.retain(|(target, _)| !target.solved);
    let all =
        work.par_iter().with_max_len(1).flat_map_iter(|(target, previous)| loads(frame, &points, target, previous));
    let all = frame.holders.combine(all.collect(), usize::max);
    for (group, load) in work.iter_mut().flat_map(|(target, _)| &mut target.groups).zip(all) {
        group.rounds = (load + 1).div_ceil(frame.holders.ranks());
    }
    Some(points)
}

/// The load of the fullest bucket, for each group.
fn loads(frame: &Frame, points: &Sequence, target: &Target, previous: &Coefficient) -> Vec<usize> {
    let buckets = points.buckets(previous.terms(frame.layout));
    let fullest = |members: &Option<Vec<u32>>| {
        let mut loads = vec![0; points.period()];
        match members {
            Some(members) => members.iter().for_each(|&term| loads[buckets[term as usize] as usize] += 1),
            None => buckets.iter().for_each(|&bucket| loads[bucket as usize] += 1),
        }
        loads.into_iter().max().unwrap_or(0)
    };
    target.groups.iter().map(|group| fullest(&group.members)).collect()
}

/// What the rest of a step costs, in products.
struct Model {
    /// The unknowns in the largest system of each target, which takes one line of each image until it is solved.
    lines: Vec<usize>,
    line_cost: f64,
    round_cost: f64,
    /// Terms to evaluate and unknowns to solve for.
    terms: f64,
    ranks: f64,
}

impl Model {
    fn new(frame: &Frame, setting: &Setting, sizes: &[GroupSize]) -> Self {
        let largest = |sizes: &[GroupSize]| sizes.iter().map(|size| size.unknowns).max();
        let lines = Vec::from_iter(sizes.chunk_by(|a, b| a.target == b.target).filter_map(largest));
        // The lines of a cofactor last as long as any.
        let lines = [vec![largest(sizes).unwrap_or(0); frame.rest], lines].concat();
        let usual = lines.len().div_ceil(2).max(1);
        let image = frame.image_cost(usual, frame.degree_y + 1, setting.guess.unwrap_or(frame.degree_y / 2));
        let unknowns: usize = sizes.iter().map(|size| size.unknowns * size.systems).sum();
        let terms = (frame.coefficients().map(Coefficient::total).sum::<usize>() + unknowns) as f64;
        let (round_cost, ranks) = (frame.round_cost, frame.holders.ranks() as f64);
        Self { lines, line_cost: image / usual as f64, round_cost, terms, ranks }
    }

    /// `load` gives the fullest bucket for so many unknowns.
    fn cost(&self, period: usize, load: impl Fn(usize) -> f64) -> f64 {
        let rounds = Vec::from_iter(self.lines.iter().map(|&unknowns| load(unknowns) + (self.ranks + 1.0) / 2.0));
        let (longest, period) = (rounds.iter().copied().fold(1.0, f64::max), period as f64);
        let images = period * (rounds.iter().sum::<f64>() * self.line_cost + rounds.len() as f64 * BUCKET_COST);
        images + longest * self.round_cost + TREE_COST * self.terms * longest.log2().powi(2)
    }
}
