//! What the rest of an expansion by minors will cost, from how the minors have grown so far.
//!
//! A level multiplies the terms of a minor by a power of its [fan](super::graph::Level::fan). That power
//! stays constant where few products meet in a monomial, and falls like `1/k` once the minors are dense.

use super::budget::Budget;
use super::graph::{Graph, MINOR};

/// The share of the budget that may be spent on learning how the minors grow.
const LEARNING: f64 = 0.05;
/// How far past the budget a forecast must be to be believed: while learning, and afterwards.
const EARLY_DOUBT: f64 = 4.0;
const LATE_DOUBT: f64 = 1.25;
/// A forecast is renewed whenever the work has grown by this factor.
const RENEWAL: f64 = 1.2;
/// Levels from which the fall of the power can be measured.
const MEASURED_LEVELS: usize = 4;

pub(super) struct Forecast<'a> {
    graph: &'a Graph,
    terms: Option<f64>,
    /// The binary logarithm of the average terms of a minor, after no level, one level, and so on.
    log_sizes: Vec<f64>,
    /// The longest coefficient of the last level.
    bits: f64,
    renewed_at: f64,
}

impl<'a> Forecast<'a> {
    pub(super) fn new(graph: &'a Graph, terms: Option<f64>) -> Self {
        Self { graph, terms, log_sizes: vec![0.0], bits: 0.0, renewed_at: 0.0 }
    }

    /// Notes a finished level.
    pub(super) fn record(&mut self, average_terms: f64, bits: f64) {
        self.log_sizes.push(average_terms.max(1.0).log2());
        self.bits = bits;
    }

    /// Whether to go on with the next level, whose products take this work.
    pub(super) fn allows(&mut self, next: f64, budget: &mut Budget) -> Option<()> {
        if budget.spent + next < RENEWAL * self.renewed_at {
            return Some(());
        }
        self.renewed_at = budget.spent + next;
        let is_learning = self.renewed_at <= LEARNING * budget.effort.products;
        let (likely, least) = (self.rest(&self.growth(), budget), self.rest(&[], budget));
        if self.done() > 0 {
            budget.expected = budget.spent + likely;
        }
        let believed = match (is_learning, self.terms) {
            (true, None) => least,
            (true, Some(_)) => least.max(likely / EARLY_DOUBT),
            (false, _) => likely / LATE_DOUBT,
        };
        (believed <= budget.left()).then_some(())
    }

    fn done(&self) -> usize {
        self.log_sizes.len() - 1
    }

    /// The power that the levels between two of those done have had.
    fn power(&self, from: usize, to: usize) -> f64 {
        let most: f64 = self.graph.levels[from..to].iter().map(|level| level.fan.log2()).sum();
        if most > 0.0 { ((self.log_sizes[to] - self.log_sizes[from]) / most).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The logarithm of the growth in each level to come.
    fn growth(&self) -> Vec<f64> {
        let done = self.done();
        let (earlier, lately) = (self.power(done / 4, done / 2), self.power(done / 2, done));
        let fall =
            if done >= MEASURED_LEVELS && lately > 0.0 { (earlier / lately).log2().clamp(0.0, 1.0) } else { 1.0 };
        // `lately` is the power at about the middle of its levels.
        let middle = (done / 2 + 1 + done) as f64 / 2.0;
        let levels = self.graph.levels.iter().zip(1..).skip(done);
        let shape: Vec<f64> = levels.map(|(level, k)| level.fan.log2() * (middle / f64::from(k)).powf(fall)).collect();
        let missing = self.terms.map(|terms| terms.log2() - self.log_sizes[done]).filter(|&missing| missing > 0.0);
        let scale = missing.map_or(lately, |missing| missing / shape.iter().sum::<f64>().max(1.0));
        shape
            .into_iter()
            .zip(&self.graph.levels[done..])
            .map(|(part, level)| (part * scale).min(level.fan.log2()))
            .collect()
    }

    /// The work to come, with this growth and none after it.
    fn rest(&self, growth: &[f64], budget: &Budget) -> f64 {
        let (done, prices) = (self.done(), budget.prices);
        let (mut size, mut work) = (self.log_sizes[done].exp2(), 0.0);
        for (ahead, level) in self.graph.levels[done..].iter().enumerate() {
            let bits =
                if ahead < growth.len() { self.bits * (done + ahead) as f64 / done.max(1) as f64 } else { self.bits };
            let products = size * level.fan * prices.product([0.0, bits]);
            size *= growth.get(ahead).map_or(1.0, |growth| growth.exp2());
            work += level.minors.len() as f64 * (MINOR + products + size * prices.term(bits));
        }
        work + size * prices.sorting()
    }
}
