//! One name as each other system spells it.
//!
//! Every function here lets through only characters that its system takes as part of a name or of a quoted text, so
//! that no name can become code. `marks` tell apart names that would otherwise become one: each count of them gives
//! another spelling.

use super::name::{Form, Name, is_in_word, is_integer, is_invisible, is_word};
use super::reserved;
use std::fmt::Write;

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau \
                     upsilon phi chi psi omega";

fn is_greek(word: &str) -> bool {
    GREEK.split(' ').any(|letter| letter == word)
}

/// A character as letters and digits: `α` is `u03b1`.
fn code(c: char) -> String {
    format!("u{:04x}", u32::from(c))
}

/// The text, with the code of each character that is not kept.
fn coded(text: &str, keep: impl Fn(char) -> bool) -> String {
    text.chars().map(|c| if keep(c) { c.into() } else { code(c) }).collect()
}

fn with_indices(stem: String, indices: &[String]) -> String {
    if indices.is_empty() { stem } else { format!("{stem}[{}]", indices.join(",")) }
}

/// The indices of a name: numbers as they are, and words as `spell` gives them.
fn indices(name: &Name, spell: impl Fn(&str) -> String) -> Vec<String> {
    name.indices.iter().map(|&index| if is_integer(index) { index.into() } else { spell(index) }).collect()
}

pub(super) fn maple(name: &Name, marks: usize) -> String {
    with_indices(maple_symbol(name.stem, marks), &indices(name, |index| maple_symbol(index, 0)))
}

fn maple_symbol(text: &str, marks: usize) -> String {
    // Quotes do not make a new name: `+` in them is still addition.
    let reserved = reserved::MAPLE.contains(text) || !text.contains(char::is_alphanumeric);
    let marks = "_".repeat(marks + usize::from(reserved));
    if text.is_ascii() && is_word(text) {
        return format!("{text}{marks}");
    }
    format!("`{}{marks}`", coded(text, |c| c != '`' && !is_invisible(c)).replace('\\', "\\\\"))
}

pub(super) fn mathematica(name: &Name, marks: usize) -> String {
    let subscript = |stem: &str, indices: &[String]| {
        format!("Subscript[{}, {}]", mathematica_in_subscript(stem, marks), indices.join(", "))
    };
    let indices = indices(name, |index| mathematica_in_subscript(index, 0));
    let numbered = name.stem.split_once('_').filter(|(stem, index)| !stem.is_empty() && is_integer(index));
    match (name.form, numbered) {
        (Form::Subscript, _) => subscript(name.stem, &indices),
        (Form::Word, Some((stem, index))) => subscript(stem, &[index.into()]),
        _ => with_indices(mathematica_symbol(name.stem, marks, name.form == Form::Indexed), &indices),
    }
}

/// `Subscript[E, 1]` is a variable, whatever `E` is. But `Subscript[Quit, 1]` would end the session.
fn mathematica_in_subscript(word: &str, marks: usize) -> String {
    let inert = word.bytes().all(|b| b.is_ascii_alphabetic()) && (word.len() == 1 || is_greek(&word.to_lowercase()));
    if inert { format!("{word}{}", "$".repeat(marks)) } else { mathematica_symbol(word, marks, false) }
}

/// `called` says that brackets follow, which would run a built-in function.
fn mathematica_symbol(text: &str, marks: usize, called: bool) -> String {
    // The double-struck `ⅅ` to `ⅉ` are operators and constants.
    let mut symbol = coded(text, |c| is_in_word(c) && !('ⅅ'..='ⅉ').contains(&c)).replace('_', "$");
    if symbol.chars().next().is_none_or(|c| c.is_ascii_digit()) {
        symbol.insert(0, 'u');
    }
    // There are thousands of built-in names, and more in each version. All are capitalised words, some behind a `$`.
    // Those with digits are functions, which are harmless unless they are called.
    let word = symbol.strip_prefix('$').unwrap_or(&symbol);
    let capitalised = word.starts_with(|c: char| c.is_ascii_uppercase())
        && word.bytes().any(|b| b.is_ascii_lowercase())
        && word.bytes().all(|b| b.is_ascii_alphabetic() || (called && b.is_ascii_digit()));
    let reserved = reserved::MATHEMATICA.contains(&*symbol)
        || (capitalised && symbol.len() > 3 && !is_greek(&symbol.to_lowercase()));
    symbol + &"$".repeat(marks + usize::from(reserved))
}

pub(super) fn singular(name: &Name, marks: usize) -> String {
    let ascii = |text: &str| coded(text, |c| c.is_ascii_alphanumeric() || c == '_');
    let mut spelled = ascii(name.stem);
    if !spelled.starts_with(|c: char| c.is_ascii_alphabetic()) {
        spelled.insert(0, 'u');
    }
    // Brackets hold only small natural numbers, and only brackets may follow them. Other indices join the stem.
    let fits = |index: &&str| index.parse::<i32>().is_ok_and(|index| index >= 0);
    let (joined, bracketed) = name.indices.split_at(name.indices.iter().rposition(|i| !fits(i)).map_or(0, |at| at + 1));
    for index in joined {
        spelled += &format!("_{}", ascii(&index.replace('-', "m")));
    }
    spelled += &"_".repeat(marks + usize::from(reserved::SINGULAR.contains(&*spelled)));
    bracketed.iter().fold(spelled, |spelled, index| format!("{spelled}({index})"))
}

/// Needs no marks, since `Symbol` takes any name.
pub(super) fn python(name: &str) -> String {
    let bare = name.is_ascii() && is_word(name) && !name.starts_with("__") && !reserved::PYTHON.contains(name);
    if bare { name.into() } else { symbol(name) }
}

/// `Symbol('name')`, with Python's escapes.
pub(super) fn symbol(name: &str) -> String {
    let mut text = String::from("Symbol('");
    for c in name.chars() {
        match c {
            '\\' | '\'' => text.extend(['\\', c]),
            _ if is_invisible(c) => _ = write!(text, "\\u{:04x}", u32::from(c)),
            _ => text.push(c),
        }
    }
    text + "')"
}

pub(super) fn latex(name: &Name, marks: usize) -> String {
    let mut below = indices(name, |index| match index.bytes().all(|b| b.is_ascii_alphanumeric()) {
        true => index.into(),
        false => latex_text(index),
    });
    let mut letters = name.stem;
    let (front, digits) = letters.split_at(letters.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let front = front.strip_suffix('_').unwrap_or(front);
    if name.form != Form::Other && !front.is_empty() && !digits.is_empty() {
        letters = front;
        below.insert(0, digits.into());
    }
    let mut spelled = match letters.as_bytes() {
        _ if is_greek(letters) => format!("\\{letters}"),
        [letter] if letter.is_ascii_alphabetic() => letters.into(),
        _ => latex_text(letters),
    };
    if !below.is_empty() {
        spelled += &format!("_{{{}}}", below.join(","));
    }
    if marks > 0 { format!("{{{spelled}{}}}", "'".repeat(marks)) } else { spelled }
}

fn latex_text(text: &str) -> String {
    let escaped = |c: char| match c {
        '_' | '#' | '$' | '%' | '&' | '{' | '}' | ' ' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        _ if is_invisible(c) => code(c),
        _ => c.into(),
    };
    let inside = String::from_iter(text.chars().map(escaped));
    // Bare digits or signs would pass for a number or an operator.
    if is_word(text) { format!("\\text{{{inside}}}") } else { format!("\\text{{``{inside}''}}") }
}
