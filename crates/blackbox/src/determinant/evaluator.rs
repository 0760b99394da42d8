//! A matrix modulo a prime, and the choice between programs and single points for each request.

use super::compile::{Request, compile, weighted_cost};
use super::compress::confine;
use super::costs::Costs;
use super::logarithmic;
use super::pointwise::{AtPoints, Pointwise};
use super::symmetry::{Symmetric, symmetric};
use crate::formula::{Degrees, Square};
use crate::line_map::{LineMap, Mapped};
use crate::measures::{Cost, LANE_PRODUCT};
use crate::once::once;
use crate::prepared::{PointwiseGrid, Prepared, interpolated_series, pointwise_round};
use crate::program::Program;
use crate::round::{Round, TRANSFORM_TERMS};
use crate::sweep::{Images, Sweep, Taylor, Undefined, progression};
use poly::DenseRing;
use rand::SeedableRng;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use zp::Elem;

/// Images from which a sweep repays [`confine`] and a second program, and the largest matrix that they are tried on.
const CONFINE_IMAGES: usize = 100;
const CONFINE_SIZE: usize = 64;
/// Programs are kept for later sweeps until they hold this many products.
const KEPT_PRODUCTS: usize = 1 << 22;
/// With `y` in a share `s` of the rows, a program runs about this many times `s` of its products for each `y`.
const PRODUCTS_REACHED: f64 = 3.0;
/// A series must promise to be this much cheaper than a program's whole line, whose cost is only a guess.
const SERIES_GAIN: f64 = 2.0;
/// The share of a line's cost that may be spent on looking for repeated factors, and the least number of
/// samples for which that is worth trying.
const SLOPES_SHARE: f64 = 0.5;
const MIN_SLOPES: usize = 16;
/// Modulo a smaller prime, the checks on a line from slopes could pass by chance.
const MIN_SLOPES_PRIME: u64 = 1 << 30;

/// A program for a pair of free variables, if one can be had.
#[derive(Clone)]
struct GridProgram {
    has_tried_confining: bool,
    program: Option<Arc<Program>>,
}

pub(super) struct Evaluator<'a> {
    ring: &'a DenseRing,
    pub(super) matrix: Square<Elem>,
    pub(super) costs: Costs,
    /// The place of each column at which the matrix may be symmetric.
    places: Option<&'a [usize]>,
    symmetric: OnceLock<Option<Symmetric>>,
    pointwise: OnceLock<Pointwise>,
    /// The values asked for so far, and the program for them once that is worth compiling.
    asked: AtomicUsize,
    anywhere: OnceLock<Option<Program>>,
    for_rounds: OnceLock<Option<RoundProgram>>,
    for_grids: Mutex<HashMap<[usize; 2], GridProgram>>,
}

struct RoundProgram {
    program: Program,
    /// Whether its inputs are nodes of the symmetric form.
    is_symmetric: bool,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(ring: &'a DenseRing, matrix: Square<Elem>, costs: Costs, places: Option<&'a [usize]>) -> Self {
        Self {
            ring,
            matrix,
            costs,
            places,
            symmetric: OnceLock::new(),
            pointwise: OnceLock::new(),
            asked: AtomicUsize::new(0),
            anywhere: OnceLock::new(),
            for_rounds: OnceLock::new(),
            for_grids: Mutex::default(),
        }
    }

