//! The calls that make a polynomial from others: determinants, resultants, gcds, eliminations.

use super::Call;
use crate::dialect::Dialect::{Mathematica, Maxima};
use crate::entries::Entries;
use crate::error::brief;
use crate::item::{Item, Link, Node};
use crate::meaning::{self, Meaning, Operation};
use crate::scope::Scope;
use crate::sum::{Sum, Term};
use crate::symbol::Function;
use crate::{Error, matrix, words};

/// Calls that leave a value as it is.
const REWRITINGS: &str = "factor Factor factorize Factorization Factorisation expand Expand simplify Simplify \
    together Together cancel Cancel normal ratsimp print lprint";
/// The highest order of a derivative.
const MAX_ORDER: usize = 1000;

/// An operation by any system's name for it, and how it is called.
fn find(name: &str, bracket: char) -> Option<(Operation, &'static str)> {
    Some(match name {
        "det" | "Det" | "determinant" | "Determinant" | "matdet" => (Operation::Determinant, "det(matrix)"),
        "charpoly" | "charPoly" | "CharacteristicPolynomial" => (Operation::Charpoly, "charpoly(matrix, x)"),
        "resultant" | "Resultant" | "polresultant" => (Operation::Resultant, "resultant(f, g, x)"),
        "discriminant" | "Discriminant" | "discrim" | "poldisc" => (Operation::Discriminant, "discriminant(f, x)"),
        "diff" | "Diff" | "derivative" | "Derivative" | "deriv" => (Operation::Derivative, "diff(f, x)"),
        "D" if bracket == '[' => (Operation::Derivative, "D[f, x]"),
        "gcd" | "Gcd" | "GCD" | "gcd_" | "PolynomialGCD" => (Operation::Gcd, "gcd(f, g, ...)"),
        "eliminate" | "Eliminate" => (Operation::Eliminate, "eliminate([f0, ..., fn], [x1, ..., xn])"),
        "solve" | "Solve" | "linsolve" => (Operation::Solve, "solve([equations], [unknowns])"),
        _ => return None,
    })
}

pub(crate) fn is_operation(name: &str) -> bool {
    find(name, '(').is_some()
}

/// The value of a call, if it is an operation. `text` is the call as it is written.
pub(super) fn apply(call: &mut Call, bracket: char, text: &str, scope: &mut Scope) -> Result<Option<Node>, Error> {
    let (name, start) = (call.name, call.start);
    if words::listed(REWRITINGS, name) && call.arguments.len() == 1 {
        return Ok(call.arguments.pop().map(|item| item.node));
    } else if name == "Eq" && call.arguments.len() == 2 {
        return Ok(std::mem::take(&mut call.arguments)
            .try_into()
            .ok()
            .map(|sides| Node::Pair(Link::Equals, Box::new(sides))));
    }
    let Some((operation, usage)) = find(name, bracket) else { return Ok(None) };
    let items = matrix::with_zeros(std::mem::take(&mut call.arguments));
    let mut arguments = Arguments { items: items.into_iter(), name, usage, start, scope };
    let read = arguments.read(operation)?;
    if let Some(derivative) = derivative_of_function(&read, scope) {
        return scope.function(derivative, start).map(|term| Some(term.into()));
    }
    // Mathematica and Maxima take the characteristic polynomial the other way round.
    let is_reversed = (bracket == '[' && call.candidates.may_be(Mathematica) && name.starts_with('C'))
        || call.candidates.firmly(&[Maxima]);
    let is_negated =
        operation == Operation::Charpoly && is_reversed && read.matrix.as_ref().is_some_and(|m| m.size % 2 == 1);
    let mut term = scope.auxiliary(Some(text), start, Meaning::Call(read))?;
    if is_negated {
        term.negate();
    }
    Ok(Some(term.into()))
}

/// `diff(f(t), t)` is one more unknown function.
fn derivative_of_function(call: &meaning::Call, scope: &Scope) -> Option<Function> {
    let ([sum], Operation::Derivative) = (&call.sums[..], call.operation) else { return None };
    let [term] = &sum[..] else { return None };
    let Some(Meaning::Function(f)) = &scope.variables[term.to_variable()? as usize].meaning else { return None };
    let by = Vec::from_iter(call.variables.iter().map(|&variable| scope.name(variable).to_string()));
    let is_derivative = by.iter().all(|name| f.arguments.contains(name));
    is_derivative.then(|| Function::new(f.name.clone(), f.arguments.clone(), [f.derivatives.clone(), by].concat()))
}

