//! The factors of a box as boxes: with their terms where those are cheap, and otherwise without.

use super::assemble;
use super::factor_box::{Anchored, FactorBox, Kind};
use super::pieces::Pieces;
use super::session::Session;
use super::unsplit;
use crate::api::Error;
use crate::inspect::anchor::Anchor;
use crate::inspect::size::{coefficient_bits, total_degree};
use crate::inspect::survey;
use crate::run::{Run, Stop, miss_chance};
use crate::strategy::expand_if_small;
use crate::strategy::piece::Task;
use crate::verify;
use blackbox::{BlackBox, Piece, Split};
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::DenseRing;
use probing::Cause;
use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;
use zp::{Elem, Field};

/// Lines of small integers tried for one piece.
const LINES: u32 = 10;
/// The shares of the error bound: for the pieces' anchors, for their terms, and for the whole box.
pub(super) const PIECES_SHARE: f64 = 0.25;
pub(super) const WHOLE_SHARE: f64 = 0.5;

/// A split whose pieces the boxes of the factors can keep.
pub(super) struct SharedSplit<'a> {
    pub(super) split: Split<'a>,
    parts: Vec<Arc<dyn BlackBox + 'a>>,
}

impl<'a> SharedSplit<'a> {
    pub(super) fn of(source: &'a dyn BlackBox) -> Self {
        let (Split { constant, pieces }, mut parts) = (Split::of(source), Vec::new());
        let share = |Piece { part, variables, multiplicity }| {
            let part: Arc<dyn BlackBox + 'a> = Arc::from(part);
            parts.push(part.clone());
            Piece { part: Box::new(part), variables, multiplicity }
        };
        Self { split: Split { constant, pieces: pieces.into_iter().map(share).collect() }, parts }
    }
}

pub(super) struct Analysis<'a> {
    /// Distinct, by rising total degree, then by falling degrees.
    pub(super) factors: Vec<FactorBox<'a>>,
    /// The pieces whose factors have no terms.
    pub(super) anchored: Vec<Arc<Anchored<'a>>>,
    /// The content, but for that of those pieces.
    pub(super) content: BigRational,
}

/// Finds and checks the boxes of all factors. The pieces that have terms end up finished.
pub(super) fn analyse<'a>(
    session: &mut Session,
    source: &dyn BlackBox,
    SharedSplit { split, parts }: &SharedSplit<'a>,
    pieces: &mut Pieces,
) -> Result<Analysis<'a>, Error> {
    if session.options.certify {
        return Err(Error::Unsupported("factors cannot be certified without their terms".into()));
    }
    let (mut anchored, mut tasks) = (Vec::new(), Vec::new());
    for (index, (piece, part)) in split.pieces.iter().zip(parts).enumerate() {
        let examine =
            |run: &mut Run, _: &Pieces| run.retry(&**part, LINES, |run, failures| examine(run, &**part, failures));
        let (anchor, error) =
            if part.polynomial().is_some() { (None, 0.0) } else { pieces.on_piece(session, index, LINES, examine)? };
        session.error_bound += error;
        tasks.push(anchor.is_none().then_some(Task::Factors));
        anchored
            .extend(anchor.map(|anchor| Arc::new(Anchored::new(index, part.clone(), piece.variables.clone(), anchor))));
    }
    pieces.solve(session, &tasks)?;

    let with_terms = |index: usize| pieces.finished[index].as_ref().filter(|_| tasks[index].is_some());
    let one = BigRational::one();
    let content = assemble::content(
        split,
        &Vec::from_iter((0..parts.len()).map(|i| with_terms(i).map_or(&one, |f| &f.constant))),
    )?;
    unsplit::check_split(session, source, split)?;
    if content.is_zero() {
        return Ok(Analysis { factors: Vec::new(), anchored: Vec::new(), content });
    }
    let (variables, mut factors) = (source.variables(), Vec::new());
    for (index, piece) in split.pieces.iter().enumerate() {
        for (terms, exponent) in with_terms(index).iter().flat_map(|finished| &finished.factors) {
            let terms = terms.clone().rename(variables, |v| piece.variables[v]);
            factors.push(FactorBox::of_terms(terms, assemble::multiplicity(*exponent, piece.multiplicity)?));
        }
    }
    for piece in &anchored {
        for (index, (_, exponent)) in piece.anchor.image.iter().enumerate() {
            let multiplicity = assemble::multiplicity(*exponent, split.pieces[piece.index].multiplicity)?;
            factors.push(FactorBox::of_anchor(variables, piece.clone(), index, multiplicity));
        }
    }
    let mut factors = pieces.on_whole(session, |run| merge(run, source, factors))?;
    factors.sort_by_key(|f| {
        (f.shape.exact_total_degree, std::cmp::Reverse(f.shape.degrees.clone()), f.shape.multiplicity)
    });
    Ok(Analysis { factors, anchored, content })
}

