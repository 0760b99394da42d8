//! From a text that was parsed to a program: checking the names, ordering the variables and packing the terms.

use crate::dialect::Candidates;
use crate::doubts::{self, Reading};
use crate::entries::Entries;
use crate::error::brief;
use crate::meaning::{Call, Meaning, Operation};
use crate::parser::Parser;
use crate::program::{Content, Definition, Program};
use crate::scope::{Scope, Variable};
use crate::script::{self, Script};
use crate::sum::{self, Sum};
use crate::symbol::Symbol;
use crate::{Error, ReadOptions, names};
use blackbox::{Expr, Matrix};
use radicals::Radical;

/// The program, and the notes on it.
pub(crate) fn program(
    text: &str,
    options: &ReadOptions,
    parser: Parser,
    script: Script,
) -> Result<(Program, Vec<String>), Error> {
    let Parser { lexer, mut scope, .. } = parser;
    let mut used = used(&scope, &script.content);
    if scope.reads_programs {
        settle_constants(text, options, lexer.candidates, &mut scope, &used)?;
    }
    let solved = solved(&mut scope, &script.content, &mut used)?;
    let is_variable = |(variable, used): &(&Variable, &bool)| **used && !variable.is_auxiliary();
    let reading = Reading {
        text,
        options,
        candidates: lexer.candidates,
        scope: &scope,
        variables: scope.variables.iter().zip(&used).filter(is_variable).map(|(variable, _)| variable).collect(),
        markers: &lexer.markers,
        short: lexer.short,
        is_matrix: matches!(script.content, script::Content::Matrix(_)),
        assigned: script.name.as_deref(),
    };
    reading.check()?;
    let found = Vec::from_iter(reading.variables.iter().map(|variable| variable.name.clone()));
    let (names, places) = names::order(&found, options.variables.as_deref())?;
    let notes = Vec::from_iter(scope.notes.iter().cloned().chain(reading.notes()));

    let packer = Packer::new(&scope.variables, &used, names.len(), places);
    let mut program =
        Program::new(names.into_iter().map(Symbol::Name).collect(), Vec::new(), packer.content(script.content, solved));
    let mut starts = Vec::new();
    for (index, Variable { meaning, start, .. }) in
        scope.variables.into_iter().enumerate().filter(|&(index, _)| used[index])
    {
        match meaning {
            None => {}
            Some(Meaning::Function(function)) => program.variables[packer.places[index]] = Symbol::Function(function),
            Some(meaning) => {
                program.definitions.push(packer.definition(meaning));
                starts.push(start);
            }
        }
    }
    program.extension = [&options.extension[..], &scope.extension].concat();
    if !starts.is_empty() || matches!(program.content, Content::Solve { .. }) {
        program.source = Some((text.into(), [starts, vec![script.start]].concat()));
    }
    Ok((program, notes))
}

/// Whether the content needs each variable of the scope.
fn used(scope: &Scope, content: &script::Content) -> Vec<bool> {
    let mut used = vec![false; scope.variables.len()];
    let mut mark = |sum: &Sum| sum.iter().for_each(|term| term.mark(&mut used));
    match content {
        script::Content::Scalar(sum) => mark(sum),
        script::Content::Matrix(entries) => entries.cells.values().for_each(mark),
        script::Content::List(sums) => sums.iter().for_each(mark),
    }
    for (index, variable) in scope.variables.iter().enumerate().rev() {
        variable.meaning.as_ref().filter(|_| used[index]).inspect(|meaning| meaning.mark(&mut used));
    }
    used
}

/// Makes `I` the imaginary unit where it surely is, and refuses a base of the exponential that is also a variable.
fn settle_constants(
    text: &str,
    options: &ReadOptions,
    candidates: Candidates,
    scope: &mut Scope,
    used: &[bool],
) -> Result<(), Error> {
    let euler = scope.euler.filter(|&(variable, _)| used[variable as usize]).map(|(variable, _)| variable as usize);
    let maxima = scope.variables.iter().zip(used).position(|(variable, &used)| used && variable.name == "%e");
    if let Some(Variable { name, start, .. }) = euler.or(maxima).map(|variable| &scope.variables[variable]) {
        return Err(Error::at(*start, format!("`{name}` may be a variable, or the base of the natural logarithm"))
            .with_hint("write exp(x) for its powers, and exp(1) for itself"));
    }
    let is_unit = doubts::is_unit(text, options, candidates, scope.declared.contains("I"));
    for variable in scope.variables.iter_mut().filter(|variable| is_unit && variable.name == "I" && !variable.quoted) {
        variable.meaning = Some(Meaning::Radical(Radical::imaginary_unit()));
    }
    Ok(())
}

