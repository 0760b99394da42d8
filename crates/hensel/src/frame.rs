//! The fixed facts of one step.

use crate::problem::Problem;
use crate::rounds::ByRounds;
use crate::state::{Coefficient, Lifting, Partial};
use blackbox::{Images, Prepared, Sweep, Taylor};
use poly::{DenseRing, Layout};
use probing::{Peers, Phases, probe_cost};
use std::sync::Mutex;
use std::time::Instant;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// Products for each term of a logarithm beside its recurrence, and for each line whatever its
/// length: counted in the kernel. They only size jobs and rounds.
const TERM_COST: f64 = 8.0;
const LINE_COST: f64 = 100.0;

/// The step that lifts `factors` in the variable `y`.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) source: &'a dyn Prepared,
    pub(crate) layout: &'a Layout,
    pub(crate) factors: &'a [Partial],
    pub(crate) x: usize,
    pub(crate) y: usize,
    /// The value of `y` at which the factors are known.
    pub(crate) at: Elem,
    /// The degrees of the box.
    pub(crate) degree_x: usize,
    pub(crate) degree_y: usize,
    /// The degree in `x` of the box over the factors.
    pub(crate) rest: usize,
    /// Whether images are lifted as published: whole, as bivariate polynomials.
    pub(crate) bivariate: bool,
    /// Products for one value of the box.
    pub(crate) probe_cost: f64,
    /// Products for a round of the box, whatever its length.
    pub(crate) round_cost: f64,
    /// The processes that hold the factors between them.
    pub(crate) holders: Peers<'a>,
    pub(crate) clock: &'a Clock,
}

impl<'a> Frame<'a> {
    /// The next step of a lifting that has one left.
    pub(crate) fn new(problem: &Problem<'a>, layout: &'a Layout, lifting: &'a Lifting, clock: &'a Clock) -> Self {
        let (x, y) = (problem.main, lifting.remaining()[0]);
        Self {
            source: problem.source,
            layout,
            factors: &lifting.factors,
            x,
            y,
            at: lifting.point[y],
            degree_x: problem.degrees[x] as usize,
            degree_y: problem.degrees[y] as usize,
            rest: problem.cofactor(lifting.factors.iter().map(|f| (f.degree(), f.multiplicity))),
            bivariate: problem.is_published(),
            probe_cost: probe_cost(problem.cost),
            round_cost: problem.cost.map_or(0.0, |cost| cost.round),
            holders: problem.peers.when(lifting.in_shares),
            clock,
        }
    }

    pub(crate) fn ring(&self) -> &'a DenseRing {
        self.source.ring()
    }

    pub(crate) fn field(&self) -> &'a Field {
        self.ring().field()
    }

    /// The box along `points`, in powers of `y - at`, or for bivariate lifting in powers of `y`.
    pub(crate) fn images(&self, points: &Sequence, rounds: usize, probe: Elem) -> Box<dyn Images + 'a> {
        let sweep = Sweep { x: self.x, y: self.y, points: points.clone(), images: rounds * points.period() };
        let taylor = Taylor { at: if self.bivariate { Elem::ZERO } else { self.at }, degree: self.degree_y, probe };
        let series = || match self.takes_rounds_apart(points) {
            true => Box::new(ByRounds::new(self.source, sweep, taylor)),
            false => self.source.series(&sweep, taylor),
        };
        self.clock.time(|phases| &mut phases.probing, series)
    }

    /// Whether the box sees each round as a sweep of its own.
    pub(crate) fn takes_rounds_apart(&self, points: &Sequence) -> bool {
        points.period() > 1 && self.round_cost == 0.0
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &'a Coefficient> + Clone + use<'a> {
        self.factors.iter().flat_map(|factor| &factor.coefficients)
    }

    /// Products for one image with this many lines of this many probes, lifted to this order.
    pub(crate) fn image_cost(&self, lines: usize, probes: usize, order: usize) -> f64 {
        let (lines, order, series) = (lines as f64, order as f64 + 1.0, self.factors.len() as f64 + 1.0);
        let equations = lines * (lines / 3.0 + 2.0 * order);
        let logarithms = series * order * (order / 2.0 + TERM_COST);
        lines * (probes as f64 * self.probe_cost + equations + logarithms + LINE_COST)
    }
}

/// Adds up the time in each phase over all threads.
#[derive(Default)]
pub(crate) struct Clock(Mutex<Phases>);

impl Clock {
    pub(crate) fn time<T>(&self, phase: fn(&mut Phases) -> &mut f64, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        *phase(&mut self.0.lock().expect("no panic holds the lock")) += started.elapsed().as_secs_f64();
        result
    }

    pub(crate) fn take(&self) -> Phases {
        std::mem::take(&mut self.0.lock().expect("no panic holds the lock"))
    }
}
