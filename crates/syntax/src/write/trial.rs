//! Finding the names that the reader would not give back. It is asked itself, so that its rules stay in one place.

use super::name::{Form, Name};
use crate::ReadOptions;
use std::collections::HashSet;

/// What the reader sees around the names of an expression.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// Whether there is a `*` or a `^`. Without one, `x2y` may be Singular's short form.
    pub(super) has_operator: bool,
    /// A name at the very start, where a word may be taken for a command.
    pub(super) leader: Option<&'a str>,
}

pub(super) fn misread<'a>(names: impl Iterator<Item = &'a str>, setting: Setting<'a>) -> HashSet<&'a str> {
    let (mut misread, mut doubtful): (Vec<_>, Vec<_>) =
        names.filter(|name| !is_letter_and_number(name)).partition(|name| Name::parse(name).form == Form::Other);
    if let Some(at) = doubtful.iter().position(|&name| Some(name) == setting.leader && !can_lead(name, setting)) {
        misread.push(doubtful.remove(at));
    }
    misread.extend(culprits(&doubtful, setting));
    HashSet::from_iter(misread)
}

/// `x`, `x12`, `a_1_2`: the usual names, which need no trial.
fn is_letter_and_number(name: &str) -> bool {
    matches!(name.as_bytes(), [first, rest @ ..]
        if first.is_ascii_alphabetic() && rest.iter().all(|&b| b.is_ascii_digit() || b == b'_'))
}

fn can_lead(name: &str, setting: Setting) -> bool {
    let endings = if setting.has_operator { ["^2", " + 2*3"] } else { ["", " + 1"] };
    endings.iter().all(|ending| gives(&format!("{name}{ending}"), &[name]))
}

/// Names without which the rest read back together. Most often there are none, and that costs one reading.
fn culprits<'a>(names: &[&'a str], setting: Setting) -> Vec<&'a str> {
    let read_back = |names: &[&str]| {
        let start = if setting.has_operator { "2*" } else { "" };
        names.is_empty() || gives(&format!("({start}{} + 1)", names.join(" + ")), names)
    };
    if read_back(names) {
        return Vec::new();
    } else if names.len() == 1 {
        return names.to_vec();
    }
    let (left, right) = names.split_at(names.len() / 2);
    let found = [culprits(left, setting), culprits(right, setting)].concat();
    // Names that are each fine may still be at odds, by pointing to different systems.
    let excluded = HashSet::<&str>::from_iter(found.iter().copied());
    let rest = Vec::from_iter(names.iter().copied().filter(|name| !excluded.contains(name)));
    if read_back(&rest) { found } else { names.to_vec() }
}

fn gives(text: &str, names: &[&str]) -> bool {
    let Ok(input) = crate::read(text.as_bytes(), &ReadOptions::default()) else { return false };
    HashSet::<&str>::from_iter(input.variables.iter().map(String::as_str)) == HashSet::from_iter(names.iter().copied())
}
