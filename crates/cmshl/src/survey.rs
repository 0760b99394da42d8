//! The degrees of a box, found by restricting it to lines.

use crate::run::{Run, Stop, probe_cost};
use crate::{Cause, Error, Limit};
use blackbox::{BlackBox, Prepared, Undefined};
use poly::{DenseRing, Int, Sparse};
use serde::{Deserialize, Serialize};
use zp::Elem;

/// A degree bound up to this is used as it is; past it, values are taken until they settle.
const TRUSTED_BOUND: u64 = 1024;
/// The most values on one line. It leaves room for a monomial content above [`Limit::DEGREE`].
pub(crate) const LINE_LIMIT: usize = 1 << 16;

/// What is known of a polynomial without monomial content.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Survey {
    pub(crate) degrees: Vec<u32>,
    /// The degrees of its square-free part, or upper bounds on them.
    pub(crate) square_free: Vec<u32>,
    pub(crate) homogeneous: bool,
}

/// Each variable that divides a polynomial, and how often.
pub(crate) type MonomialContent = Vec<(usize, u32)>;

impl Survey {
    /// Reads the degrees off the terms.
    pub(crate) fn of_terms(a: &Sparse<Int>) -> Self {
        let degree = |term: usize| a.layout().unpack(a.monomial(term)).map(|(_, e)| u64::from(e)).sum::<u64>();
        let plausible = (0..a.len()).step_by(a.len() / 8 + 1).all(|term| degree(term) == degree(a.len() - 1));
        let homogeneous = plausible && matches!(a.total_degrees(), (least, most) if least == most);
        Self { degrees: a.degrees(), square_free: a.degrees(), homogeneous }
    }

    /// Surveys a box by one line in each variable; `None` if it seems to be zero.
    pub(crate) fn of_box(run: &mut Run, source: &dyn BlackBox) -> Result<Option<(Self, MonomialContent)>, Stop> {
        let (field, variables) = (run.prime(), source.variables());
        let (ring, point) = (DenseRing::new(field), run.point(&field, variables));
        let value = run.probe(source, &field, &point)?;
        let bounds = source.bounds().map(|bounds| bounds.degrees);
        if bounds.is_none() && run.probe(source, &field, &point)? != value {
            return Err(Error::NotDeterministic.into());
        }
        if value.is_zero() {
            return Ok(None);
        }

        let (prepared, bound) = (source.prepare(&ring), |v: usize| bounds.as_ref().map(|bounds| bounds[v]));
        let cost = |v| (probe_cost(source) * bound(v).map_or(8.0, |bound| bound as f64)) as u64;
        // Each line gives its probes, then its valuation, degree and square-free degree if it has them.
        let lines = run.share_words(&(0..variables).map(cost).collect::<Vec<_>>(), |v| {
            let mut probes = 0;
            match line(&*prepared, &point, v, bound(v), &mut probes) {
                Ok(Some(line)) if ring.evaluate(&line, point[v]) == value => {
                    let valuation = line.iter().take_while(|c| c.is_zero()).count();
                    let degree = line.len() - 1 - valuation;
                    let short = degree as u64 <= TRUSTED_BOUND;
                    let square_free = if short { square_free_degree(&ring, &line[valuation..]) } else { degree };
                    vec![probes, valuation as u64, degree as u64, square_free as u64]
                }
                Ok(None) => vec![probes, 0],
                _ => vec![probes],
            }
        });
        run.report.probes += lines.iter().map(|line| line[0]).sum::<u64>();
        let mut survey = Self { degrees: Vec::new(), square_free: Vec::new(), homogeneous: false };
        let (mut content, mut total) = (Vec::new(), 0);
        for (v, line) in lines.iter().enumerate() {
            match line[1..] {
                [valuation, degree, square_free] => {
                    survey.degrees.push(degree as u32);
                    survey.square_free.push(square_free as u32);
                    content.extend((valuation > 0).then_some((v, valuation as u32)));
                    total += valuation + degree;
                }
                [] => return Err(Cause::Undefined.into()),
                _ if bounds.is_some() => return Err(Limit::Degree { variable: run.names[v] }.into()),
                _ => {
                    let why = format!("its values in variable {} fit no degree below {LINE_LIMIT}", run.names[v] + 1);
                    return Err(Error::NotPolynomial(why).into());
                }
            }
        }

        if run.is_auto() && variables > 1 {
            let scale = field.random_nonzero(&mut run.rng);
            let scaled: Vec<Elem> = point.iter().map(|&x| field.mul(x, scale)).collect();
            let ratio = field.div(run.probe(source, &field, &scaled)?, value);
            survey.homogeneous = field.powers(scale).take(total as usize + 1).any(|power| Some(power) == ratio);
        }
        Ok(Some((survey, content)))
    }

    pub(crate) fn check_limit(&self, names: &[usize]) -> Result<(), Limit> {
        let beyond = self.degrees.iter().position(|&degree| degree > Limit::DEGREE);
        beyond.map_or(Ok(()), |v| Err(Limit::Degree { variable: names[v] }))
    }

    /// Takes off a power of a factor, or fails if the degrees leave no room for it.
    pub(crate) fn remove(&mut self, factor: &Sparse<Int>, multiplicity: u64) -> Option<()> {
        for slot in factor.layout().slots() {
            let (v, degree) = (slot.variable(), slot.degree());
            self.degrees[v] = u64::from(self.degrees[v]).checked_sub(u64::from(degree) * multiplicity)? as u32;
            self.square_free[v] = self.square_free[v].saturating_sub(degree).min(self.degrees[v]);
        }
        Some(())
    }

    /// A bound on the total degree.
    pub(crate) fn total(&self) -> f64 {
        self.degrees.iter().map(|&degree| f64::from(degree)).sum()
    }
}

pub(crate) fn square_free_degree(ring: &DenseRing, line: &[Elem]) -> usize {
    line.len().saturating_sub(ring.gcd(line, &ring.derivative(line)).len())
}

/// The box as a polynomial in one variable, or `None` if its degree is beyond [`LINE_LIMIT`].
///
/// Without a bound, the values have settled once one is to spare. The line starts at a random
/// place, so that happens too early with probability at most `degree^2 / p`.
pub(crate) fn line(
    prepared: &dyn Prepared,
    point: &[Elem],
    variable: usize,
    bound: Option<u64>,
    probes: &mut u64,
) -> Result<Option<Vec<Elem>>, Undefined> {
    let (ring, field) = (prepared.ring(), prepared.ring().field());
    match bound {
        Some(bound) if bound <= TRUSTED_BOUND => {
            *probes += bound + 1;
            return prepared.line(point, variable, bound as usize).map(Some);
        }
        _ => {}
    }
    let mut values = Vec::new();
    while values.len() < LINE_LIMIT {
        let wanted = (values.len() * if values.len() < 256 { 3 } else { 4 } / 2 + 2).min(LINE_LIMIT);
        let xs: Vec<Elem> =
            (values.len()..wanted).map(|i| field.add(point[variable], field.from_u64(i as u64))).collect();
        *probes += xs.len() as u64;
        values.extend(prepared.along(point, variable, &xs)?);
        let line = ring.interpolate(point[variable], &values);
        if line.len() < values.len() {
            return Ok(Some(line));
        }
    }
    Ok(None)
}
