//! Black boxes of the factors (Kaltofen and Trager, 1990).
//!
//! Along a direction `d`, every factor of `a(x + t d)` has its total degree in `t` and a constant
//! leading coefficient. So the factors on one line of small integers name the factors of `a` and
//! fix their scale, and lifting them in the plane through that line and a point gives their values.

use crate::first_image::{self, Image};
use crate::lift::image::{Lifted, Univariate};
use crate::run::{Run, Stop, probe_cost};
use crate::{Cause, Error, Limit, Options, lift, survey, verify};
use blackbox::{BlackBox, Cost, Prepared, Undefined};
use poly::{DenseRing, Int, Sparse};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use zp::{Elem, Field};

/// Choices of random lines for one value, before it counts as undefined.
const VALUE_TRIES: u64 = 4;

/// A box on the plane `origin + t * directions[0] + z * directions[1]`, in the variables `t`, `z`.
pub(crate) struct Plane<'a> {
    pub(crate) source: &'a dyn Prepared,
    pub(crate) origin: &'a [Elem],
    pub(crate) directions: [&'a [Elem]; 2],
}

impl Prepared for Plane<'_> {
    fn ring(&self) -> &DenseRing {
        self.source.ring()
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let mut images = Vec::with_capacity(out.len() * self.origin.len());
        for point in points.chunks(2) {
            let start = images.len();
            images.extend_from_slice(self.origin);
            for (&step, direction) in point.iter().zip(self.directions) {
                self.ring().field().add_multiple(&mut images[start..], step, direction);
            }
        }
        self.source.values(&images, out)
    }
}

impl Plane<'_> {
    /// The factors on the line `z = 0`, dense and lowest first, lifted in `z`.
    pub(crate) fn lift(&self, run: &mut Run, factors: &[(Vec<Elem>, u64)], degree: usize) -> Result<Lifted, Cause> {
        let univariate = |(f, multiplicity): &(Vec<Elem>, u64)| Univariate {
            multiplicity: *multiplicity,
            terms: (0..).zip(f.iter().copied()).collect(),
            held: f.len() - 1,
        };
        lift::lift_at(
            run,
            self,
            [0, 1],
            &[Elem::ZERO; 2],
            degree,
            &factors.iter().map(univariate).collect::<Vec<_>>(),
            0,
        )
    }
}

fn reduce(field: &Field, integers: &[u64]) -> Vec<Elem> {
    integers.iter().map(|&n| field.from_u64(n)).collect()
}

/// A polynomial box with its factors on one line.
pub(crate) struct Anchored<'a> {
    pub(crate) piece: Box<dyn BlackBox + 'a>,
    /// The variable of the whole box that each of its own stands for.
    pub(crate) names: Vec<usize>,
    pub(crate) anchor: Anchor,
    /// Values of the piece taken by the factor boxes.
    pub(crate) probes: AtomicU64,
}

pub(crate) struct Anchor {
    origin: Vec<u64>,
    direction: Vec<u64>,
    pub(crate) image: Image,
    pub(crate) total_degree: usize,
}

impl Anchor {
    /// Factors a box on a line of small integers on which it looks as it does on a random line.
    pub(crate) fn new(run: &mut Run, piece: &dyn BlackBox, failures: u32) -> Result<Self, Stop> {
        let (ring, variables) = (DenseRing::new(run.prime()), piece.variables());
        let [origin, direction, start] = [variables, variables, 2].map(|len| run.point(ring.field(), len));
        let plane = Plane { source: &*piece.prepare(&ring), origin: &origin, directions: [&direction; 2] };
        let generic = survey::line(&plane, &start, 0, None, &mut run.report.probes)?
            .filter(|line| line.len() <= Limit::DEGREE as usize + 1);
        let generic =
            generic.ok_or_else(|| Error::Unsupported("factor boxes need a total degree of at most 10,000".into()))?;
        let pattern = (generic.len().saturating_sub(1), survey::square_free_degree(&ring, &generic));

        let mut origin = first_image::small_point(run, 2 * variables, 1, failures + 1);
        let direction = origin.split_off(variables);
        let line = |run: &mut Run, ring: &DenseRing| {
            let [origin, direction] = [&origin, &direction].map(|vector| reduce(ring.field(), vector));
            let plane = Plane { source: &*piece.prepare(ring), origin: &origin, directions: [&direction; 2] };
            run.report.probes += pattern.0 as u64 + 2;
            Ok(plane.line(&[ring.field().random(&mut run.rng), Elem::ZERO], 0, pattern.0 + 1)?)
        };
        let growth =
            pattern.0 as u64 * (verify::bits_of(origin.iter().chain(&direction).copied().max().unwrap_or(0)) + 2);
        let image = first_image::factor_image(run, piece, growth, line, |_, degree, square_free| {
            Ok((degree, square_free) == pattern)
        })?;
        Ok(Self { origin, direction, image, total_degree: pattern.0 })
    }

