//! Opaque rational functions: from their values to checked products of polynomials, which are then
//! factored like any other box that splits.

use super::pieces::Pieces;
use super::session::{Session, check_options};
use super::unsplit;
use crate::api::{Error, Options};
use crate::run::{Run, Stop, Trail};
use crate::verify;
use blackbox::{BlackBox, Piece, Split};
use num_rational::BigRational;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Report};
use rational::{Failure, Gauge, Outputs, Problem, Products};
use std::sync::{Arc, OnceLock};
use zp::{Elem, Field};

/// Attempts at all outputs, each with other lines and primes.
const ATTEMPTS: u32 = 4;

/// The outputs of a box, each as a number times powers of expanded polynomials; see [`reconstruct`].
pub struct Fractions {
    boxes: Vec<Fraction>,
    report: Report,
}

impl Fractions {
    /// A box for each output. Its values cost no probes, and its [doubt](BlackBox::doubt) is the
    /// chance that it is not that output.
    pub fn boxes(&self) -> Vec<&dyn BlackBox> {
        self.boxes.iter().map(|fraction| fraction as _).collect()
    }

    /// How they were found, and the chance that any is wrong.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The report of a run on [`Fractions::boxes`], as one of the whole way from the original box:
    /// it counts the probes of that box alone.
    #[must_use]
    pub fn whole_report(&self, later: Report) -> Report {
        let mut whole = self.report.clone();
        (whole.seconds, whole.error_bound) = (whole.seconds + later.seconds, later.error_bound);
        whole.absorb(later);
        whole.probes = self.report.probes;
        whole
    }
}

/// The outputs of a box as products, checked against it, for [`crate::shape`], [`crate::select`],
/// [`crate::expand`] or [`crate::factor_boxes`] to go on from. [`crate::factor_outputs`] says what it costs.
///
/// It is a [step](Options::step). Its checkpoints hold only the seed, which fixes the points: a box
/// that remembers its answers can resume at no cost.
///
/// # Errors
/// As for [`crate::factor_outputs`].
pub fn reconstruct(source: &dyn Outputs, candidates: &[Sparse<Int>], options: &Options) -> Result<Fractions, Error> {
    let variables = source.variables();
    if candidates.iter().any(|candidate| candidate.variables() != variables) {
        return Err(Error::Unsupported("a candidate factor has another number of variables than the box".into()));
    } else if options.certify {
        return Err(Error::Unsupported("only expanded polynomials, and products of them, can be certified".into()));
    }
    check_options(options)?;
    let (nothing, step) = (Sparse::<Int>::zero(variables), Options { field: None, ..options.step() });
    let (products, report) = Session::run(&nothing, &step, "rational functions", 1.0, |session| {
        let (pieces, gauge) = (Pieces::new(session, &nothing, &[], 0.0)?, Gauge::default());
        session.books.rewind();
        let mut problem = Problem::new(source);
        (problem.candidates, problem.gauge) = (candidates, Some(&gauge));
        problem.max_coefficient_bits = options.max_coefficient_bits;
        pieces.on_whole(session, |run| run.along(Trail { gauge: Some(&gauge), ..run.trail }, |run| find(run, problem)))
    })?;

    let polynomials: Arc<[Narrowed]> = products.polynomials.into_iter().map(Narrowed::new).collect();
    let doubt = report.error_bound;
    let fraction = |(content, powers)| Fraction { variables, content, powers, polynomials: polynomials.clone(), doubt };
    Ok(Fractions { boxes: products.outputs.into_iter().map(fraction).collect(), report })
}

/// Makes attempts until one passes the check.
fn find(run: &mut Run, mut problem: Problem) -> Result<Products, Stop> {
    loop {
        let failure = match rational::reconstruct(run, problem) {
            Ok(products) => match verify::outputs(run, problem.source, &products)? {
                None => return Ok(products),
                Some(failure) => failure,
            },
            Err(failure) => failure,
        };
        problem.failures += 1;
        let gave_up = || format!("gave up after {ATTEMPTS} attempts; {failure}");
        match failure {
            Failure::Unlucky { cause, .. } if problem.failures < ATTEMPTS => run.note_retry(cause, None),
            Failure::Unlucky { cause: Cause::Undefined, .. } => return Err(Error::Box(gave_up()).into()),
            Failure::Unlucky { output, .. } => {
                let why = format!("output {} does not behave as one rational function: {}", output + 1, gave_up());
                return Err(Error::NotRational(why).into());
            }
            Failure::Box(message) => return Err(Error::Box(message).into()),
            Failure::Stop(stop) => return Err(stop.into()),
            other => return Err(Error::NotRational(other.to_string()).into()),
        }
    }
}

