//! The checks that need the whole input: names that may not be the variables that they seem.

use crate::dialect::Dialect::*;
use crate::dialect::{Basis, Candidates};
use crate::error::{EXPORT, SHORT_FORM, brief};
use crate::item::{self, Item};
use crate::lexer::Marker;
use crate::meaning::{Call, Meaning};
use crate::scope::{Scope, Variable};
use crate::symbol::Function;
use crate::{Error, ReadOptions, Syntax, ring, words};
use radicals::Radical;
use std::collections::{BTreeMap, HashSet};

/// An input that was read to its end.
pub(crate) struct Reading<'a> {
    pub(crate) text: &'a str,
    pub(crate) options: &'a ReadOptions,
    pub(crate) candidates: Candidates,
    pub(crate) scope: &'a Scope,
    /// The variables that occur in the value.
    pub(crate) variables: Vec<&'a Variable>,
    pub(crate) markers: &'a [Marker],
    /// Whether names were read as Singular's short form.
    pub(crate) short: bool,
    pub(crate) is_matrix: bool,
    /// The name on the left of the `=`.
    pub(crate) assigned: Option<&'a str>,
}

impl Reading<'_> {
    pub(crate) fn check(&self) -> Result<(), Error> {
        if let Some(variable) = self.variables.iter().find(|variable| Some(&*variable.name) == self.assigned) {
            return Err(Error::at(variable.start, format!("`{}` is on both sides of the `=`", brief(&variable.name)))
                .with_hint("write an equation as its left side minus its right"));
        }
        self.check_markers()?;
        self.check_functions()?;
        if self.options.syntax != Syntax::Plain {
            self.check_products()?;
            self.check_calls()?;
            self.check_constants()?;
        }
        Ok(())
    }

    fn functions(&self) -> impl Iterator<Item = (&Variable, &Function)> {
        self.variables.iter().filter_map(|&variable| match &variable.meaning {
            Some(Meaning::Function(function)) => Some((variable, function)),
            _ => None,
        })
    }

    /// What the user may not expect of the variables.
    pub(crate) fn notes(&self) -> Vec<String> {
        let names = Vec::from_iter(self.variables.iter().map(|variable| variable.name.clone()));
        let functions = Vec::from_iter(self.functions().map(|(variable, _)| &*variable.name));
        let listed = (!functions.is_empty())
            .then(|| format!("unknown functions are taken as variables: {}", functions.join(", ")));
        imaginary_units(&names, self.candidates).chain(listed).collect()
    }

    /// `a(b)` is a product if `a` is a variable.
    fn check_functions(&self) -> Result<(), Error> {
        let arguments = self.functions().flat_map(|(_, function)| &function.arguments);
        let names: HashSet<&String> =
            self.variables.iter().map(|variable| &variable.name).chain(arguments).chain(&self.scope.declared).collect();
        self.functions().find(|(_, function)| names.contains(&function.name)).map_or(Ok(()), |(variable, function)| {
            let cause = format!(
                "`{}` may be a product, since `{}` is also a variable",
                brief(&variable.name),
                brief(&function.name)
            );
            Err(Error::at(variable.start, cause).with_hint("write * for a product, or give the function another name"))
        })
    }

    /// The variables that nothing vouches for.
    fn unsure(&self) -> impl Iterator<Item = &Variable> {
        self.variables
            .iter()
            .copied()
            .filter(|variable| !variable.quoted && !self.scope.declared.contains(&variable.name))
    }

    /// `1e-05` is a number unless `e` is a variable.
    fn check_markers(&self) -> Result<(), Error> {
        let is_variable = |marker: &&Marker| {
            let name = marker.letter.to_string();
            self.scope.declared.contains(&name) || self.variables.iter().any(|variable| variable.name == name)
        };
        self.markers.iter().find(is_variable).map_or(Ok(()), |marker| Err(marker.refusal()))
    }

    /// `x2y` with no operator in sight, or `xy` beside `3x`, is more likely a product than a name.
    fn check_products(&self) -> Result<(), Error> {
        if self.short || self.candidates.surely(&[Julia, Latex]) || self.candidates.firmly(&[Mathematica]) {
            return Ok(());
        }
        let no_operators = self.candidates.may_be(Singular) && !self.text.contains(['*', '^']);
        let is_doubtful = |variable: &&Variable| {
            let name = variable.name.as_bytes();
            let mixed = name.windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1].is_ascii_alphabetic());
            name.len() > 1
                && name.iter().all(u8::is_ascii_alphanumeric)
                && (self.scope.touching.is_some() || (no_operators && (mixed || self.candidates.surely(&[Singular]))))
        };
        let Some(variable) = self.unsure().find(is_doubtful) else { return Ok(()) };
        Err(Error::at(variable.start, format!("`{}` may be one variable or a product", brief(&variable.name)))
            .with_hint(&format!("{SHORT_FORM}; if it is one variable, use the syntax `plain`")))
    }

    /// `x(1)` is a variable, but `Mod(1,7)`, `fibonacci(9)` and GAP's `Z(7)` are not.
    fn check_calls(&self) -> Result<(), Error> {
        let mut families: BTreeMap<&str, Family> = BTreeMap::new();
        for variable in self.unsure() {
            let Some(open) = variable.name.find(['(', '[']) else { continue };
            let (stem, indices) = variable.name.split_at(open);
            let family = || Family { stem, first: variable, round: indices.starts_with('('), indices: Vec::new() };
            families.entry(&variable.name[..=open]).or_insert_with(family).indices.push(indices);
        }
        let has_no_calls = self.candidates.is_chosen(&[Singular, Form]);
        let is_call = |family: &&Family| !self.scope.declared.contains(family.stem) && family.is_call(self.candidates);
        let Some(Family { stem, first, .. }) = families.values().find(is_call).filter(|_| !has_no_calls) else {
            return Ok(());
        };
        let cause = match *stem {
            "Z" | "GF" => ring::refusal(&first.name.replace('Z', "GF"), first.start),
            _ => item::unknown_call(stem, first.start),
        };
        let hint = format!("if `{}` is a variable, use the syntax `plain`", brief(&first.name));
        Err(Error::at(first.start, cause.to_string()).with_hint(&hint))
    }

    /// In a plain expression every name is a variable, but `NaN` in a matrix or from a system is a lost value.
    fn check_constants(&self) -> Result<(), Error> {
        let suspect = self.is_matrix || !self.candidates.may_be(Plain);
        let Some(variable) = self.unsure().find(|variable| suspect && words::is_no_number(&variable.name)) else {
            return Ok(());
        };
        Err(Error::at(variable.start, format!("`{}` is not a number", variable.name))
            .with_hint("if it is a variable, use the syntax `plain`"))
    }
}

