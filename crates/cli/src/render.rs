//! The result, as an expression, a summary or JSON.

use crate::answer::{Answer, Goal};
use crate::args::Format;
use crate::team::Traffic;
use cmshl::{BigRational, FactorShape, Int, Integers, Phases, Sparse};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::io::{self, Write};

pub struct Rendering<'a> {
    pub goal: &'a Goal,
    pub answer: &'a Answer,
    pub names: &'a [String],
    /// Whether the JSON has the steps.
    pub stats: bool,
    pub traffic: Option<Traffic>,
}

/// A factor as it is listed.
struct Listed<'a> {
    multiplicity: i64,
    total_degree: u64,
    degrees: Vec<u32>,
    terms: Option<&'a Sparse<Int>>,
}

fn with_terms(answer: &Answer) -> impl Iterator<Item = Listed<'_>> {
    answer.powers.iter().map(|(f, multiplicity)| Listed {
        multiplicity: *multiplicity,
        total_degree: f.total_degrees().1,
        degrees: f.degrees(),
        terms: Some(f),
    })
}

fn without_terms(answer: &Answer) -> impl Iterator<Item = Listed<'_>> {
    answer.shapes.iter().map(|FactorShape { multiplicity, exact_total_degree, degrees, .. }| Listed {
        multiplicity: *multiplicity,
        total_degree: *exact_total_degree,
        degrees: degrees.clone(),
        terms: None,
    })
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
        let (Answer { content: Some(content), powers, .. }, false) = (self.answer, matches!(self.goal, Goal::Shape))
        else {
            return self.summary(out);
        };
        let powers = Vec::from_iter(powers.iter().map(|(f, multiplicity)| (f, *multiplicity)));
        match self.goal {
            Goal::Expansion => self.expansion(out, content, &powers, format)?,
            _ => syntax::write_product(out, content, &powers, self.names, format)?,
        }
        writeln!(out)
    }

    /// A polynomial, or a quotient of two, with the content multiplied in.
    fn expansion(
        &self,
        out: &mut dyn Write,
        content: &BigRational,
        powers: &[(&Sparse<Int>, i64)],
        format: syntax::Format,
    ) -> io::Result<()> {
        let side = |sign: i64, scale: &cmshl::BigInt| match powers.iter().find(|power| power.1 == sign) {
            Some((f, _)) if *scale == 1.into() => Cow::Borrowed(*f),
            Some((f, _)) => Cow::Owned(f.scale(&scale.clone().into(), &Integers)),
            None => Cow::Owned(Sparse::term(self.names.len(), &[], scale.clone().into())),
        };
        let (above, below) = (side(1, content.numer()), side(-1, content.denom()));
        if powers.is_empty() {
            syntax::write_product(out, content, &[], self.names, format)
        } else if below.is_constant() && content.is_integer() {
            syntax::write_polynomial(out, &above, self.names, format)
        } else if below.is_constant() {
            syntax::write_product(
                out,
                &BigRational::new(1.into(), content.denom().clone()),
                &[(&above, 1)],
                self.names,
                format,
            )
        } else if above.is_constant() {
            syntax::write_product(out, &content.numer().clone().into(), &[(&below, -1)], self.names, format)
        } else {
            syntax::write_product(
                out,
                &BigRational::from_integer(1.into()),
                &[(&above, 1), (&below, -1)],
                self.names,
                format,
            )
        }
    }

    /// A line for each factor, without its terms.
    pub fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        self.answer.content.as_ref().map_or(Ok(()), |content| writeln!(out, "content {content}"))?;
        let shapes = without_terms(self.answer).filter(|_| matches!(self.goal, Goal::Shape));
        with_terms(self.answer).chain(shapes).try_for_each(|factor| writeln!(out, "{}", self.line(&factor)))
    }

    /// What a selection has left out, if anything.
    pub fn left_out(&self) -> Option<String> {
        let lines = Vec::from_iter(without_terms(self.answer).map(|factor| format!("\n  {}", self.line(&factor))));
        let selected = matches!(self.goal, Goal::Selected(_)) && !lines.is_empty();
        selected.then(|| format!("note: the content and these factors are left out:{}", lines.concat()))
    }

    fn line(&self, Listed { multiplicity, total_degree, degrees, terms }: &Listed) -> String {
        let present = self.names.iter().zip(degrees).filter(|&(_, &degree)| degree > 0);
        let degrees = Vec::from_iter(present.map(|(name, degree)| format!("{name}: {degree}"))).join(", ");
        let terms = terms.map_or(String::new(), |f| format!("{} terms, ", f.len()));
        format!("{terms}degree {total_degree}, multiplicity {multiplicity} ({degrees})")
    }

    /// Polynomials can be gigabytes long, so this writes as it goes.
    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (answer, report) = (self.answer, &self.answer.report);
        let content = json!(answer.content.as_ref().map(BigRational::to_string));
        write!(out, "{{\"variables\": {},\n \"content\": {content},\n \"factors\": ", json!(self.names))?;
        match self.goal {
            Goal::Shape => self.json_list(out, without_terms(answer))?,
            _ => self.json_list(out, with_terms(answer))?,
        }
        if let Goal::Selected(_) = self.goal {
            write!(out, ",\n \"skipped\": ")?;
            self.json_list(out, without_terms(answer))?;
        }
        let (bound, seed, stats) = (json!(report.error_bound), report.seed, self.json_stats());
        writeln!(out, ",\n \"error_bound\": {bound},\n \"seed\": \"{seed}\",\n \"stats\": {stats}}}")
    }

    fn json_list<'f>(&self, out: &mut dyn Write, factors: impl Iterator<Item = Listed<'f>>) -> io::Result<()> {
        write!(out, "[")?;
        for (index, Listed { multiplicity, total_degree, degrees, terms }) in factors.enumerate() {
            write!(out, "{}\n  {{", if index > 0 { "," } else { "" })?;
            if let Some(f) = terms {
                write!(out, "\"polynomial\": \"")?;
                syntax::write_polynomial(out, f, self.names, syntax::Format::Json)?;
                write!(out, "\", \"terms\": {}, ", f.len())?;
            }
            let degrees = json!(degrees);
            write!(
                out,
                "\"multiplicity\": {multiplicity}, \"degrees\": {degrees}, \"total_degree\": {total_degree}}}"
            )?;
        }
        write!(out, "]")
    }

    fn json_stats(&self) -> Value {
        let report = &self.answer.report;
        let mut stats = json!({"probes": report.probes, "seconds": report.seconds});
        if !self.stats {
            return stats;
        }
        let step = |step: &cmshl::StepReport| {
            let Phases { probing, interpolation, evaluation, lifting, solving, .. } = step.phases;
            let phases = json!({"probing": probing, "interpolation": interpolation, "evaluation": evaluation,
                "lifting": lifting, "solving": solving});
            json!({"variable": self.names[step.variable], "terms": step.terms, "largest_system": step.largest_system,
                "images": step.images, "probes": step.probes, "seconds": step.seconds,
                "failure_bound": step.failure_bound, "phases": phases})
        };
        let expansion = |e: &cmshl::ExpansionReport| json!({"by_box": e.by_box, "terms": e.terms, "probes": e.probes, "seconds": e.seconds});
        let retry = |retry: &cmshl::Retry| json!({"cause": retry.cause.to_string(), "variable": retry.variable.map(|v| &self.names[v])});
        let traffic = |t: &Traffic| json!({"ranks": t.ranks, "exchanges": t.exchanges, "bytes": t.bytes, "shared_seconds": t.seconds});
        stats["steps"] = report.steps.iter().map(step).collect();
        stats["expansions"] = report.expansions.iter().map(expansion).collect();
        stats["retries"] = report.retries.iter().map(retry).collect();
        stats["peak_memory"] = json!(crate::memory::peak());
        stats["mpi"] = self.traffic.as_ref().map_or(Value::Null, traffic);
        stats
    }
}