    pub(crate) fn direction(&self, field: &Field) -> Vec<Elem> {
        reduce(field, &self.direction)
    }

    /// Each factor on the line `point + t * direction`, with its multiplicity.
    pub(crate) fn factors_at(
        &self,
        run: &mut Run,
        source: &dyn Prepared,
        point: &[Elem],
    ) -> Result<Vec<(Vec<Elem>, u64)>, Cause> {
        let (ring, field) = (source.ring(), source.ring().field());
        let origin = reduce(field, &self.origin);
        let away: Vec<Elem> = point.iter().zip(&origin).map(|(&to, &from)| field.sub(to, from)).collect();
        let factors: Vec<(Vec<Elem>, u64)> =
            self.image.iter().map(|(f, e)| (f.iter().map(|c| field.from_bigint(c)).collect(), *e)).collect();
        if field.modulus() <= 2 * self.total_degree as u64 + 2 || factors.iter().any(|(f, _)| f[f.len() - 1].is_zero())
        {
            return Err(Cause::UnluckyPrime);
        }
        let plane = Plane { source, origin: &origin, directions: [&self.direction(field), &away] };
        let lifted = plane.lift(run, &factors, self.total_degree)?;
        let at_point = |factor: &Vec<Vec<Elem>>| factor.iter().map(|c| ring.evaluate(c, field.one())).collect();
        Ok(lifted.iter().map(at_point).zip(factors.iter().map(|&(_, e)| e)).collect())
    }
}

/// A black box for one irreducible factor, times a rational constant that never changes.
///
/// A value costs one lift: about `D^2` values of the original box, for total degree `D`.
pub struct FactorBox<'a> {
    pub(crate) variables: usize,
    pub(crate) multiplicity: i64,
    pub(crate) degrees: Vec<u32>,
    pub(crate) total_degree: u32,
    pub(crate) kind: Kind<'a>,
}

pub(crate) enum Kind<'a> {
    /// A factor of an expanded piece, which is no harder to store than the piece.
    Terms(Sparse<Int>),
    /// The factor with this index in the piece's image.
    Lifted(Arc<Anchored<'a>>, usize),
}

impl FactorBox<'_> {
    /// Never zero; negative in the denominator.
    pub fn multiplicity(&self) -> i64 {
        self.multiplicity
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> &[u32] {
        &self.degrees
    }

    /// The total degree.
    pub fn total_degree(&self) -> u32 {
        self.total_degree
    }
}

impl BlackBox for FactorBox<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let mut value = [Elem::ZERO];
        self.prepare(&DenseRing::new(*field)).values(point, &mut value).ok().map(|()| value[0])
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        match &self.kind {
            Kind::Terms(terms) => terms.prepare(ring),
            Kind::Lifted(anchored, index) => {
                Box::new(PreparedFactor { anchored, index: *index, source: anchored.piece.prepare(ring) })
            }
        }
    }

    fn cost(&self) -> Option<Cost> {
        match &self.kind {
            Kind::Terms(terms) => terms.cost(),
            Kind::Lifted(anchored, _) => {
                let lines = anchored.anchor.total_degree as f64 + 1.0;
                anchored
                    .piece
                    .cost()
                    .map(|_| Cost { probe: lines * lines * (probe_cost(&anchored.piece) + 4.0 * lines), round: 0.0 })
            }
        }
    }

    fn failure(&self) -> Option<String> {
        if let Kind::Lifted(anchored, _) = &self.kind { anchored.piece.failure() } else { None }
    }
}

struct PreparedFactor<'a, 'b> {
    anchored: &'a Anchored<'b>,
    index: usize,
    source: Box<dyn Prepared + 'a>,
}

impl Prepared for PreparedFactor<'_, '_> {
    fn ring(&self) -> &DenseRing {
        self.source.ring()
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let Anchored { names, anchor, probes, .. } = self.anchored;
        let variables = points.len() / out.len().max(1);
        for (value, point) in out.iter_mut().zip(points.chunks(variables.max(1))) {
            let point: Vec<Elem> = names.iter().map(|&v| point[v]).collect();
            let attempt = |stream| {
                let mut run = Run::new(Options::default(), 0, stream, names);
                let factors = anchor.factors_at(&mut run, &*self.source, &point);
                probes.fetch_add(run.report.probes, Relaxed);
                factors.ok()
            };
            *value = (0..VALUE_TRIES).find_map(attempt).ok_or(Undefined)?[self.index].0[0];
        }
        Ok(())
    }
}
