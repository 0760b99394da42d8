//! The degrees and multiplicities of the factors, and boxes for them, without their terms.

use crate::checkpoint::{Resume, Trail};
use crate::factor_boxes::{Anchor, Anchored, FactorBox, Kind, Plane};
use crate::first_image::coefficient_bits;
use crate::lift::image::degree_of;
use crate::run::{self, Run, Stop, probe_cost};
use crate::survey::Survey;
use crate::{Cause, Error, Method, Options, Report, piece, result, verify};
use blackbox::{BlackBox, Piece, Split};
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::DenseRing;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;
use zp::{Elem, Field};

/// Lines of small integers tried for one piece.
const LINES: u32 = 10;

/// Boxes for all the irreducible factors of a box.
pub struct FactorBoxes<'a> {
    factors: Vec<FactorBox<'a>>,
    pieces: Vec<Arc<Anchored<'a>>>,
    /// Known only if no piece had to be lifted.
    content: Option<BigRational>,
    report: Report,
}

impl<'a> FactorBoxes<'a> {
    /// The factors, by rising total degree, then by falling degrees. Zero has none.
    pub fn factors(&self) -> &[FactorBox<'a>] {
        &self.factors
    }

    /// How they were found, and the chance that they are wrong.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The values of the original box so far, with those that the factor boxes have taken.
    pub fn probes(&self) -> u64 {
        self.report.probes + self.pieces.iter().map(|piece| piece.probes.load(Relaxed)).sum::<u64>()
    }
}

/// The degrees of one irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FactorShape {
    /// In each variable.
    pub degrees: Vec<u32>,
    /// In all together.
    pub total_degree: u32,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
}

/// The degrees and multiplicities of the irreducible factors of a box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// The value of a box that has no factors. Otherwise the content depends on their terms.
    pub content: Option<BigRational>,
    /// In the order of [`FactorBoxes::factors`].
    pub factors: Vec<FactorShape>,
    /// How they were found, and the chance that they are wrong.
    pub report: Report,
}

/// The degrees and multiplicities of the irreducible factors, however many terms those have.
///
/// With `n` variables and total degree `D`, it takes `O(n D^2)` values of the box.
///
/// ```
/// let source = cmshl::from_fn(2, |f, x| Some(f.mul(f.pow(f.sub(x[0], x[1]), 5), f.add(f.mul(x[0], x[1]), f.one()))));
/// let shape = cmshl::shape(&source, &cmshl::Options::default())?;
/// assert_eq!(Vec::from_iter(shape.factors.iter().map(|f| (f.total_degree, f.multiplicity))), [(1, 5), (2, 1)]);
/// # Ok::<(), cmshl::Error>(())
/// ```
pub fn shape(source: &dyn BlackBox, options: &Options) -> Result<Shape, Error> {
    let FactorBoxes { factors, content, mut report, .. } = factor_boxes(source, options)?;
    let content = match content.filter(|_| factors.is_empty()) {
        // All the factors cancel, so the box is a constant.
        None if factors.is_empty() => {
            let mut run = Run::new(*options, report.seed, u64::MAX, &[]);
            let constant = verify::constant(&mut run, source, &[]).map_err(|stop| stop.into_error(1))?;
            verify::product(&mut run, source, &constant, &[]).map_err(|cause| Stop::from(cause).into_error(1))?;
            report.absorb(run.report);
            Some(constant)
        }
        content => content,
    };
    let describe =
        |f: FactorBox| FactorShape { degrees: f.degrees, total_degree: f.total_degree, multiplicity: f.multiplicity };
    Ok(Shape { content, factors: factors.into_iter().map(describe).collect(), report })
}

