//! The degrees of a box, found by restricting it to lines.

use crate::api::{Error, Limit};
use crate::run::{Run, Stop};
use crate::state::Survey;
use blackbox::{BlackBox, Prepared};
use poly::DenseRing;
use probing::{Cause, Context, Wire, probe_cost};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use zp::Elem;

/// A degree bound up to this is used as it is; past it, values are taken until they settle.
const TRUSTED_BOUND: u64 = 1024;
/// The most values on one line. It leaves room for a monomial content above [`Limit::DEGREE`].
pub(crate) const LINE_LIMIT: usize = 1 << 16;
/// The degree that a line is taken to have, for sharing out the work, when the box gives no bound.
const USUAL_DEGREE: u64 = 8;
/// Up to this many values a line grows by half, to spare probes; then it doubles, to spare arithmetic.
const SHORT_LINE: usize = 256;
/// Values between two questions to the watch.
const POLLED_VALUES: usize = 1 << 9;

/// How the errors start that a line proves, and how that of a denominator ends.
const VERDICT: &str = "its values in variable";
const POLE: &str = "have a denominator";

/// Whether a line has proved this reason why a box is no polynomial, so that no other attempt can do better.
pub(crate) fn is_verdict(why: &str) -> bool {
    why.starts_with(VERDICT)
}

/// Whether the error says that a box has a denominator, and may well be a rational function.
pub(crate) fn is_pole(error: &Error) -> bool {
    matches!(error, Error::NotPolynomial(why) if is_verdict(why) && why.ends_with(POLE))
}

/// Each variable that divides a polynomial, and how often.
pub(crate) type MonomialContent = Vec<(usize, u32)>;

/// Why a line gives no polynomial.
#[derive(Clone, Copy, PartialEq)]
enum Misfit {
    Fraction,
    /// It has reached [`LINE_LIMIT`].
    Unsettled,
    /// Another line has.
    Abandoned,
}

impl Wire for Misfit {
    fn encode(self, words: &mut Vec<u64>) {
        words.push(self as u64);
    }

    fn decode(words: &mut Vec<u64>) -> Self {
        [Self::Fraction, Self::Unsettled, Self::Abandoned][u64::decode(words) as usize]
    }
}

impl Misfit {
    fn into_error(self, variable: usize) -> Error {
        let how = match self {
            Self::Fraction => POLE.into(),
            _ => format!("fit no degree below {LINE_LIMIT}, and its output is no rational function within the limits"),
        };
        Error::NotPolynomial(format!("{VERDICT} {} {how}", variable + 1))
    }
}

/// What one line shows of its variable.
struct Profile {
    valuation: u32,
    /// Without the valuation.
    degree: u32,
    square_free: u32,
}

probing::wire_fields!(Profile { valuation, degree, square_free });

impl Profile {
    fn of(ring: &DenseRing, line: &[Elem]) -> Self {
        let valuation = line.iter().take_while(|c| c.is_zero()).count();
        let degree = line.len() - 1 - valuation;
        let within_limit = degree <= Limit::DEGREE as usize;
        let square_free = if within_limit { square_free_degree(ring, &line[valuation..]) } else { degree };
        Self { valuation: valuation as u32, degree: degree as u32, square_free: square_free as u32 }
    }
}