/// The indexed names that have one stem and one kind of bracket.
struct Family<'a> {
    stem: &'a str,
    first: &'a Variable,
    round: bool,
    /// Each with its brackets.
    indices: Vec<&'a str>,
}

impl Family<'_> {
    /// Whether it has a member with no index above `limit`, as variables do and the arguments of a function seldom.
    fn starts_by(&self, limit: i64) -> bool {
        let is_low = |index: &str| index.parse().map_or(true, |index: i64| index <= limit);
        self.indices.iter().any(|indices| indices.split(['(', ')', '[', ']', ',']).all(is_low))
    }

    fn is_call(&self, candidates: Candidates) -> bool {
        let letters = self.stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let is_word = words::is_word(&letters.replace('_', "")) && letters.split('_').any(words::is_word);
        let capital = self.stem.starts_with(char::is_uppercase);
        let counts = self.indices.len() > 1 && self.starts_by(1);
        let one_index = self.indices.iter().all(|indices| !indices.contains(','));
        match (self.stem, self.round) {
            // GAP's generators of finite fields, and its roots of unity.
            ("Z" | "GF", true) => one_index && !self.starts_by(1),
            ("E", true) => one_index && !self.starts_by(2),
            ("O", true) => one_index && self.indices.len() == 1,
            (_, true) => is_word && (capital || !counts),
            // Mathematica's own functions start with a capital.
            (_, false) => is_word && capital && !counts && candidates.may_be(Mathematica),
        }
    }
}

