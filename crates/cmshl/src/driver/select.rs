//! Only the factors wanted.
//!
//! The boxes of the factors show which those are. Their terms are then found, with the others as an
//! unknown cofactor, and are checked against those boxes.

use super::analysis::{self, Analysis, PIECES_SHARE, SharedSplit, WHOLE_SHARE};
use super::assemble;
use super::factor::{check_room, solve_all};
use super::factor_box::{Anchored, FactorBox, Kind};
use super::fractions::or_rational;
use super::pieces::Pieces;
use super::session::{Session, refuse_field};
use crate::api::{Error, Factor, FactorShape, Factorization, Method, Options, Selected, Selection};
use crate::inspect::size::log_monomials;
use crate::inspect::values::residue;
use crate::run::{Run, Stop};
use crate::state::Finished;
use crate::strategy::Wanted;
use crate::strategy::piece::Task;
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::One;
use poly::{Int, Sparse};
use probing::Cause;

/// The irreducible factors that meet the selection, and the degrees of the others.
///
/// The error bound covers that the factors returned are irreducible factors with these
/// multiplicities, that they are all that meet the selection, and the shapes of the others.
///
/// ```
/// // (x - y) * (x^3 + y + 1)
/// let source = cmshl::from_fn(2, |f, x| Some(f.mul(f.sub(x[0], x[1]), f.add(f.pow(x[0], 3), f.add(x[1], f.one())))));
/// let mut selection = cmshl::Selection::default();
/// selection.max_degree = Some(2);
/// let answer = cmshl::select(&source, &selection, &cmshl::Options::default())?;
/// assert_eq!(answer.found.factors[0].polynomial.to_string(), "x1 - x2");
/// assert_eq!(answer.skipped[0].degrees, [3, 1]);
/// # Ok::<(), cmshl::Error>(())
/// ```
///
/// # Errors
/// As for [`crate::factor`] and [`crate::shape`]; [`Error::Unsupported`] if the selection names a
/// variable that the box lacks or gives one two values, or for a method other than the default.
pub fn select(source: &dyn BlackBox, selection: &Selection, options: &Options) -> Result<Selected, Error> {
    let work = |source: &dyn BlackBox, options: &Options| select_of_pieces(source, selection, options);
    or_rational(source, options, work, |selected| &mut selected.found.report)
}

fn select_of_pieces(source: &dyn BlackBox, selection: &Selection, options: &Options) -> Result<Selected, Error> {
    refuse_field(options)?;
    check_selection(selection, source.variables(), options)?;
    let ((content, factors, skipped), report) =
        Session::run(source, options, &describe(selection), WHOLE_SHARE, |session| {
            let shared = SharedSplit::of(source);
            let mut pieces = Pieces::new(session, source, &shared.split.pieces, PIECES_SHARE)?;
            let Analysis { factors, anchored, .. } = analysis::analyse(session, source, &shared, &mut pieces)?;
            let meets = pieces.on_whole(session, |run| meets(run, source, &factors, selection))?;
            let among = |wanted: bool| {
                Vec::from_iter(factors.iter().zip(&meets).filter(|(_, m)| **m == wanted).map(|(f, _)| f))
            };
            let (chosen, skipped) = (among(true), Vec::from_iter(among(false).into_iter().map(|f| f.shape.clone())));
            if skipped.is_empty() {
                let (content, factors) = solve_all(session, source, &shared.split, &mut pieces)?;
                return Ok((content, factors, skipped));
            }

            let wanted = Vec::from_iter(anchored.iter().map(|piece| wanted_of(piece, &chosen)));
            let mut tasks = vec![None; shared.split.pieces.len()];
            for (piece, wanted) in anchored.iter().zip(&wanted).filter(|(_, wanted)| !wanted.indices.is_empty()) {
                tasks[piece.index] =
                    Some(if includes_the_largest(wanted) { Task::Factors } else { Task::Some(wanted) });
                check_room(&*piece.part, options.max_memory)?;
            }
            pieces.solve(session, &tasks)?;
            let places = pieces.on_whole(session, |run| find_terms(run, source, &chosen, &pieces.finished))?;
            let mut finished = pieces.take_finished(session);
            let with_terms = |(factor, place): (&&FactorBox, Option<usize>)| {
                let polynomial = match &factor.kind {
                    Kind::Terms(terms) => terms.clone(),
                    Kind::Lifted(piece, _) => {
                        let found = finished[piece.index].as_mut().zip(place).expect("it was found there");
                        std::mem::replace(&mut found.0.factors[found.1].0, Sparse::zero(0))
                            .rename(source.variables(), |v| piece.names[v])
                    }
                };
                Factor::new(polynomial, factor.shape.multiplicity)
            };
            Ok((BigRational::one(), assemble::in_order(chosen.iter().zip(places).map(with_terms).collect())?, skipped))
        })?;
    Ok(Selected { found: Factorization { content, factors, report, unit: None }, skipped })
}

fn check_selection(selection: &Selection, variables: usize, options: &Options) -> Result<(), Error> {
    let mut given = Vec::from_iter(selection.vanishing_at.iter().map(|&(v, _)| v));
    given.sort_unstable();
    let why = if given.iter().chain(&selection.containing).any(|&v| v >= variables) {
        "the selection names a variable that the box lacks"
    } else if given.windows(2).any(|pair| pair[0] == pair[1]) {
        "the selection gives a variable two values"
    } else if options.method != Method::Auto {
        "only the default method can select factors"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported(why.into()))
}