/// A box for each irreducible factor, with its multiplicity and degrees; see [`FactorBox`].
pub fn factor_boxes<'a>(source: &'a dyn BlackBox, options: &Options) -> Result<FactorBoxes<'a>, Error> {
    let (started, seed, variables) = (Instant::now(), run::begin(options)?, source.variables());
    if options.certify {
        return Err(Error::Unsupported("factors cannot be certified without their terms".into()));
    }
    let mut split = Split::of(source);
    // Half of the allowance is for the pieces, and half for telling their factors apart.
    let share = options.error_bound / 2.0 / split.pieces.len().max(1) as f64;
    let options = Options { method: Method::Auto, error_bound: share, observer: None, resume: None, ..*options };
    let (mut report, mut constants, mut outcomes) = (Report { seed, ..Report::default() }, Vec::new(), Vec::new());
    for (index, Piece { part, variables: names, .. }) in split.pieces.iter().enumerate() {
        let mut run = Run::new(options, seed, index as u64 + 1, names);
        let outcome = run.retry(&**part, LINES, None, |run, failures| examine(run, &**part, failures));
        report.error_bound += run.verifier.spent.1;
        report.absorb(run.report);
        let (constant, outcome) = outcome.map_err(|stop| stop.into_error(LINES))?;
        constants.push(constant);
        outcomes.push(outcome);
    }
    let content = result::content(&split, &constants.iter().collect::<Vec<_>>())?;

    let (mut factors, mut pieces) = (Vec::new(), Vec::new());
    for (piece, outcome) in std::mem::take(&mut split.pieces).into_iter().zip(outcomes).filter(|_| !content.is_zero()) {
        let Piece { part, variables: names, multiplicity } = piece;
        match outcome {
            Examined::Terms(found) => {
                for (terms, exponent) in found {
                    let terms = terms.rename(variables, |v| names[v]);
                    let (degrees, total_degree) = (terms.degrees(), terms.total_degrees().1 as u32);
                    let multiplicity = result::multiplicity(exponent, multiplicity)?;
                    factors.push(FactorBox {
                        variables,
                        multiplicity,
                        degrees,
                        total_degree,
                        kind: Kind::Terms(terms),
                    });
                }
            }
            Examined::Anchored(anchor, own_degrees) => {
                let anchored = Arc::new(Anchored { piece: part, names, anchor, probes: AtomicU64::new(0) });
                for (index, ((image, exponent), own)) in anchored.anchor.image.iter().zip(own_degrees).enumerate() {
                    let mut degrees = vec![0; variables];
                    anchored.names.iter().zip(own).for_each(|(&v, degree)| degrees[v] = degree);
                    let (multiplicity, total_degree) =
                        (result::multiplicity(*exponent, multiplicity)?, image.len() as u32 - 1);
                    factors.push(FactorBox {
                        variables,
                        multiplicity,
                        degrees,
                        total_degree,
                        kind: Kind::Lifted(anchored.clone(), index),
                    });
                }
                pieces.push(anchored);
            }
        }
    }
    let mut run = Run::new(Options { error_bound: share * constants.len() as f64, ..options }, seed, 0, &[]);
    let mut factors = merge(&mut run, source, factors)?;
    factors.sort_by_key(|f| (f.total_degree, std::cmp::Reverse(f.degrees.clone()), f.multiplicity));
    report.probes += pieces.iter().map(|piece| piece.probes.swap(0, Relaxed)).sum::<u64>();
    (report.error_bound, report.seconds) = (report.error_bound + run.verifier.spent.1, started.elapsed().as_secs_f64());
    Ok(FactorBoxes { factors, content: pieces.is_empty().then_some(content), pieces, report })
}

enum Examined {
    Terms(crate::remainder::Powers),
    /// With each factor's degrees.
    Anchored(Anchor, Vec<Vec<u32>>),
}

/// The factors of a piece, and its constant if they have terms; else one.
fn examine(run: &mut Run, piece: &dyn BlackBox, failures: u32) -> Result<(BigRational, Examined), Stop> {
    let degrees = if piece.polynomial().is_some() { None } else { full_degrees(run, piece)? };
    let Some(degrees) = degrees.filter(|degrees| degrees.iter().any(|&degree| degree > 0)) else {
        let finished = piece::factor(run, piece, None, Trail::default(), Resume::default())?;
        return Ok((finished.constant, Examined::Terms(finished.factors)));
    };
    let anchor = Anchor::new(run, piece, failures)?;

    // A lift can only show too low a degree, so degrees that add up to the piece's are right.
    let ring = DenseRing::new(run.prime());
    let (field, prepared) = (ring.field(), piece.prepare(&ring));
    let (point, direction) = (run.point(field, piece.variables()), anchor.direction(field));
    let factors = anchor.factors_at(run, &*prepared, &point)?;
    let (lines, seed) =
        (factors.iter().map(|(f, _)| f.len() - 1).sum::<usize>() as u64 + 1, rand::Rng::random(&mut run.rng));
    run.report.probes += degrees.iter().filter(|&&d| d > 0).map(|&d| lines * (u64::from(d) + 1)).sum::<u64>();
    let costs: Vec<u64> =
        degrees.iter().map(|&d| ((lines * u64::from(d)) as f64 * (probe_cost(piece) + lines as f64)) as u64).collect();
    let by_variable = run.share_words(&costs, |v| {
        if degrees[v] == 0 {
            return vec![0; factors.len()];
        }
        let mut axis = vec![Elem::ZERO; point.len()];
        axis[v] = field.one();
        let plane = Plane { source: &*prepared, origin: &point, directions: [&direction, &axis] };
        let lifted = plane.lift(&mut Run::new(Options::default(), seed, v as u64, &[]), &factors, degrees[v] as usize);
        lifted.unwrap_or_default().iter().map(|factor| degree_of(factor) as u64).collect()
    });
    let sum = |found: &Vec<u64>| found.iter().zip(&factors).map(|(degree, (_, e))| degree * e).sum::<u64>();
    if by_variable.iter().zip(&degrees).any(|(found, &degree)| sum(found) != u64::from(degree)) {
        return Err(Cause::NonHilbertian.into());
    }
    check(run, piece, &anchor, &degrees)?;
    let own = (0..factors.len()).map(|r| by_variable.iter().map(|found| found[r] as u32).collect()).collect();
    Ok((BigRational::one(), Examined::Anchored(anchor, own)))
}

