//! The options that select factors, in terms of the input's variables.

use crate::args;
use crate::failure::{BAD_INPUT, Failure};
use cmshl::{BigRational, Expression, Selection};
use syntax::{Kind, ReadOptions, Value};

/// The selection, if the options make one.
pub fn read(given: &args::Selection, names: &[String]) -> Result<Option<Selection>, Failure> {
    let mut selection = Selection::default();
    selection.max_degree = given.max_degree;
    for name in given.containing.iter().flat_map(|list| parts(list)) {
        selection.containing.push(variable("--containing", name, names)?);
    }
    for assignment in given.vanishing_at.iter().flat_map(|list| parts(list)) {
        let refuse = |why: &str| Failure::new(BAD_INPUT, format!("--vanishing-at: `{}` {why}", assignment.trim()));
        let (name, value) = assignment.split_once('=').ok_or_else(|| refuse("is not of the form a=2/3"))?;
        let value = number(value).ok_or_else(|| refuse("does not give a rational number"))?;
        selection.vanishing_at.push((variable("--vanishing-at", name, names)?, value));
    }
    Ok((selection != Selection::default()).then_some(selection))
}

/// Cuts a list at the commas that stand outside brackets.
fn parts(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

fn variable(option: &str, text: &str, names: &[String]) -> Result<usize, Failure> {
    let place = |name: &str| names.iter().position(|known| known == name);
    let found = place(text.trim()).or_else(|| place(syntax::variable_names(text).ok()?.first()?));
    found.ok_or_else(|| Failure::new(BAD_INPUT, format!("{option}: the input has no variable `{}`", text.trim())))
}

fn number(text: &str) -> Option<BigRational> {
    let mut options = ReadOptions::default();
    (options.variables, options.expect) = (Some(Vec::new()), Some(Kind::Expression));
    let Value::Expression(expr) = syntax::read(text.as_bytes(), &options).ok()?.value else { return None };
    Some(cmshl::factor(&Expression::new(0, expr).ok()?, &Default::default()).ok()?.content)
}
