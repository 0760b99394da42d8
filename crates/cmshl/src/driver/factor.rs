//! All the factors of a box.

use super::fractions::{allowing_poles, or_rational, reconstruct};
use super::pieces::Pieces;
use super::session::{LIST, Session};
use super::{assemble, unsplit};
use crate::api::{Error, Factor, Factorization, Factorizations, Limit, Options};
use crate::inspect::embedded::widened;
use crate::state::Finished;
use crate::strategy::piece::Task;
use blackbox::{BlackBox, Piece, Split};
use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::Report;
use rational::Outputs;
use zp::{Elem, Field};

/// The irreducible factors of a box over the integers, checked against it.
///
/// The answer does not depend on the seed, the method or the number of threads. The work runs on
/// the current rayon pool. With `n` variables, degree `d` in each and `t` terms in the factors,
/// it takes `O(n d t)` values of the box and `O(n d t (d + log^2 t))` products, where the degrees
/// are moderate; a factor that dwarfs all others takes about three values a term. A box
/// that turns out to have a denominator goes the way of [`factor_outputs`].
///
/// # Errors
/// If the options or the checkpoint are unusable, the box is no rational function or breaks down, a
/// [`Limit`] or the memory allowed is exceeded, or the observer cancels; see [`Error`].
///
/// # Panics
/// Only if the box, the observer or the executor does, or breaks the contract of its trait.
pub fn factor(source: &dyn BlackBox, options: &Options) -> Result<Factorization, Error> {
    let work = |source: &dyn BlackBox, options: &Options| factor_each(source, &[source], options, "");
    let Factorizations { mut entries, report } = or_rational(source, options, work, |found| &mut found.report)?;
    Ok(Factorization { report, ..entries.remove(0) })
}

/// [`factor`] for each of several boxes in the same variables. Small pieces go side by side, and a
/// factor that is found in one is tried on the others first.
///
/// ```
/// let [f, g] = [1, 2].map(|c| cmshl::from_fn(2, move |f, x| Some(f.mul(f.sub(x[0], x[1]), f.add(x[0], f.from_u64(c))))));
/// let answers = cmshl::factor_all(&[&f, &g], &cmshl::Options::default())?;
/// assert_eq!(answers.entries[1].factors[0].polynomial.to_string(), "x1 - x2");
/// # Ok::<(), cmshl::Error>(())
/// ```
///
/// # Errors
/// As for [`factor`]; [`Error::Unsupported`] if the boxes have different numbers of variables.
pub fn factor_all(sources: &[&dyn BlackBox], options: &Options) -> Result<Factorizations, Error> {
    if sources.iter().any(|source| source.variables() != sources[0].variables()) {
        return Err(Error::Unsupported("the boxes have different numbers of variables".into()));
    }
    let is_opaque = |source: &dyn BlackBox| Split::of(source).pieces.iter().any(|piece| piece.part.bounds().is_none());
    let work = |sources: &[&dyn BlackBox], options: &Options| {
        factor_each(&List(sources, options.generators()), sources, options, LIST)
    };
    allowing_poles(sources, is_opaque, options, work, |found| &mut found.report)
}

/// The irreducible factors of each output of a box; those of a denominator have negative multiplicities.
///
/// All outputs share their points and their factors, so the probes are about those of the hardest one:
/// some hundreds for its degrees and linear factors, at most two for each term of its largest factors
/// above and below the line, and more for the factors in between. `candidates` are polynomials, best
/// irreducible, that may be factors. They are checked and never trusted, and right ones spare probes.
///
/// ```
/// // (x - y) / (x + y)^2, and zero.
/// let source = cmshl::outputs_from_fn(2, 2, |f, x, out| {
///     out[0] = f.div(f.sub(x[0], x[1]), f.pow(f.add(x[0], x[1]), 2));
///     out[1] = Some(cmshl::Elem::ZERO);
/// });
/// let answers = cmshl::factor_outputs(&source, &[], &cmshl::Options::default())?;
/// let factors = answers.entries[0].factors.iter().map(|f| (f.polynomial.to_string(), f.multiplicity));
/// assert_eq!(Vec::from_iter(factors), [("x1 + x2".into(), -2), ("x1 - x2".into(), 1)]);
/// # Ok::<(), cmshl::Error>(())
/// ```
///
/// # Errors
/// As for [`factor`]. [`Error::NotRational`] if an output is no rational function, or the total degrees
/// of its numerator and denominator add up to more than 4,094. [`Error::Unsupported`] if asked to certify,
/// or if a candidate has another number of variables.
///
/// # Panics
/// As for [`factor`].
pub fn factor_outputs(
    source: &dyn Outputs,
    candidates: &[Sparse<Int>],
    options: &Options,
) -> Result<Factorizations, Error> {
    let fractions = reconstruct(source, candidates, options)?;
    let seed = Some(fractions.report().seed);
    let Factorizations { entries, report } = factor_all(&fractions.boxes(), &Options { seed, ..*options })?;
    Ok(Factorizations { entries, report: fractions.whole_report(report) })
}