    pub(super) fn at_points(&self) -> AtPoints<'_> {
        AtPoints {
            ring: self.ring,
            matrix: &self.matrix,
            prepared: once(&self.pointwise, || Pointwise::new(&self.matrix)),
        }
    }

    fn symmetric(&self) -> Option<&Symmetric> {
        once(&self.symmetric, || symmetric(self.ring.field(), &self.matrix, self.places?)).as_ref()
    }

    /// The program without free variables, by the symmetric form if there is one with enough pivots.
    fn compile_for_points(&self, input_terms: usize) -> Option<RoundProgram> {
        let field = self.ring.field();
        let request = Request { input_terms, ..Request::new(field, [None; 2]) };
        let halved = |form: &Symmetric| {
            compile(field, &form.matrix, Request { is_symmetric: true, scale: form.scale, ..request })
        };
        match self.symmetric().and_then(halved) {
            Some(program) => Some(RoundProgram { program, is_symmetric: true }),
            None => Some(RoundProgram { program: compile(field, &self.matrix, request)?, is_symmetric: false }),
        }
    }

    /// The program for `count` more values. It is compiled once the values so far would have repaid that.
    fn anywhere(&self, count: usize) -> Option<&Program> {
        let asked = self.asked.fetch_add(count, Ordering::Relaxed) + count;
        if asked as f64 * (self.costs.alone() - self.costs.by_program()) < self.costs.compiling() {
            return None;
        }
        once(&self.anywhere, || Some(self.compile_for_points(usize::MAX)?.program)).as_ref()
    }

    /// The program for rounds, and the matrix whose formula holds its inputs.
    fn for_rounds(&self) -> Option<(&Program, &Square<Elem>)> {
        let is_better = self.costs.by_program() < self.costs.alone();
        let found = once(&self.for_rounds, || is_better.then(|| self.compile_for_points(TRANSFORM_TERMS))?).as_ref()?;
        Some((&found.program, if found.is_symmetric { &self.symmetric()?.matrix } else { &self.matrix }))
    }

    /// About what one point of a grid costs by a program, given how `y` enters.
    fn on_grid(&self, y: Degrees) -> f64 {
        self.costs.on_grid() * (PRODUCTS_REACHED * y.lines.max(1) as f64 / self.matrix.size as f64).min(1.0)
    }

    fn for_grid(&self, sweep: &Sweep) -> Option<Arc<Program>> {
        let (field, key) = (self.ring.field(), [sweep.x, sweep.y]);
        let is_long = sweep.images >= CONFINE_IMAGES && self.matrix.size <= CONFINE_SIZE;
        let kept = || self.for_grids.lock().expect("no panic holds the lock");
        if let Some(known) = kept().get(&key).filter(|known| known.has_tried_confining || !is_long) {
            return known.program.clone();
        }
        if self.costs.alone() < self.on_grid(self.matrix.degrees(sweep.y)) {
            return None;
        }
        let confined = is_long.then(|| confine(field, &self.matrix, sweep.y)).flatten();
        let request = Request::new(field, key.map(Some));
        let general = compile(field, confined.as_ref().unwrap_or(&self.matrix), request);
        // Symmetry halves the updates, but leaves fewer pivots to choose from, and `y` where it is.
        let halved = is_long.then(|| self.symmetric()).flatten().and_then(|form| {
            compile(field, &form.matrix, Request { is_symmetric: true, scale: form.scale, ..request })
        });
        let program = general.into_iter().chain(halved).min_by_key(weighted_cost).map(Arc::new);
        let mut kept = kept();
        if kept.values().filter_map(|known| Some(known.program.as_ref()?.len())).sum::<usize>() > KEPT_PRODUCTS {
            kept.clear();
        }
        kept.insert(key, GridProgram { has_tried_confining: is_long, program: program.clone() });
        program
    }

    /// A grid whose program is compiled when first needed.
    fn lazy_grid(&self, sweep: &Sweep, ys: &[Elem]) -> Grid<'_> {
        Grid { program: OnceLock::new(), plain: PointwiseGrid { source: self, sweep: sweep.clone(), ys: ys.to_vec() } }
    }
}

impl Prepared for Evaluator<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let (field, variables) = (self.ring.field(), self.matrix.formula.variables);
        if !out.is_empty() && self.anywhere(out.len()).and_then(|program| program.values(field, points, out)).is_none()
        {
            let at_points = self.at_points();
            out.iter_mut()
                .enumerate()
                .for_each(|(i, value)| *value = at_points.value(&points[i * variables..][..variables]));
        }
        Ok(())
    }

    /// From a characteristic polynomial, or from slopes if the factors turn out to be repeated.
    fn short_line(&self, point: &[Elem], variable: usize, degree: usize, probes: usize) -> Option<Vec<Elem>> {
        let (ring, field, costs) = (self.ring, self.ring.field(), &self.costs);
        let plain = probes as f64 * costs.by_program() + costs.compiling();
        let plain = plain.min(probes as f64 * costs.alone());
        let samples = ((SLOPES_SHARE * plain / costs.series(2)) as usize).min(degree);
        let has_slopes = samples >= MIN_SLOPES && field.modulus() >= MIN_SLOPES_PRIME;
        let is_pencil = costs.pencil() < plain && self.matrix.degrees(variable).entry <= 1;
        if !is_pencil && !has_slopes {
            return None;
        }
        // The point may well be a root, so both ways start elsewhere.
        let start =
            field.random(&mut rand_chacha::ChaCha8Rng::seed_from_u64(field.modulus() ^ field.to_u64(point[variable])));
        let at = |t: Elem| {
            let mut point = point.to_vec();
            point[variable] = field.add(start, t);
            point
        };
        let line = match is_pencil {
            true => self.at_points().pencil(&at(Elem::ZERO), variable)?,
            false => logarithmic::from_slopes(ring, degree, samples, |t| self.at_points().series(&at(t), variable, 2))?,
        };
        Some(poly::trim(ring.shift(&line, field.neg(start))))
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        let grid = self.lazy_grid(sweep, ys);
        grid.program();
        Box::new(grid)
    }

    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        let (ring, count) = (self.ring, taylor.degree as f64 + 1.0);
        let whole = |per_point: f64| count * (per_point / SERIES_GAIN).min(self.costs.alone());
        if self.costs.series(2) >= whole(self.costs.on_grid()) {
            return interpolated_series(self, sweep, taylor);
        }
        let y = self.matrix.degrees(sweep.y);
        let grid = self.lazy_grid(sweep, &progression(ring.field(), taylor.probe, taylor.degree + 1));
        Box::new(Series {
            source: self,
            sweep: sweep.clone(),
            at: taylor.at,
            is_pencil: y.entry <= 1,
            whole: Mapped::new(ring, Box::new(grid), LineMap::values_to_taylor(ring, taylor)),
            whole_cost: whole(self.on_grid(y)),
        })
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        let round = Round { start, twist, len: out.len() };
        match self.for_rounds().and_then(|(program, matrix)| program.round(self.ring, &matrix.formula, round, out)) {
            Some(()) => Ok(()),
            None => pointwise_round(self, start, twist, out),
        }
    }

    fn round_cost(&self) -> Option<Cost> {
        Some(match self.for_rounds() {
            Some((program, matrix)) => program.round_cost(self.ring.field(), &matrix.formula),
            None => Cost { probe: LANE_PRODUCT * self.costs.alone(), round: 0.0 },
        })
    }
}