/// The note for each variable that is the imaginary unit in the system that may have written it.
pub(crate) fn imaginary_units(variables: &[String], candidates: Candidates) -> impl Iterator<Item = String> {
    let is_unit = move |name: &&String| match name.as_str() {
        "I" => true,
        "i" => candidates.surely(&[Matlab, Sage, Latex]),
        "j" => candidates.surely(&[Matlab]),
        "im" => candidates.may_be(Julia),
        "ii" => candidates.surely(&[Macaulay2]),
        "i_" => candidates.may_be(Form),
        _ => false,
    };
    variables.iter().filter(is_unit).map(|name| {
        let spelling = if name == "I" { "" } else { "write `I`, and " };
        format!("`{name}` is taken as a variable, not as the imaginary unit; for that, {spelling}use the option `extension I`")
    })
}

/// Whether `I` is the imaginary unit: by request, or since Maple or Mathematica wrote it and did not declare it.
pub(crate) fn is_unit(text: &str, options: &ReadOptions, candidates: Candidates, is_declared: bool) -> bool {
    // Only Maple has `:=` together with a colon at the end, or with a `Matrix` over no ring.
    let is_maples = || {
        candidates.may_be(Maple) && text.contains(":=") && (text.trim_end().ends_with(':') || text.contains("Matrix("))
    };
    let is_chosen_otherwise = options.syntax == Syntax::Plain;
    options.extension.contains(&Radical::imaginary_unit())
        || (!is_declared && !is_chosen_otherwise && (candidates.surely(&[Maple, Mathematica]) || is_maples()))
}

/// A lone name that is written nowhere else, as an argument, is more likely a missing definition than a polynomial.
pub(crate) fn refuse_undefined(scope: &Scope, call: &Call) -> Result<(), Error> {
    let lone = |variable: u32| {
        Some(&scope.variables[variable as usize])
            .filter(|v| v.uses == 1 && v.meaning.is_none() && !scope.declared.contains(&v.name))
    };
    let arguments = Vec::from_iter(
        call.sums.iter().map(|sum| if let [term] = &sum[..] { lone(term.to_variable()?) } else { None }),
    );
    let nothing_is_known =
        arguments.iter().all(Option::is_some) && call.variables.first().is_some_and(|&x| lone(x).is_some());
    match arguments.into_iter().flatten().next().filter(|_| nothing_is_known || !scope.definitions.is_empty()) {
        Some(Variable { name, start, .. }) => Err(Error::at(*start, format!("`{}` is not defined", brief(name)))
            .with_hint("if it is a variable, give the list of variables")),
        None => Ok(()),
    }
}

/// Singular prints `m[2,3]` in place of an entry that is too wide.
pub(crate) fn refuse_placeholders<'a>(
    scope: &Scope,
    candidates: Candidates,
    text: &str,
    items: impl Iterator<Item = &'a Item>,
    size: usize,
) -> Result<(), Error> {
    let chosen_otherwise = candidates.basis == Basis::Chosen && !candidates.may_be(Singular);
    if chosen_otherwise || !text.contains('[') || ![",\n", ", \n", ",\r"].iter().any(|ending| text.contains(ending)) {
        return Ok(());
    }
    let is_placeholder = |(k, item): &(usize, &Item)| {
        item.to_name(scope)
            .is_some_and(|name| name.ends_with(&format!("[{},{}]", k / size.max(1) + 1, k % size.max(1) + 1)))
    };
    let (placeholders, others): (Vec<_>, Vec<_>) = items.enumerate().partition(is_placeholder);
    match placeholders.first().filter(|_| !others.is_empty()) {
        Some((_, item)) => {
            Err(Error::at(item.start, "this looks like Singular's placeholder for a wide entry").with_hint(EXPORT))
        }
        None => Ok(()),
    }
}