/// The degrees with the monomial content, or `None` for a piece that seems to be zero.
fn full_degrees(run: &mut Run, piece: &dyn BlackBox) -> Result<Option<Vec<u32>>, Stop> {
    Ok(Survey::of_box(run, piece)?.map(|(Survey { mut degrees, .. }, content)| {
        content.into_iter().for_each(|(v, exponent)| degrees[v] += exponent);
        degrees
    }))
}

/// Checks that the lifted factors multiply to the piece up to a constant, and that the piece has
/// no higher degrees than these.
fn check(run: &mut Run, piece: &dyn BlackBox, anchor: &Anchor, degrees: &[u32]) -> Result<(), Cause> {
    let total = anchor.total_degree as f64;
    let image_bits = anchor.image.iter().flat_map(|(f, _)| f).map(|c| c.bits()).max().unwrap_or(0) as f64;
    // Each order of a lift divides by a resultant of the factors of the image.
    let bits = 4.0 * total.powi(3) * (image_bits + coefficient_bits(run, piece) as f64 + 64.0);
    let trials = run.trials(verify::miss_chance(2.0 * verify::total_degree(piece).max(total), bits), None);
    run.check(trials, |run, field: &Field| {
        let ring = DenseRing::new(*field);
        let (prepared, point) = (piece.prepare(&ring), run.point(field, piece.variables()));
        for (v, &degree) in degrees.iter().enumerate() {
            run.report.probes += u64::from(degree) + 2;
            if prepared.line(&point, v, degree as usize + 1)?.len() > degree as usize + 1 {
                return Ok(false);
            }
        }
        let ratio = |run: &mut Run| {
            let (mut point, t) = (run.point(field, piece.variables()), field.random(&mut run.rng));
            let factors = match anchor.factors_at(run, &*prepared, &point) {
                Err(Cause::NonHilbertian) => return Ok(None),
                factors => factors?,
            };
            field.add_multiple(&mut point, t, &anchor.direction(field));
            let product = factors
                .iter()
                .fold(field.one(), |product, (f, e)| field.mul(product, field.pow(ring.evaluate(f, t), *e)));
            field.div(run.probe(piece, field, &point)?, product).map(Some).ok_or(Cause::Undefined)
        };
        let first = ratio(run)?;
        Ok(first.is_some() && first == ratio(run)?)
    })
}

/// Joins the factors of different pieces that are in proportion at random points.
fn merge<'a>(run: &mut Run, source: &dyn BlackBox, factors: Vec<FactorBox<'a>>) -> Result<Vec<FactorBox<'a>>, Error> {
    let mut alike: HashMap<(u32, &[u32]), usize> = HashMap::new();
    factors.iter().for_each(|f| *alike.entry((f.total_degree, &f.degrees)).or_default() += 1);
    let piece_of =
        |f: &FactorBox| if let Kind::Lifted(piece, _) = &f.kind { Some(Arc::as_ptr(piece).addr()) } else { None };
    let one_piece =
        factors.windows(2).all(|pair| piece_of(&pair[0]).is_some() && piece_of(&pair[0]) == piece_of(&pair[1]));
    let doubtful: Vec<bool> =
        factors.iter().map(|f| !one_piece && alike[&(f.total_degree, &f.degrees[..])] > 1).collect();
    let mut ratios = vec![Vec::new(); factors.len()];
    if doubtful.contains(&true) {
        let degree = factors.iter().map(|f| f64::from(f.total_degree)).fold(0.0, f64::max);
        let bits = 2.0 * (coefficient_bits(run, source) as f64 + verify::total_degree(source));
        let trials =
            run.trials((verify::miss_chance(2.0 * degree, bits) * (factors.len() as f64).powi(2)).min(0.5), None);
        let outcome = run.check(trials, |run, field| {
            let points = [(); 2].map(|()| run.point(field, source.variables()));
            let ratio = |(f, &doubtful): (&FactorBox, &bool)| match doubtful {
                true => field.div(f.evaluate(field, &points[0])?, f.evaluate(field, &points[1])?),
                false => Some(Elem::ZERO),
            };
            let found: Vec<Elem> =
                factors.iter().zip(&doubtful).map(ratio).collect::<Option<_>>().ok_or(Cause::Undefined)?;
            ratios.iter_mut().zip(found).for_each(|(ratios, ratio)| ratios.push(ratio));
            Ok(true)
        });
        outcome.map_err(|cause| source.failure().map_or(Error::GaveUp { attempts: 1, cause }, Error::Box))?;
    }
    let (mut merged, mut places) = (Vec::<FactorBox>::new(), HashMap::new());
    for ((factor, ratios), doubtful) in factors.into_iter().zip(ratios).zip(doubtful) {
        let place = if doubtful {
            *places.entry((factor.degrees.clone(), ratios)).or_insert(merged.len())
        } else {
            merged.len()
        };
        match merged.get_mut(place) {
            Some(first) => {
                first.multiplicity = result::bounded(i128::from(first.multiplicity) + i128::from(factor.multiplicity))?
            }
            None => merged.push(factor),
        }
    }
    merged.retain(|factor| factor.multiplicity != 0);
    Ok(merged)
}