/// `whole` stands for all the sources in a checkpoint.
fn factor_each(
    whole: &dyn BlackBox,
    sources: &[&dyn BlackBox],
    options: &Options,
    goal: &str,
) -> Result<Factorizations, Error> {
    let options = &Options { field: options.field.filter(|field| field.degree() > 1), ..*options };
    let (answers, report) = Session::run(whole, options, goal, 0.0, |session| {
        let splits = Vec::from_iter(sources.iter().map(|&source| split_of(source, options)));
        let all = Vec::from_iter(splits.iter().flat_map(|split| &split.pieces).map(borrowed));
        if options.certify && all.iter().any(|piece| piece.part.polynomial().is_none()) {
            return Err(Error::Unsupported("only expanded polynomials, and products of them, can be certified".into()));
        }
        let mut pieces = Pieces::new(session, whole, &all, 1.0)?;
        pieces.shares_factors = sources.len() > 1 && options.field.is_none();
        let mut finished = finish_all(session, &all, &mut pieces)?.into_iter();
        let answer = |(&source, split): (&&dyn BlackBox, &Split)| {
            checked(session, source, split, finished.by_ref().take(split.pieces.len()).collect())
        };
        sources.iter().zip(&splits).map(answer).collect::<Result<Vec<_>, _>>()
    })?;
    let mut brief = Report::default();
    (brief.seed, brief.error_bound) = (report.seed, report.error_bound);
    let entry = |(content, factors)| assemble::factorization(options.field, content, factors, brief.clone());
    Ok(Factorizations { entries: answers.into_iter().map(entry).collect::<Result<_, _>>()?, report })
}

fn split_of<'a>(source: &'a dyn BlackBox, options: &Options) -> Split<'a> {
    let Split { constant, pieces } = Split::of(source);
    let widen = |piece| widened(piece, source.variables(), options.generators());
    Split { constant, pieces: pieces.into_iter().map(widen).collect() }
}

fn borrowed<'a>(piece: &'a Piece) -> Piece<'a> {
    Piece { part: Box::new(&*piece.part), variables: piece.variables.clone(), multiplicity: piece.multiplicity }
}

fn finish_all(session: &mut Session, all: &[Piece], pieces: &mut Pieces) -> Result<Vec<Finished>, Error> {
    all.iter().try_for_each(|piece| check_room(&*piece.part, session.options.max_memory))?;
    pieces.solve(session, &vec![Some(Task::Factors); all.len()])?;
    Ok(pieces.take_finished(session).into_iter().flatten().collect())
}

fn checked(
    session: &mut Session,
    source: &dyn BlackBox,
    split: &Split,
    finished: Vec<Finished>,
) -> Result<(BigRational, Vec<Factor>), Error> {
    let (content, factors) = assemble::combine(&session.options, source.variables(), split, finished)?;
    unsplit::check_answer(session, source, &content, &factors).map(|()| (content, factors))
}

/// Factors every piece, and gives the content and the factors of the whole box.
pub(super) fn solve_all(
    session: &mut Session,
    source: &dyn BlackBox,
    split: &Split,
    pieces: &mut Pieces,
) -> Result<(BigRational, Vec<Factor>), Error> {
    let finished = finish_all(session, &split.pieces, pieces)?;
    checked(session, source, split, finished)
}

/// Several boxes as one, by which a checkpoint recognises them; and the variables that it has if there are none.
struct List<'a>(&'a [&'a dyn BlackBox], usize);

impl BlackBox for List<'_> {
    fn variables(&self) -> usize {
        self.0.first().map_or(self.1, |first| first.variables())
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let weight = field.from_u64(0x9e37_79b9_7f4a_7c15);
        self.0
            .iter()
            .try_fold(field.one(), |sum, source| Some(field.mul_add(sum, weight, source.evaluate(field, point)?)))
    }

    fn doubt(&self) -> f64 {
        self.0.iter().map(|source| source.doubt()).sum()
    }

    fn failure(&self) -> Option<String> {
        self.0.iter().find_map(|source| source.failure())
    }
}

/// Refuses at once a piece that could only run out of memory. A run holds each term at least twice,
/// with a bit for each variable and a word for its coefficient.
pub(super) fn check_room(piece: &dyn BlackBox, max_memory: Option<u64>) -> Result<(), Error> {
    let (terms, bytes) = (piece.least_terms(), 16 * (piece.variables().div_ceil(64) as u64 + 1));
    match max_memory {
        Some(allowed) if terms.saturating_mul(bytes) > allowed => Err(Error::TooLarge { terms, allowed }),
        _ if terms > Limit::TERMS as u64 => Err(Limit::Terms.into()),
        _ => Ok(()),
    }
}