/// Surveys a box by one line in each variable; `None` if it seems to be zero.
pub(crate) fn of_box(run: &mut Run, source: &dyn BlackBox) -> Result<Option<(Survey, MonomialContent)>, Stop> {
    let (field, variables) = (run.working_prime(), source.variables());
    let (ring, point) = (DenseRing::new(field), run.point(&field, variables));
    let value = run.probe(source, &field, &point)?;
    let bounds = source.bounds().map(|bounds| bounds.degrees);
    if bounds.is_none() && run.probe(source, &field, &point)? != value {
        return Err(Error::NotDeterministic.into());
    }
    if value.is_zero() {
        return Ok(None);
    }

    let past_limit = |degree: u64| degree > Limit::DEGREE.into();
    let is_too_high =
        |&v: &usize| bounds.as_ref().is_some_and(|b| past_limit(b[v])) && past_limit(source.least_degree(v));
    if let Some(v) = (0..variables).find(is_too_high) {
        return Err(Limit::Degree { variable: run.names[v] }.into());
    }

    let (prepared, bound) = (source.prepare(&ring), |v: usize| bounds.as_ref().map(|bounds| bounds[v]));
    let probe = probe_cost(source.cost());
    let cost = |v| (probe * bound(v).unwrap_or(USUAL_DEGREE) as f64) as u64;
    // Once a line of an opaque box has reached the limit, the others are not worth their probes.
    let is_hopeless = AtomicBool::new(false);
    let profiles = run.share_runs(&Vec::from_iter((0..variables).map(cost)), |context, v| {
        if is_hopeless.load(Relaxed) {
            return Ok(Err(Misfit::Abandoned));
        }
        let is_fraction = |count, line: &[Elem]| bounds.is_none() && rational::has_poles(&ring, point[v], count, line);
        match line_unless(context, &*prepared, &point, v, bound(v), is_fraction)? {
            Ok(line) if ring.evaluate(&line, point[v]) != value => Err(probing::Stop::Retry(Cause::Undefined)),
            Ok(line) => Ok(Ok(Profile::of(&ring, &line))),
            Err(misfit) => {
                is_hopeless.fetch_or(bounds.is_none() && misfit == Misfit::Unsettled, Relaxed);
                Ok(Err(misfit))
            }
        }
    })?;
    let mut survey = Survey { degrees: Vec::new(), square_free: Vec::new(), homogeneous: false };
    let (mut content, mut total) = (Vec::new(), 0);
    for (v, profile) in profiles.into_iter().enumerate() {
        let Profile { valuation, degree, square_free } = match profile? {
            Ok(profile) => profile,
            Err(Misfit::Abandoned) => continue,
            Err(_) if bounds.is_some() => return Err(Limit::Degree { variable: run.names[v] }.into()),
            Err(misfit) => return Err(misfit.into_error(run.names[v]).into()),
        };
        survey.degrees.push(degree);
        survey.square_free.push(square_free);
        content.extend((valuation > 0).then_some((v, valuation)));
        total += (valuation + degree) as usize;
    }

    if run.is_auto() && variables > 1 {
        let scale = field.random_nonzero(run.rng);
        let scaled: Vec<Elem> = point.iter().map(|&x| field.mul(x, scale)).collect();
        let ratio = field.div(run.probe(source, &field, &scaled)?, value);
        survey.homogeneous = field.powers(scale).take(total + 1).any(|power| Some(power) == ratio);
    }
    Ok(Some((survey, content)))
}

pub(crate) fn square_free_degree(ring: &DenseRing, line: &[Elem]) -> usize {
    line.len().saturating_sub(ring.gcd(line, &ring.derivative(line)).len())
}

/// The box as a polynomial in one variable, or `None` if its degree is beyond [`LINE_LIMIT`].
///
/// Without a bound, the values have settled once one is to spare. The line starts at a random
/// place, so that happens too early with probability at most `degree^2 / p`.
pub(crate) fn line(
    context: &mut Context,
    prepared: &dyn Prepared,
    point: &[Elem],
    variable: usize,
    bound: Option<u64>,
) -> Result<Option<Vec<Elem>>, probing::Stop> {
    Ok(line_unless(context, prepared, point, variable, bound, |_, _| false)?.ok())
}

/// [`line`], which ends early if the number of values and their interpolant show that the box `is_fraction`.
fn line_unless(
    context: &mut Context,
    prepared: &dyn Prepared,
    point: &[Elem],
    variable: usize,
    bound: Option<u64>,
    is_fraction: impl Fn(usize, &[Elem]) -> bool,
) -> Result<Result<Vec<Elem>, Misfit>, probing::Stop> {
    let (ring, field) = (prepared.ring(), prepared.ring().field());
    if let Some(bound) = bound.filter(|&bound| bound <= TRUSTED_BOUND) {
        context.report.probes += bound + 1;
        return Ok(Ok(prepared.line(point, variable, bound as usize)?));
    }
    let (mut values, most) = (Vec::new(), bound.map_or(LINE_LIMIT as u64, |bound| bound.saturating_add(2)));
    let most = most.min(LINE_LIMIT as u64) as usize;
    while values.len() < most {
        let wanted = values.len() + if values.len() < SHORT_LINE { values.len() / 2 } else { values.len() } + 2;
        let xs = Vec::from_iter(
            (values.len()..wanted.min(most)).map(|i| field.add(point[variable], field.from_u64(i as u64))),
        );
        for xs in xs.chunks(POLLED_VALUES) {
            context.poll()?;
            context.report.probes += xs.len() as u64;
            values.extend(prepared.along(point, variable, xs)?);
        }
        let line = ring.interpolate(point[variable], &values);
        if line.len() < values.len() {
            return Ok(Ok(line));
        } else if is_fraction(values.len(), &line) {
            return Ok(Err(Misfit::Fraction));
        }
    }
    Ok(Err(Misfit::Unsettled))
}
