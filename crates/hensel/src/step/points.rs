//! The points at which a step takes its images.

use super::Setting;
use crate::frame::Frame;
use crate::state::Coefficient;
use probing::Context;
use rand::Rng;
use vandermonde::Sequence;

/// Twists tried for even loads.
const TWISTS: usize = 4;
/// Products for setting up one small Vandermonde system.
pub(super) const BUCKET_COST: f64 = 1000.0;

/// The likely load of the fullest bucket, by a tail bound on Poisson loads.
pub(super) fn fullest(terms: usize, period: usize) -> f64 {
    let (mean, log) = (terms as f64 / period as f64, (period as f64).ln());
    mean + (2.0 * mean * log).sqrt() + log / 3.0
}

/// Random points for the lifted variables, and a bound on the rounds that the step takes. Where a
/// round of the box is dear, the rounds are made as long as balances them against the images.
pub(super) fn choose(context: &mut Context, frame: &Frame, setting: &Setting) -> (Sequence, usize) {
    let (field, coefficients) = (frame.field(), frame.coefficients());
    let (mut start, mut ratio) = (setting.point.to_vec(), vec![field.one(); setting.point.len()]);
    (start[frame.x], start[frame.y]) = (field.one(), field.one());
    for &v in setting.lifted {
        (start[v], ratio[v]) = (field.random_nonzero(context.rng), field.random_nonzero(context.rng));
    }
    let plain = Sequence::geometric(field, start, ratio);
    let largest = coefficients.clone().map(Coefficient::total).max().unwrap_or(0);
    if largest == 1 {
        return (plain, 1);
    } else if !frame.holders.is_alone() {
        // These points only scout, and a box with a cost for each round would work ahead.
        return (plain, if frame.round_cost > 0.0 { 1 } else { largest + 1 });
    }

    let lines = coefficients.clone().count();
    // Images run on vectors, and a round scatters scalars.
    let image =
        frame.image_cost(lines + frame.rest, frame.degree_y + 1, setting.guess.unwrap_or(frame.degree_y / 2)) / 2.0;
    let cost = |log_period: &u32| {
        // One round more is a check.
        let (period, rounds) = (f64::from(1 << log_period), 1.0 + fullest(largest, 1 << log_period));
        (rounds * (2.0 * frame.round_cost + period * image) + period * lines as f64 * BUCKET_COST) as u64
    };
    let longest =
        if frame.round_cost > 0.0 && !frame.bivariate { field.two_adicity().min(largest.ilog2() + 1) } else { 0 };
    let period = 1 << (0..=longest).min_by_key(cost).unwrap_or(0);
    if period == 1 {
        return (plain, largest + 1);
    }
    let twisted = |_| {
        let mut twist = vec![0; setting.point.len()];
        setting.lifted.iter().for_each(|&v| twist[v] = context.rng.random_range(0..period as u32));
        let points = plain.clone().twisted(field, period, twist);
        let rounds = coefficients.clone().map(|coefficient| points.rounds(coefficient.terms(frame.layout))).max();
        (points, rounds.unwrap_or(0) + 1)
    };
    (0..TWISTS).map(twisted).min_by_key(|&(_, rounds)| rounds).expect("there are twists")
}
