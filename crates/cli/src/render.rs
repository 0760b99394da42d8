//! The results, as expressions, a summary or JSON.

use crate::args::Format;
use crate::shares::Shares;
use crate::stats;
use crate::team::{Load, Traffic};
use cmshl::Phases;
use interpreter::{Answer, Factor, Goal, Outcome};
use serde_json::{Value, json};
use std::io::{self, Write};
use syntax::{Base, Spell, Symbol};

pub struct Rendering<'a> {
    pub outcome: &'a Outcome,
    pub shares: Option<Shares<'a>>,
    /// Whether the JSON has the steps.
    pub stats: bool,
    pub traffic: Option<Traffic>,
}

impl Rendering<'_> {
    pub fn terms(&self) -> usize {
        self.outcome.answers.iter().flat_map(|answer| &answer.factors).filter_map(Factor::term_count).sum()
    }

    /// Writes the terms of a factor that is in shares.
    fn runs(&self, answer: usize, factor: usize, out: &mut dyn Write, spell: Spell) -> io::Result<()> {
        self.shares.expect("the outcome has shares").write_terms(answer, factor, out, spell)
    }

    /// For the leader.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match self.shares {
            Some(shares) => shares.lead(out, |out| self.render(out, format)),
            None => self.render(out, format),
        }
    }

    /// For the others: spells their part of the terms, as often as the leader writes them.
    pub fn assist(&self, format: Format) {
        self.shares.inspect(|shares| shares.follow(|out| self.render(out, format)));
    }

    fn render(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let (format, [open, close]) = match format {
            Format::Json => return self.json(out),
            _ if self.outcome.goal == Goal::Shape => return self.summary(out),
            Format::Text => (syntax::Format::Text, ["[", "]"]),
            Format::Maple => (syntax::Format::Maple, ["[", "]"]),
            Format::Mathematica => (syntax::Format::Mathematica, ["{", "}"]),
            Format::Singular => (syntax::Format::Singular, ["list(", ")"]),
            Format::Python => (syntax::Format::Python, ["[", "]"]),
            Format::Latex => (syntax::Format::Latex, ["\\left[", "\\right]"]),
        };
        let [open, close] = if self.outcome.is_list { [open, close] } else { ["", ""] };
        for index in 0..self.outcome.answers.len() {
            out.write_all(if index == 0 { open } else { ",\n " }.as_bytes())?;
            self.outcome
                .write_shares(out, index, format, &|factor, out, spell| self.runs(index, factor, out, spell))?;
        }
        writeln!(out, "{close}")
    }

    /// A line for each factor, without its terms.
    pub fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        for (index, answer) in self.outcome.answers.iter().enumerate() {
            if self.outcome.is_list {
                writeln!(out, "result {}", index + 1)?;
            }
            self.content(answer)?.map_or(Ok(()), |content| writeln!(out, "content {content}"))?;
            answer.factors.iter().try_for_each(|factor| writeln!(out, "{}", self.line(factor)))?;
        }
        Ok(())
    }

    /// What a selection has left out, if anything.
    pub fn left_out(&self) -> Option<String> {
        let mut lines = String::new();
        for (index, answer) in self.outcome.answers.iter().enumerate() {
            let result = if self.outcome.is_list { format!("result {}: ", index + 1) } else { String::new() };
            lines.extend(answer.skipped.iter().map(|factor| format!("\n  {result}{}", self.line(factor))));
        }
        (!lines.is_empty()).then(|| format!("note: the content and these factors are left out:{lines}"))
    }

    fn line(&self, factor @ Factor { multiplicity, total_degree, degrees, .. }: &Factor) -> String {
        let present = self.outcome.symbols.iter().zip(degrees).filter(|&(_, &degree)| degree > 0);
        let degrees = Vec::from_iter(present.map(|(symbol, degree)| format!("{symbol}: {degree}"))).join(", ");
        let terms = factor.term_count().map_or(String::new(), |terms| format!("{terms} terms, "));
        format!("{terms}degree {total_degree}, multiplicity {multiplicity} ({degrees})")
    }

    /// The content, with its radicals.
    fn content(&self, answer: &Answer) -> io::Result<Option<String>> {
        let (Some(content), Some(unit)) = (&answer.content, &answer.unit) else {
            return Ok(answer.content.as_ref().map(ToString::to_string));
        };
        let mut text = Vec::new();
        syntax::write_product_in(&mut text, content, &[(unit, 1)], &self.outcome.symbols, syntax::Format::Text)?;
        Ok(Some(String::from_utf8_lossy(&text).into()))
    }

    /// Polynomials can be gigabytes long, so this writes as it goes.
    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Outcome { symbols, variables, answers, is_list, report, .. } = self.outcome;
        let names = |symbols: &[Symbol]| Value::from_iter(symbols.iter().map(Symbol::to_string));
        write!(out, "{{\"variables\": {},\n ", names(&symbols[..*variables]))?;
        if *variables < symbols.len() {
            write!(out, "\"field\": {},\n ", names(&symbols[*variables..]))?;
        }
        let [start, between, end] = if *is_list { ["\"results\": [\n {", "},\n {", "}]"] } else { [""; 3] };
        for (index, answer) in answers.iter().enumerate() {
            out.write_all(if index == 0 { start } else { between }.as_bytes())?;
            self.json_answer(out, index, answer)?;
        }
        let (bound, seed, stats) = (json!(report.error_bound), report.seed, self.json_stats());
        writeln!(out, "{end},\n \"error_bound\": {bound},\n \"seed\": \"{seed}\",\n \"stats\": {stats}}}")
    }

    fn json_answer(&self, out: &mut dyn Write, place: usize, answer: &Answer) -> io::Result<()> {
        write!(out, "\"content\": {},\n \"factors\": ", json!(self.content(answer)?))?;
        self.json_list(out, place, &answer.factors)?;
        if let Goal::Selected(_) = self.outcome.goal {
            write!(out, ",\n \"skipped\": ")?;
            self.json_list(out, place, &answer.skipped)?;
        }
        Ok(())
    }

    /// `place` is that of their answer.
    fn json_list(&self, out: &mut dyn Write, place: usize, factors: &[Factor]) -> io::Result<()> {
        write!(out, "[")?;
        for (index, factor @ Factor { multiplicity, total_degree, degrees, .. }) in factors.iter().enumerate() {
            write!(out, "{}\n  {{", if index > 0 { "," } else { "" })?;
            let runs = |out: &mut dyn Write, spell: Spell| self.runs(place, index, out, spell);
            if let Some((f, terms)) = factor.base(&runs).zip(factor.term_count()) {
                self.json_terms(out, f, terms)?;
            }
            let degrees = json!(degrees);
            write!(
                out,
                "\"multiplicity\": {multiplicity}, \"degrees\": {degrees}, \"total_degree\": {total_degree}}}"
            )?;
        }
        write!(out, "]")
    }

    fn json_terms(&self, out: &mut dyn Write, f: Base, terms: usize) -> io::Result<()> {
        write!(out, "\"polynomial\": \"")?;
        syntax::write_base(out, f, &self.outcome.symbols, syntax::Format::Json)?;
        write!(out, "\", \"terms\": {terms}, ")
    }

    fn json_stats(&self) -> Value {
        let Outcome { report, names_in_report: names, .. } = self.outcome;
        let mut stats = json!({"probes": report.probes, "seconds": report.seconds});
        if !self.stats {
            return stats;
        }
        let step = |step: &cmshl::StepReport| {
            let Phases { probing, interpolation, evaluation, lifting, solving, .. } = step.phases;
            let phases = json!({"probing": probing, "interpolation": interpolation, "evaluation": evaluation,
                "lifting": lifting, "solving": solving});
            json!({"variable": stats::name(names, step.variable), "terms": step.terms, "largest_system": step.largest_system,
                "images": step.images, "probes": step.probes, "seconds": step.seconds,
                "failure_bound": step.failure_bound, "phases": phases})
        };
        let expansion = |e: &cmshl::ExpansionReport| json!({"by_box": e.by_box, "terms": e.terms, "probes": e.probes, "seconds": e.seconds});
        let retry = |retry: &cmshl::Retry| json!({"cause": retry.cause.to_string(), "variable": retry.variable.map(|v| stats::name(names, v))});
        let load = |load: &Load| json!({"seconds": load.seconds, "peak_memory": load.peak_memory, "bytes": load.bytes});
        let traffic = |t: &Traffic| {
            json!({"ranks": t.ranks, "exchanges": t.exchanges, "bytes": t.bytes, "shared_seconds": t.seconds,
                "by_rank": Value::from_iter(t.by_rank.iter().map(load))})
        };
        stats["steps"] = report.steps.iter().map(step).collect();
        stats["expansions"] = report.expansions.iter().map(expansion).collect();
        stats["retries"] = report.retries.iter().map(retry).collect();
        stats["peak_memory"] = json!(crate::memory::peak());
        stats["mpi"] = self.traffic.as_ref().map_or(Value::Null, traffic);
        stats
    }
}