/// Does `work` on some boxes. If that shows a denominator that none has owned up to, it does the work
/// again, with the boxes that are `suspect` reconstructed. `report` finds the report of its result.
pub(super) fn allowing_poles<T>(
    sources: &[&dyn BlackBox],
    suspect: impl Fn(&dyn BlackBox) -> bool,
    options: &Options,
    work: impl Fn(&[&dyn BlackBox], &Options) -> Result<T, Error>,
    report: impl Fn(&mut T) -> &mut Report,
) -> Result<T, Error> {
    let at_pole = OnceLock::new();
    let outcome = work(sources, &Options { at_pole: Some(&at_pole), ..*options });
    let Some(mut so_far) = at_pole.into_inner() else { return outcome };

    let options = &Options { seed: Some(so_far.seed), ..*options };
    let suspects = Boxes(sources.iter().copied().filter(|&source| suspect(source)).collect(), sources[0].variables());
    let mut fractions = reconstruct(&suspects, &[], options)?;
    so_far.seconds += fractions.report.seconds;
    so_far.absorb(std::mem::take(&mut fractions.report));
    fractions.report = so_far;

    let mut found = fractions.boxes().into_iter();
    let replace = |&source| if suspect(source) { found.next().expect("one for each suspect") } else { source };
    let mut result = work(&Vec::from_iter(sources.iter().map(replace)), options)?;
    let report = report(&mut result);
    *report = fractions.whole_report(std::mem::take(report));
    Ok(result)
}

/// [`allowing_poles`] for one box.
pub(super) fn or_rational<T>(
    source: &dyn BlackBox,
    options: &Options,
    work: impl Fn(&dyn BlackBox, &Options) -> Result<T, Error>,
    report: impl Fn(&mut T) -> &mut Report,
) -> Result<T, Error> {
    allowing_poles(&[source], |_| true, options, |sources, options| work(sources[0], options), report)
}

/// Boxes in so many variables, as the outputs of one.
struct Boxes<'a>(Vec<&'a dyn BlackBox>, usize);

impl Outputs for Boxes<'_> {
    fn variables(&self) -> usize {
        self.1
    }

    fn outputs(&self) -> usize {
        self.0.len()
    }

    fn evaluate(&self, field: &Field, points: &[Elem], values: &mut [Option<Elem>]) {
        let (ring, mut batch) = (DenseRing::new(*field), vec![Elem::ZERO; values.len() / self.0.len().max(1)]);
        for (output, source) in self.0.iter().enumerate() {
            // A batch does not say which of its points had no value.
            let is_defined = source.prepare(&ring).values(points, &mut batch).is_ok();
            let is_worth_asking = batch.len() > 1;
            for (index, value) in values[output..].iter_mut().step_by(self.0.len()).enumerate() {
                let alone = || source.evaluate(field, &points[index * self.1..][..self.1]);
                *value = if is_defined { Some(batch[index]) } else { is_worth_asking.then(alone).flatten() };
            }
        }
    }

    fn failure(&self) -> Option<String> {
        self.0.iter().find_map(|source| source.failure())
    }
}

/// A polynomial in only the variables that it has.
struct Narrowed {
    terms: Sparse<Int>,
    variables: Vec<usize>,
}

impl Narrowed {
    fn new(terms: Sparse<Int>) -> Self {
        let variables = Vec::from_iter((0..terms.variables()).filter(|&v| terms.degree(v) > 0));
        Self { terms: terms.rename(variables.len(), |v| variables.partition_point(|&other| other < v)), variables }
    }
}

/// One output.
struct Fraction {
    variables: usize,
    content: BigRational,
    powers: Vec<(usize, i64)>,
    /// Of all outputs.
    polynomials: Arc<[Narrowed]>,
    doubt: f64,
}

impl BlackBox for Fraction {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let [above, below] = unsplit::sides(&self.split()?, field, point)?;
        let [numerator, denominator] = [self.content.numer(), self.content.denom()].map(|c| field.from_bigint(c));
        field.div(field.mul(numerator, above), field.mul(denominator, below))
    }

    fn split(&self) -> Option<Split<'_>> {
        let piece = |&(index, multiplicity): &(usize, i64)| {
            let Narrowed { terms, variables } = &self.polynomials[index];
            Piece { part: Box::new(terms), variables: variables.clone(), multiplicity }
        };
        Some(Split { constant: self.content.clone(), pieces: self.powers.iter().map(piece).collect() })
    }

    fn doubt(&self) -> f64 {
        self.doubt
    }
}
