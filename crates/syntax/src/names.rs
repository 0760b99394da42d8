//! The variables: their names and their order.

use crate::Error;
use crate::error::brief;
use std::collections::HashMap;

pub(crate) const MAX_VARIABLES: usize = 10_000;

/// Runs of digits compare as numbers, so `x2` comes before `x10`.
fn natural_key(name: &str) -> (Vec<(usize, &[u8])>, &str) {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = runs.map(|run| {
        let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
        if run[0].is_ascii_digit() { (digits.len(), digits) } else { (usize::MAX, run) }
    });
    (key.collect(), name)
}

/// The variables in order, and the place among them of each name that was found.
pub(crate) fn order(found: &[String], given: Option<&[String]>) -> Result<(Vec<String>, Vec<usize>), Error> {
    let mut variables = given.unwrap_or(found).to_vec();
    if given.is_none() {
        variables.sort_by(|a, b| natural_key(a).cmp(&natural_key(b)));
    }
    let mut places = HashMap::new();
    if let Some((_, twice)) = variables.iter().enumerate().find(|&(place, name)| places.insert(name, place).is_some()) {
        return Err(Error::new(format!("the variable `{}` is listed twice", brief(twice))));
    }
    let missing = |name: &String| {
        Error::new(format!("the variable `{}` occurs, but is not in the list of variables", brief(name)))
    };
    let places =
        found.iter().map(|name| places.get(name).copied().ok_or_else(|| missing(name))).collect::<Result<_, _>>()?;
    Ok((variables, places))
}

/// The name of what LaTeX writes as `x_{1}` or `x_{1,2}`.
pub(crate) fn subscripted(stem: &str, indices: &[&str]) -> String {
    match indices {
        [index] if index.chars().all(char::is_alphanumeric) => format!("{stem}_{index}"),
        _ => format!("{stem}[{}]", indices.join(",")),
    }
}
