//! The degrees and multiplicities of the factors, and boxes for them, without their terms.

use super::analysis::{self, Analysis, PIECES_SHARE, SharedSplit, WHOLE_SHARE};
use super::factor_box::{Anchored, FactorBox};
use super::fractions::or_rational;
use super::pieces::Pieces;
use super::session::{Session, refuse_field};
use super::{assemble, unsplit};
use crate::api::{Error, Method, Options, Shape};
use crate::inspect::rationals;
use crate::verify;
use blackbox::{BlackBox, Bounds, Split};
use num_rational::BigRational;
use probing::Report;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use zp::{Elem, Field};

/// Boxes for all the irreducible factors of a box.
pub struct FactorBoxes<'a> {
    factors: Vec<FactorBox<'a>>,
    pieces: Vec<Arc<Anchored<'a>>>,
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
///
/// # Errors
/// As for [`crate::factor`]; [`Error::Unsupported`] if asked to certify, or if a piece that does not
/// expand cheaply has a total degree above [`crate::Limit::DEGREE`].
pub fn shape(source: &dyn BlackBox, options: &Options) -> Result<Shape, Error> {
    or_rational(source, &Options { resume: None, ..*options }, shape_of_pieces, |shape| &mut shape.report)
}

fn shape_of_pieces(source: &dyn BlackBox, options: &Options) -> Result<Shape, Error> {
    let ((factors, content), report) = analysed(source, options, |session, split, pieces, analysis| {
        let Analysis { factors, anchored, content } = analysis;
        let content = match (factors.is_empty(), anchored.is_empty()) {
            (false, _) => None,
            (true, true) => Some(content),
            (true, false) => Some(cancelled_value(session, source, split, pieces)?),
        };
        Ok((factors.into_iter().map(|factor| factor.shape).collect(), content))
    })?;
    Ok(Shape { content, factors, report })
}

/// A box for each irreducible factor, with its multiplicity and degrees; see [`FactorBox`].
///
/// # Errors
/// As for [`shape`]; [`Error::NotPolynomial`] for an opaque box with a denominator, which
/// [`crate::reconstruct`] must take first.
pub fn factor_boxes<'a>(source: &'a dyn BlackBox, options: &Options) -> Result<FactorBoxes<'a>, Error> {
    let (Analysis { factors, anchored, .. }, report) = analysed(source, options, |_, _, _, analysis| Ok(analysis))?;
    Ok(FactorBoxes { factors, pieces: anchored, report })
}

fn analysed<'a, T>(
    source: &'a dyn BlackBox,
    options: &Options,
    then: impl FnOnce(&mut Session, &Split, &Pieces, Analysis<'a>) -> Result<T, Error>,
) -> Result<(T, Report), Error> {
    refuse_field(options)?;
    Session::run(
        source,
        &Options { method: Method::Auto, resume: None, ..*options },
        "a shape",
        WHOLE_SHARE,
        |session| {
            let shared = SharedSplit::of(source);
            let mut pieces = Pieces::new(session, source, &shared.split.pieces, PIECES_SHARE)?;
            let analysis = analysis::analyse(session, source, &shared, &mut pieces)?;
            let result = then(session, &shared.split, &pieces, analysis)?;
            pieces.take_finished(session);
            Ok(result)
        },
    )
}

/// The value of a box whose factors all cancel.
fn cancelled_value(
    session: &mut Session,
    source: &dyn BlackBox,
    split: &Split,
    pieces: &Pieces,
) -> Result<BigRational, Error> {
    let product = OfPieces { split, variables: source.variables() };
    let value = pieces.on_whole(session, |run| {
        let value = rationals::constant(run, probing::Peers::ALONE, &product, &[])?;
        verify::product(run, probing::Peers::ALONE, &product, &value, &[]).map(|()| value)
    })?;
    let value = assemble::times(&split.constant, &value)?;
    unsplit::check_answer(session, source, &value, &[]).map(|()| value)
}

/// The product of the pieces of a split, without its constant. Unlike the whole box, it has bounds.
struct OfPieces<'a> {
    split: &'a Split<'a>,
    variables: usize,
}

impl BlackBox for OfPieces<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let [above, below] = unsplit::sides(self.split, field, point)?;
        field.div(above, below)
    }

    /// They hold for the numerator and the denominator together.
    fn bounds(&self) -> Option<Bounds> {
        let mut all = Bounds { degrees: vec![0; self.variables], norm_bits: 0 };
        for piece in &self.split.pieces {
            let (own, power) = (piece.part.bounds()?, piece.multiplicity.unsigned_abs());
            let add = |sum: &mut u64, bound: u64| *sum = sum.saturating_add(bound.saturating_mul(power));
            piece.variables.iter().zip(own.degrees).for_each(|(&v, degree)| add(&mut all.degrees[v], degree));
            add(&mut all.norm_bits, own.norm_bits);
        }
        Some(all)
    }
}
