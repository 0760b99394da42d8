//! The result, as an expression, a summary or JSON.

use crate::args::Format;
use crate::team::Traffic;
use cmshl::{Factorization, Phases, Report, Shape};
use num_rational::BigRational;
use serde_json::{Value, json};
use std::io::{self, Write};

/// A factor's multiplicity, total degree and degrees, and its terms if it has them.
type Described<'a> = (i64, u64, Vec<u32>, Option<&'a poly::Sparse<poly::Int>>);

pub enum Answer {
    Factors(Factorization),
    Shape(Shape),
}

pub struct Rendering<'a> {
    pub answer: &'a Answer,
    pub names: &'a [String],
    /// Whether the JSON has the steps.
    pub stats: bool,
    pub traffic: Option<Traffic>,
}

impl Answer {
    pub fn report(&self) -> &Report {
        match self {
            Self::Factors(answer) => &answer.report,
            Self::Shape(answer) => &answer.report,
        }
    }

    fn content(&self) -> Option<&BigRational> {
        match self {
            Self::Factors(answer) => Some(&answer.content),
            Self::Shape(answer) => answer.content.as_ref(),
        }
    }

    fn factors(&self) -> Vec<Described<'_>> {
        match self {
            Self::Factors(answer) => {
                let factors = answer.factors.iter().map(|f| (f.multiplicity, &f.polynomial));
                factors.map(|(multiplicity, f)| (multiplicity, f.total_degrees().1, f.degrees(), Some(f))).collect()
            }
            Self::Shape(answer) => answer
                .factors
                .iter()
                .map(|f| (f.multiplicity, f.total_degree.into(), f.degrees.clone(), None))
                .collect(),
        }
    }

    pub fn terms(&self) -> usize {
        if let Self::Factors(answer) = self { answer.factors.iter().map(|f| f.polynomial.len()).sum() } else { 0 }
    }
}

impl Rendering<'_> {
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let format = match format {
            Format::Json => return self.json(out),
            Format::Text => syntax::Format::Text,
            Format::Maple => syntax::Format::Maple,
            Format::Mathematica => syntax::Format::Mathematica,
            Format::Singular => syntax::Format::Singular,
            Format::Python => syntax::Format::Python,
            Format::Latex => syntax::Format::Latex,
        };
        let Answer::Factors(answer) = self.answer else { return self.summary(out) };
        let powers: Vec<_> = answer.factors.iter().map(|f| (&f.polynomial, f.multiplicity)).collect();
        syntax::write_product(out, &answer.content, &powers, self.names, format)?;
        writeln!(out)
    }

    /// A line for each factor, without its terms.
    pub fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        self.answer.content().map_or(Ok(()), |content| writeln!(out, "content {content}"))?;
        for (multiplicity, total, degrees, terms) in self.answer.factors() {
            let degrees = self
                .names
                .iter()
                .zip(degrees)
                .filter(|&(_, degree)| degree > 0)
                .map(|(name, degree)| format!("{name}: {degree}"));
            let terms = terms.map_or(String::new(), |f| format!("{} terms, ", f.len()));
            writeln!(
                out,
                "{terms}degree {total}, multiplicity {multiplicity} ({})",
                degrees.collect::<Vec<_>>().join(", ")
            )?;
        }
        Ok(())
    }

    /// Polynomials can be gigabytes long, so this writes as it goes.
    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let content = json!(self.answer.content().map(BigRational::to_string));
        write!(out, "{{\"variables\": {},\n \"content\": {content},\n \"factors\": [", json!(self.names))?;
        for (index, (multiplicity, total, degrees, terms)) in self.answer.factors().into_iter().enumerate() {
            write!(out, "{}\n  {{", if index > 0 { "," } else { "" })?;
            if let Some(f) = terms {
                write!(out, "\"polynomial\": \"")?;
                syntax::write_polynomial(out, f, self.names, syntax::Format::Json)?;
                write!(out, "\", \"terms\": {}, ", f.len())?;
            }
            write!(
                out,
                "\"multiplicity\": {multiplicity}, \"degrees\": {}, \"total_degree\": {total}}}",
                json!(degrees)
            )?;
        }
        let report = self.answer.report();
        let mut stats = json!({"probes": report.probes, "seconds": report.seconds});
        if self.stats {
            stats["steps"] = report.steps.iter().map(|step| {
                let Phases { probing, interpolation, evaluation, lifting, solving, .. } = step.phases;
                json!({"variable": self.names[step.variable], "terms": step.terms, "largest_system": step.largest_system,
                    "images": step.images, "probes": step.probes, "seconds": step.seconds, "failure_bound": step.failure_bound,
                    "phases": {"probing": probing, "interpolation": interpolation, "evaluation": evaluation, "lifting": lifting, "solving": solving}})
            }).collect();
            let retry = |retry: &cmshl::Retry| json!({"cause": retry.cause.to_string(), "variable": retry.variable.map(|v| &self.names[v])});
            stats["retries"] = report.retries.iter().map(retry).collect();
            stats["peak_memory"] = json!(crate::memory::peak());
            stats["mpi"] = self.traffic.as_ref().map_or(
                Value::Null,
                |t| json!({"ranks": t.ranks, "exchanges": t.exchanges, "bytes": t.bytes, "shared_seconds": t.seconds}),
            );
        }
        writeln!(
            out,
            "],\n \"error_bound\": {},\n \"seed\": \"{}\",\n \"stats\": {stats}}}",
            json!(report.error_bound),
            report.seed
        )
    }
}