/// The selection in words, which a checkpoint holds. They are part of its format.
fn describe(selection: &Selection) -> String {
    let mut conditions = Vec::from_iter(selection.max_degree.map(|degree| format!("degree at most {degree}")));
    conditions.extend(selection.containing.iter().map(|v| format!("containing variable {}", v + 1)));
    conditions
        .extend(selection.vanishing_at.iter().map(|(v, value)| format!("vanishing at variable {} = {value}", v + 1)));
    conditions.sort();
    conditions.dedup();
    format!("a selection: {}", conditions.join(", "))
}

/// Whether each factor meets the selection.
fn meets(
    run: &mut Run,
    source: &dyn BlackBox,
    factors: &[FactorBox],
    selection: &Selection,
) -> Result<Vec<bool>, Stop> {
    let by_degrees = |shape: &FactorShape| {
        selection.max_degree.is_none_or(|most| shape.exact_total_degree <= most)
            && selection.containing.iter().all(|&v| shape.degrees[v] > 0)
    };
    let mut meets = Vec::from_iter(factors.iter().map(|factor| by_degrees(&factor.shape)));
    let left = Vec::from_iter((0..factors.len()).filter(|&index| meets[index]));
    if selection.vanishing_at.is_empty() || left.is_empty() {
        return Ok(meets);
    }
    // A value other than zero is a proof, and zero needs trials.
    let boxes = Vec::from_iter(left.iter().map(|&index| &factors[index]));
    let degree = boxes.iter().map(|f| f.shape.exact_total_degree as f64).fold(0.0, f64::max);
    let bits: u64 = selection.vanishing_at.iter().map(|(_, value)| value.numer().bits() + value.denom().bits()).sum();
    let trials = analysis::trials(run, source, &boxes, degree * bits as f64);
    run.check(trials, |run, field| {
        let mut point = run.point(field, source.variables());
        for (v, value) in &selection.vanishing_at {
            point[*v] = residue(field, value)?;
        }
        left.iter()
            .zip(analysis::values(run, &boxes, field, &point)?)
            .for_each(|(&index, value)| meets[index] &= value.is_zero());
        Ok(true)
    })?;
    Ok(meets)
}

fn wanted_of<'a>(piece: &'a Anchored, chosen: &[&FactorBox]) -> Wanted<'a> {
    let index = |factor: &&FactorBox| match &factor.kind {
        Kind::Lifted(of, index) if of.index == piece.index => Some(*index),
        _ => None,
    };
    Wanted { anchor: &piece.anchor, indices: chosen.iter().filter_map(index).collect() }
}

/// Whether the factor that seems to have the most terms is wanted. All the others then cost little,
/// and with them known it can be interpolated.
fn includes_the_largest(Wanted { anchor, indices }: &Wanted) -> bool {
    let size = |index: usize| log_monomials(anchor.degrees[index].iter().copied());
    let largest_wanted = indices.iter().map(|&index| size(index)).fold(0.0, f64::max);
    (0..anchor.degrees.len()).all(|index| indices.contains(&index) || size(index) <= largest_wanted)
}

/// For each chosen factor that has no terms, the place of its terms among those found for its piece.
/// They are checked to be a multiple of its box, which is irreducible.
fn find_terms(
    run: &mut Run,
    source: &dyn BlackBox,
    chosen: &[&FactorBox],
    finished: &[Option<Finished>],
) -> Result<Vec<Option<usize>>, Stop> {
    let found_for = |piece: &Anchored| finished[piece.index].as_ref().map_or(&[][..], |finished| &finished.factors);
    let (mut lifted, mut candidates) = (Vec::new(), Vec::new());
    for (place, factor) in chosen.iter().enumerate() {
        if let Kind::Lifted(piece, index) = &factor.kind {
            let same_degrees = |&i: &usize| found_for(piece)[i].0.degrees() == piece.anchor.degrees[*index];
            candidates.push(Vec::from_iter((0..found_for(piece).len()).filter(same_degrees)));
            lifted.push((place, piece));
        }
    }
    let mut places = vec![None; chosen.len()];
    if lifted.is_empty() {
        return Ok(places);
    }
    let boxes = Vec::from_iter(lifted.iter().map(|&(place, _)| chosen[place]));
    let all = || finished.iter().flatten().flat_map(|finished| &finished.factors);
    let bits = all().map(|(f, _)| f.norm_bits() as f64 + 1.0).fold(0.0, f64::max) * all().count() as f64;
    let trials = analysis::trials(run, source, &boxes, bits);
    run.check(trials, |run, field| {
        let points = [(); 2].map(|()| run.point(field, source.variables()));
        let ratios = analysis::ratios(run, &boxes, field, &points)?;
        for ((candidates, (_, piece)), ratio) in candidates.iter_mut().zip(&lifted).zip(ratios) {
            let value = |f: &Sparse<Int>, point: &[zp::Elem]| {
                f.evaluate(field, &Vec::from_iter(piece.names.iter().map(|&v| point[v])))
            };
            let terms = |i: usize| &found_for(piece)[i].0;
            candidates.retain(|&i| value(terms(i), &points[0]) == field.mul(ratio, value(terms(i), &points[1])));
        }
        Ok(true)
    })?;
    for ((place, _), candidates) in lifted.into_iter().zip(candidates) {
        let [only] = candidates[..] else { return Err(Cause::Unverified.into()) };
        places[place] = Some(only);
    }
    Ok(places)
}