struct Arguments<'a> {
    items: std::vec::IntoIter<Item>,
    name: &'a str,
    usage: &'a str,
    start: usize,
    scope: &'a Scope,
}

impl Arguments<'_> {
    fn read(&mut self, operation: Operation) -> Result<meaning::Call, Error> {
        let mut call =
            meaning::Call { operation, matrix: None, sums: Vec::new(), variables: Vec::new(), wanted: Vec::new() };
        match operation {
            Operation::Determinant | Operation::Charpoly => call.matrix = Some(self.matrix()?),
            Operation::Resultant => call.sums = vec![equation(self.next()?)?, equation(self.next()?)?],
            Operation::Discriminant => call.sums = vec![equation(self.next()?)?],
            Operation::Derivative => call.sums = vec![self.next()?.into_sum()?],
            Operation::Gcd => {
                call.sums = self.items.by_ref().flat_map(elements).map(Item::into_sum).collect::<Result<_, _>>()?
            }
            Operation::Eliminate | Operation::Solve => {
                call.sums = elements(self.next()?).into_iter().map(equation).collect::<Result<_, _>>()?
            }
        }
        match operation {
            Operation::Determinant => {}
            Operation::Gcd if call.sums.is_empty() => return Err(self.misuse(self.start, "needs an argument")),
            Operation::Gcd => {}
            Operation::Derivative => call.variables = self.orders()?,
            Operation::Eliminate | Operation::Solve => call.variables = self.variables()?,
            _ => call.variables = vec![self.next().and_then(|item| self.variable(&item))?],
        }
        if operation == Operation::Solve {
            call.wanted = if self.items.len() == 0 { call.variables.clone() } else { self.variables()? };
        }
        self.items.next().map_or(Ok(call), |extra| Err(self.misuse(extra.start, "has too many arguments")))
    }

    fn misuse(&self, at: usize, how: &str) -> Error {
        Error::at(at, format!("`{}` {how}", brief(self.name))).with_hint(&format!("write {}", self.usage))
    }

    fn next(&mut self) -> Result<Item, Error> {
        self.items.next().ok_or_else(|| self.misuse(self.start, "has too few arguments"))
    }

    fn matrix(&mut self) -> Result<Entries, Error> {
        match self.next()? {
            Item { node: Node::Matrix(entries), .. } => Ok(entries),
            Item { node: Node::List(brackets, items), start } => matrix::from_list(brackets, items, start, None),
            item => Err(match item.to_plain_name(self.scope) {
                Some(name) => Error::at(item.start, format!("`{}` is not defined", brief(name))),
                None => self.misuse(item.start, "needs a matrix here"),
            }),
        }
    }

    fn variable(&self, item: &Item) -> Result<u32, Error> {
        let variable = item.to_name(self.scope).and(item.to_variable());
        variable.ok_or_else(|| self.misuse(item.start, "needs a variable here"))
    }

    fn variables(&mut self) -> Result<Vec<u32>, Error> {
        elements(self.next()?).iter().map(|item| self.variable(item)).collect()
    }

    /// `x, y`, or `x, 2`, or `(x, 2)`.
    fn orders(&mut self) -> Result<Vec<u32>, Error> {
        let (items, mut variables) = ([self.next()?].into_iter().chain(self.items.by_ref()), Vec::new());
        for item in Vec::from_iter(items.flat_map(elements)) {
            match item.to_count().filter(|count| (1..=MAX_ORDER).contains(count)).zip(variables.last().copied()) {
                Some((count, last)) => variables.extend(std::iter::repeat_n(last, count - 1)),
                None => variables.push(self.variable(&item)?),
            }
            if variables.len() > MAX_ORDER {
                return Err(Error::at(item.start, "the order of the derivative is past the limit of 1,000"));
            }
        }
        Ok(variables)
    }
}

/// The items of a list; anything else is a list of one.
fn elements(item: Item) -> Vec<Item> {
    if let Node::List(_, items) = item.node { matrix::with_zeros(items) } else { vec![item] }
}

/// An expression, or the left side of an equation minus its right.
fn equation(item: Item) -> Result<Sum, Error> {
    let Node::Pair(Link::Equals, sides) = item.node else { return item.into_sum() };
    let [left, right] = sides.map(Item::into_sum);
    let (mut difference, mut right) = (left?, right?);
    right.iter_mut().for_each(Term::negate);
    difference.append(&mut right);
    Ok(difference)
}
