//! The general reader: from the evidence to the right grammar.

use crate::dialect::Dialect::{self, *};
use crate::dialect::evidence::{self, Evidence};
use crate::dialect::{Basis, Candidates};
use crate::lexer::Lexer;
use crate::parser::{Parser, Spacing};
use crate::scope::Scope;
use crate::script::{self, Content, Script};
use crate::{Error, Kind, Program, ReadOptions, Report, Syntax, finish, latex, table};

/// A text that one of the grammars has read to its end.
struct Parsed<'a> {
    parser: Parser<'a>,
    script: Script,
    /// What the report calls its form.
    form: String,
}

struct Document<'a> {
    text: &'a str,
    options: &'a ReadOptions,
    evidence: Evidence,
}

pub(crate) fn dialect(syntax: Syntax) -> Option<Dialect> {
    Some(match syntax {
        Syntax::Auto | Syntax::Table | Syntax::Triples => return None,
        Syntax::Plain => Plain,
        Syntax::Singular => Singular,
        Syntax::Maple => Maple,
        Syntax::Mathematica => Mathematica,
        Syntax::Python => Python,
        Syntax::Sage => Sage,
        Syntax::Magma => Magma,
        Syntax::Matlab => Matlab,
        Syntax::Julia => Julia,
        Syntax::Pari => Pari,
        Syntax::Maxima => Maxima,
        Syntax::Macaulay2 => Macaulay2,
        Syntax::Form => Form,
        Syntax::Gap => Gap,
        Syntax::Latex => Latex,
    })
}

pub(crate) fn read(text: &str, options: &ReadOptions, is_program: bool) -> Result<(Program, Report), Error> {
    let mut evidence = Evidence { is_program, ..evidence::gather(text) };
    match dialect(options.syntax) {
        Some(Plain) if evidence.candidates.surely(&[Latex]) => evidence.candidates = Candidates::chosen(Plain),
        // `plain` settles how names are read, and the file may still come from any system.
        Some(Plain) if !evidence.candidates.may_be(Plain) => {}
        Some(dialect) => evidence.candidates = Candidates::chosen(dialect),
        None => {}
    }
    let Parsed { parser, script, form } = Document { text, options, evidence }.parse()?;
    let (program, notes) = finish::program(text, options, parser, script)?;
    Ok((program, Report { form, notes }))
}

impl<'a> Document<'a> {
    fn parser(&self, evidence: Evidence, spacing: Spacing) -> Parser<'a> {
        Parser::new(Lexer::new(evidence), Scope::new(self.options, evidence.is_program), spacing)
    }

    fn parse(&self) -> Result<Parsed<'a>, Error> {
        let candidates = self.evidence.candidates;
        if candidates.surely(&[Latex]) {
            let mut parser = self.parser(self.evidence, Spacing::Commas);
            let script = latex::read(self.text, &mut parser.scope)?;
            return Ok(Parsed { parser, script, form: candidates.describe() });
        } else if self.options.expect == Some(Kind::Expression) {
            // A table is no expression, but it is better to say so than to report its first comma.
            return self.statements().or_else(|error| self.table().ok().flatten().ok_or(error));
        }
        self.table()?.map_or_else(|| self.statements(), Ok)
    }

    fn table(&self) -> Result<Option<Parsed<'a>>, Error> {
        let mut evidence = self.evidence;
        if evidence.has_statements && !matches!(self.options.syntax, Syntax::Table | Syntax::Triples) {
            return Ok(None);
        } else if evidence.candidates.basis != Basis::Chosen {
            // Titles and separators look like the marks of systems.
            evidence.candidates = Candidates::ANY;
        }
        let mut parser = self.parser(evidence, Spacing::Commas);
        let Some(table) = table::read(&mut parser, self.text, self.options)? else { return Ok(None) };
        Ok(Some(Parsed {
            parser,
            script: Script { content: Content::Matrix(table.entries), name: None, start: 0 },
            form: table.form.into(),
        }))
    }

    /// Entries in square brackets have commas or spaces between them. At most one of the two readings is square.
    fn statements(&self) -> Result<Parsed<'a>, Error> {
        let candidates = self.evidence.candidates;
        let attempt = |spacing| {
            let mut parser = self.parser(self.evidence, spacing);
            match script::read(&mut parser, self.text, self.options) {
                Ok(script) => Ok(Parsed { parser, script, form: candidates.describe() }),
                Err(error) => Err((error, parser.met_spaces)),
            }
        };
        if candidates.firmly(&[Matlab, Julia]) {
            return attempt(Spacing::Spaces).map_err(|(error, _)| error);
        }
        let may_be_spaced =
            [Matlab, Julia, Pari, Sage, Magma, Python].into_iter().any(|dialect| candidates.may_be(dialect));
        match attempt(Spacing::Commas) {
            Err((error, met_spaces)) if may_be_spaced && self.text.contains('[') => {
                let parsed = attempt(Spacing::Spaces)
                    .map_err(|(other, spaced)| if met_spaces && spaced { other } else { error })?;
                Ok(Parsed { form: "rows with spaces, as in MATLAB".into(), ..parsed })
            }
            outcome => outcome.map_err(|(error, _)| error),
        }
    }
}
