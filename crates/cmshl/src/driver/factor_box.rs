//! A black box for one irreducible factor.

use crate::api::FactorShape;
use crate::inspect::anchor::Anchor;
use blackbox::{BlackBox, Cost, Prepared, Undefined};
use poly::{DenseRing, Int, Sparse};
use probing::{Context, Report, probe_cost};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use zp::{Elem, Field};

/// Choices of random lines for one value, before it counts as undefined.
const VALUE_TRIES: u64 = 4;

/// A piece of a box, with its factors on one line.
pub(super) struct Anchored<'a> {
    /// Its place in the split.
    pub(super) index: usize,
    pub(super) part: Arc<dyn BlackBox + 'a>,
    /// The variable of the whole box that each of its own stands for.
    pub(super) names: Vec<usize>,
    pub(super) anchor: Anchor,
    /// Values of the piece taken by the factor boxes.
    pub(super) probes: AtomicU64,
}

impl<'a> Anchored<'a> {
    pub(super) fn new(index: usize, part: Arc<dyn BlackBox + 'a>, names: Vec<usize>, anchor: Anchor) -> Self {
        Self { index, part, names, anchor, probes: AtomicU64::new(0) }
    }
}

/// A black box for one irreducible factor, times a rational constant that never changes.
///
/// A value costs one lift: about `D^2` values of the original box, for total degree `D`.
pub struct FactorBox<'a> {
    pub(super) shape: FactorShape,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    /// A factor of an expanded piece, which is no harder to store than the piece.
    Terms(Sparse<Int>),
    /// The factor with this index in the piece's image.
    Lifted(Arc<Anchored<'a>>, usize),
}

impl<'a> FactorBox<'a> {
    fn new(degrees: Vec<u32>, exact_total_degree: u64, multiplicity: i64, kind: Kind<'a>) -> Self {
        let total_degree = exact_total_degree.try_into().unwrap_or(u32::MAX);
        Self { shape: FactorShape { degrees, total_degree, exact_total_degree, multiplicity }, kind }
    }

    pub(super) fn of_terms(terms: Sparse<Int>, multiplicity: i64) -> Self {
        Self::new(terms.degrees(), terms.total_degrees().1, multiplicity, Kind::Terms(terms))
    }

    pub(super) fn of_anchor(variables: usize, piece: Arc<Anchored<'a>>, index: usize, multiplicity: i64) -> Self {
        let mut degrees = vec![0; variables];
        piece.names.iter().zip(&piece.anchor.degrees[index]).for_each(|(&v, &degree)| degrees[v] = degree);
        Self::new(degrees, piece.anchor.image[index].0.len() as u64 - 1, multiplicity, Kind::Lifted(piece, index))
    }

    /// Never zero; negative in the denominator.
    pub fn multiplicity(&self) -> i64 {
        self.shape.multiplicity
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> &[u32] {
        &self.shape.degrees
    }

    /// The total degree, or `u32::MAX` if that is less.
    pub fn total_degree(&self) -> u32 {
        self.shape.total_degree
    }
}

impl BlackBox for FactorBox<'_> {
    fn variables(&self) -> usize {
        self.shape.degrees.len()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let mut value = [Elem::ZERO];
        self.prepare(&DenseRing::new(*field)).values(point, &mut value).ok().map(|()| value[0])
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        match &self.kind {
            Kind::Terms(terms) => terms.prepare(ring),
            Kind::Lifted(anchored, index) => {
                Box::new(PreparedFactor { anchored, index: *index, source: anchored.part.prepare(ring) })
            }
        }
    }

    fn cost(&self) -> Option<Cost> {
        match &self.kind {
            Kind::Terms(terms) => terms.cost(),
            Kind::Lifted(anchored, _) => {
                let lines = anchored.anchor.total_degree as f64 + 1.0;
                anchored.part.cost().map(|_| Cost {
                    probe: lines * lines * (probe_cost(anchored.part.cost()) + 4.0 * lines),
                    round: 0.0,
                })
            }
        }
    }

    fn failure(&self) -> Option<String> {
        if let Kind::Lifted(anchored, _) = &self.kind { anchored.part.failure() } else { None }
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
            let attempt = |seed| {
                let (mut rng, mut report) = (ChaCha8Rng::seed_from_u64(seed), Report::default());
                let values = anchor.values_at(&mut Context::new(&mut rng, &mut report), &*self.source, &point);
                probes.fetch_add(report.probes, Relaxed);
                values.ok()
            };
            *value = (0..VALUE_TRIES).find_map(attempt).ok_or(Undefined)?[self.index];
        }
        Ok(())
    }
}