struct Grid<'a> {
    program: OnceLock<Option<Arc<Program>>>,
    /// For want of a program, and for the points at which one of its pivots vanishes.
    plain: PointwiseGrid<'a, Evaluator<'a>>,
}

impl Grid<'_> {
    fn program(&self) -> Option<&Program> {
        once(&self.program, || self.plain.source.for_grid(&self.plain.sweep)).as_deref()
    }
}

impl Images for Grid<'_> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let PointwiseGrid { source, sweep, ys } = &self.plain;
        let run = |program: &Program| program.fill(source.ring.field(), sweep, images.clone(), xs, &ys[..len], out);
        if self.program().and_then(run).is_some() { Ok(()) } else { self.plain.fill(images, xs, len, out) }
    }
}

/// Taylor coefficients by the cheapest of three ways, for each number of them.
struct Series<'a> {
    source: &'a Evaluator<'a>,
    sweep: Sweep,
    at: Elem,
    is_pencil: bool,
    /// From the values on the whole line.
    whole: Mapped<'a>,
    whole_cost: f64,
}

#[derive(Clone, Copy)]
enum Shortcut {
    Truncated,
    Pencil,
}

impl Series<'_> {
    /// The way to `len` coefficients that beats the whole line, and its cost.
    fn shortcut(&self, len: usize) -> Option<(Shortcut, f64)> {
        let (truncated, pencil) = (self.source.costs.series(len), self.source.costs.pencil());
        let best = if self.is_pencil && pencil < truncated {
            (Shortcut::Pencil, pencil)
        } else {
            (Shortcut::Truncated, truncated)
        };
        (len > 0 && best.1 < self.whole_cost).then_some(best)
    }

    /// `None` if the determinant vanishes at the foot of a line.
    fn fill_by(
        &self,
        shortcut: Shortcut,
        images: Range<usize>,
        xs: &[Elem],
        len: usize,
        out: &mut [Elem],
    ) -> Option<()> {
        let (Sweep { x, y, points, .. }, at_points, count) = (&self.sweep, self.source.at_points(), images.len());
        for (k, image) in images.enumerate() {
            let mut point = points.point(self.source.ring.field(), image);
            for (&at_x, out) in xs.iter().zip(out.chunks_mut(len * count)) {
                (point[*x], point[*y]) = (at_x, self.at);
                let line = match shortcut {
                    Shortcut::Truncated => at_points.series(&point, *y, len)?,
                    Shortcut::Pencil => at_points.pencil(&point, *y)?,
                };
                (0..len).for_each(|l| out[l * count + k] = line.get(l).copied().unwrap_or_default());
            }
        }
        Some(())
    }
}

impl Images for Series<'_> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        match self.shortcut(len).and_then(|(shortcut, _)| self.fill_by(shortcut, images.clone(), xs, len, out)) {
            Some(()) => Ok(()),
            None => self.whole.fill(images, xs, len, out),
        }
    }

    fn probes(&self, len: usize) -> Option<f64> {
        Some(self.shortcut(len)?.1 / self.source.costs.value())
    }
}