/// Takes out the call of `solve` that the content is, if it is one. Its list can be part of nothing else.
fn solved(scope: &mut Scope, content: &script::Content, used: &mut [bool]) -> Result<Option<Call>, Error> {
    let whole = match content {
        script::Content::Scalar(sum) if sum.len() == 1 => sum[0].to_variable(),
        _ => None,
    };
    let mut found = None;
    for (index, is_used) in used.iter_mut().enumerate().filter(|(_, is_used)| **is_used) {
        let Some(Meaning::Call(call)) = &scope.variables[index].meaning else { continue };
        doubts::refuse_undefined(scope, call)?;
        if call.operation == Operation::Solve && whole != Some(index as u32) {
            let name = brief(scope.variables[index].name.trim_start_matches('\0'));
            return Err(Error::at(
                scope.variables[index].start,
                format!("`{name}` gives a list, so it must be the whole input"),
            ));
        } else if call.operation == Operation::Solve
            && let Some(Meaning::Call(call)) = scope.variables[index].meaning.take()
        {
            (found, *is_used) = (Some(call), false);
        }
    }
    Ok(found)
}

/// Knows where each variable of the scope goes among those of the program.
struct Packer {
    variables: usize,
    places: Vec<usize>,
}

impl Packer {
    /// `found` are the places of those that are used and no auxiliaries, among so many names.
    fn new(scope: &[Variable], used: &[bool], names: usize, found: Vec<usize>) -> Self {
        let (mut found, mut variables) = (found.into_iter(), names);
        let place = |(variable, &used): (&Variable, &bool)| match (used, variable.is_auxiliary()) {
            (false, _) => 0,
            (true, false) => found.next().unwrap_or(0),
            (true, true) => {
                variables += 1;
                variables - 1
            }
        };
        let places = scope.iter().zip(used).map(place).collect();
        Self { variables, places }
    }

    fn expr(&self, sum: Sum) -> Expr {
        sum::finish(sum, self.variables, &self.places)
    }

    fn exprs(&self, sums: Vec<Sum>) -> Vec<Expr> {
        sums.into_iter().map(|sum| self.expr(sum)).collect()
    }

    fn list(&self, variables: &[u32]) -> Vec<usize> {
        variables.iter().map(|&variable| self.places[variable as usize]).collect()
    }

    fn matrix(&self, Entries { size, cells }: Entries) -> Matrix {
        Matrix { size, entries: cells.into_iter().map(|((i, j), sum)| (i, j, self.expr(sum))).collect() }
    }

    fn content(&self, content: script::Content, solved: Option<Call>) -> Content {
        match (content, solved) {
            (_, Some(Call { sums, variables, wanted, .. })) => Content::Solve {
                equations: self.exprs(sums),
                unknowns: self.list(&variables),
                wanted: self.list(&wanted),
            },
            (script::Content::Scalar(sum), _) => Content::Expression(self.expr(sum)),
            (script::Content::Matrix(entries), _) => Content::Matrix(self.matrix(entries)),
            (script::Content::List(sums), _) => Content::List(self.exprs(sums)),
        }
    }

    fn definition(&self, meaning: Meaning) -> Definition {
        let Call { operation, matrix, sums, variables, .. } = match meaning {
            Meaning::Radical(radical) => return Definition::Radical(radical),
            Meaning::Elementary(function, sum) => return Definition::Elementary(function, self.expr(sum)),
            Meaning::Value(sum) => return Definition::Value(self.expr(sum)),
            Meaning::Function(_) => unreachable!("it is a variable"),
            Meaning::Call(call) => call,
        };
        let (mut exprs, variables) = (self.exprs(sums), self.list(&variables));
        match (operation, matrix.map(|entries| self.matrix(entries))) {
            (Operation::Charpoly, Some(matrix)) => Definition::Charpoly(matrix, variables[0]),
            (_, Some(matrix)) => Definition::Determinant(matrix),
            (Operation::Resultant, _) => Definition::Resultant([exprs.remove(0), exprs.remove(0)], variables[0]),
            (Operation::Discriminant, _) => Definition::Discriminant(exprs.remove(0), variables[0]),
            (Operation::Derivative, _) => Definition::Derivative(exprs.remove(0), variables),
            (Operation::Gcd, _) => Definition::Gcd(exprs),
            _ => Definition::Eliminate(exprs, variables),
        }
    }
}