/// The factors of a piece on a line, checked; or `None` if it is small, constant or zero, so that its
/// terms are cheaper.
fn examine(run: &mut Run, piece: &dyn BlackBox, failures: u32) -> Result<Option<Anchor>, Stop> {
    if expand_if_small(run, piece)?.is_some() {
        return Ok(None);
    }
    let Some((survey, content)) = survey::of_box(run, piece)? else { return Ok(None) };
    let mut degrees = survey.degrees;
    if degrees.iter().all(|&degree| degree == 0) {
        return Ok(None);
    }
    content.into_iter().for_each(|(v, exponent)| degrees[v] += exponent);
    let anchor = Anchor::new(run, piece, &degrees, failures)?;
    verify::anchor(run, piece, &anchor, &degrees)?;
    Ok(Some(anchor))
}

/// The factors' values at a point, with one lift for each piece that they come from.
pub(super) fn values(run: &mut Run, factors: &[&FactorBox], field: &Field, point: &[Elem]) -> Result<Vec<Elem>, Stop> {
    let (ring, mut by_piece) = (DenseRing::new(*field), HashMap::<usize, Vec<Elem>>::new());
    let value = |factor: &&FactorBox| match &factor.kind {
        Kind::Terms(terms) => Ok(terms.evaluate(field, point)),
        Kind::Lifted(piece, index) => {
            if let Entry::Vacant(entry) = by_piece.entry(piece.index) {
                let own = Vec::from_iter(piece.names.iter().map(|&v| point[v]));
                entry.insert(piece.anchor.values_at(run, &*piece.part.prepare(&ring), &own)?);
            }
            Ok(by_piece[&piece.index][*index])
        }
    };
    factors.iter().map(value).collect()
}

/// The ratios of the factors' values at two points, which are the same for multiples of one polynomial.
pub(super) fn ratios(
    run: &mut Run,
    factors: &[&FactorBox],
    field: &Field,
    points: &[Vec<Elem>; 2],
) -> Result<Vec<Elem>, Stop> {
    let (above, below) = (values(run, factors, field, &points[0])?, values(run, factors, field, &points[1])?);
    Ok(above.into_iter().zip(below).map(|(a, b)| field.div(a, b)).collect::<Option<_>>().ok_or(Cause::Undefined)?)
}

/// The trials that tell any two of these factors apart, or one of them from zero, if other numbers
/// of this length come into it.
pub(super) fn trials(run: &mut Run, source: &dyn BlackBox, factors: &[&FactorBox], other_bits: f64) -> usize {
    let degree = factors.iter().map(|f| f.shape.exact_total_degree as f64).fold(0.0, f64::max);
    let bits = |factor: &&FactorBox| match &factor.kind {
        Kind::Terms(terms) => terms.norm_bits() as f64,
        Kind::Lifted(piece, _) => verify::lifted_bits(run.options, &*piece.part, &piece.anchor),
    };
    let least = coefficient_bits(run.options, source) as f64 + total_degree(source);
    let bits = 2.0 * factors.iter().map(bits).fold(least, f64::max) + other_bits;
    run.ledger.trials((miss_chance(2.0 * degree, bits) * (factors.len() as f64).powi(2)).min(0.5), None)
}

/// Joins the factors of different pieces that are in proportion at random points.
fn merge<'a>(run: &mut Run, source: &dyn BlackBox, factors: Vec<FactorBox<'a>>) -> Result<Vec<FactorBox<'a>>, Stop> {
    let mut alike: HashMap<(u64, &[u32]), Vec<usize>> = HashMap::new();
    for (index, FactorBox { shape, .. }) in factors.iter().enumerate() {
        alike.entry((shape.exact_total_degree, &shape.degrees)).or_default().push(index);
    }
    // The factors of one anchor are distinct.
    let origin =
        |&index: &usize| if let Kind::Lifted(piece, _) = &factors[index].kind { Ok(piece.index) } else { Err(index) };
    let mixed = |group: &Vec<usize>| group.iter().any(|index| origin(index) != origin(&group[0]));
    let mut doubtful = Vec::from_iter(alike.into_values().filter(mixed).flatten());
    doubtful.sort_unstable();

    let mut marks = vec![Vec::new(); factors.len()];
    if !doubtful.is_empty() {
        let boxes = Vec::from_iter(doubtful.iter().map(|&index| &factors[index]));
        let trials = trials(run, source, &boxes, 0.0);
        run.check(trials, |run, field| {
            let points = [(); 2].map(|()| run.point(field, source.variables()));
            doubtful
                .iter()
                .zip(ratios(run, &boxes, field, &points)?)
                .for_each(|(&index, ratio)| marks[index].push(ratio));
            Ok(true)
        })?;
    }
    let (mut merged, mut places) = (Vec::<FactorBox>::new(), HashMap::new());
    for (factor, marks) in factors.into_iter().zip(marks) {
        let key = (!marks.is_empty()).then(|| (factor.shape.degrees.clone(), marks));
        let place = key.map_or(merged.len(), |key| *places.entry(key).or_insert(merged.len()));
        match merged.get_mut(place).map(|first| &mut first.shape.multiplicity) {
            Some(first) => *first = assemble::bounded(i128::from(*first) + i128::from(factor.shape.multiplicity))?,
            None => merged.push(factor),
        }
    }
    merged.retain(|factor| factor.shape.multiplicity != 0);
    Ok(merged)
}
