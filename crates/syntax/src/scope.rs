//! What is known of an input's names and numbers while it is read.

use crate::Error;
use crate::decimal::{self, Decimal};
use crate::error::brief;
use crate::names::MAX_VARIABLES;
use crate::sum::Term;
use std::collections::{HashMap, HashSet};

/// After so many long decimals that are no small fractions, the rest are not tried for the sake of a hint.
const DECIMALS_TRIED: usize = 200;

/// A name that was read as a variable. It may turn out to be only the word of an option.
pub(crate) struct Variable {
    pub(crate) name: String,
    /// Where it is first written.
    pub(crate) start: usize,
    /// Whether it is written somewhere in a way that leaves no doubt, such as `Symbol('x2y')`.
    pub(crate) quoted: bool,
}

#[derive(Default)]
pub(crate) struct Scope {
    /// In the order in which they were met, which is how a [`Term`] numbers them.
    pub(crate) variables: Vec<Variable>,
    places: HashMap<String, u32>,
    /// The names that the caller or a declaration makes variables.
    pub(crate) declared: HashSet<String>,
    /// The names of rings that were declared, all of which are supported.
    pub(crate) rings: HashSet<String>,
    /// The coefficient field's parameters, if a Singular ring is declared.
    pub(crate) parameters: Option<HashSet<String>>,
    /// Where a number first touched a letter, as in `3x`.
    pub(crate) touching: Option<usize>,
    /// What the user should be told about the reading.
    pub(crate) notes: Vec<String>,
    rationalize: bool,
    decimals_tried: usize,
}

impl Scope {
    pub(crate) fn new(options: &crate::ReadOptions) -> Self {
        let declared = options.variables.iter().flatten().cloned().collect();
        Self { declared, rationalize: options.rationalize, ..Self::default() }
    }

    pub(crate) fn variable(&mut self, name: &str, start: usize) -> Result<Term, Error> {
        if let Some(&place) = self.places.get(name) {
            return Ok(Term::variable(place));
        } else if self.variables.len() == MAX_VARIABLES {
            return Err(Error::at(start, "there are more variables than the limit of 10,000"));
        }
        self.places.insert(name.into(), self.variables.len() as u32);
        self.variables.push(Variable { name: name.into(), start, quoted: false });
        Ok(Term::variable(self.variables.len() as u32 - 1))
    }

    /// A variable that is spelled so that it can be nothing else.
    pub(crate) fn quoted(&mut self, name: &str, start: usize) -> Result<Term, Error> {
        let term = self.variable(name, start)?;
        self.variables[self.places[name] as usize].quoted = true;
        Ok(term)
    }

    pub(crate) fn name(&self, variable: u32) -> &str {
        &self.variables[variable as usize].name
    }

    /// The value of a number's token.
    pub(crate) fn number(&mut self, number: &str, start: usize) -> Result<Term, Error> {
        let exact = decimal::value(number).map_err(|cause| Error::at(start, cause))?;
        if number.len() <= 10 || !number.contains('.') || (!self.rationalize && self.decimals_tried >= DECIMALS_TRIED) {
            return Ok(exact);
        }
        self.decimals_tried += 1;
        let Some(fraction) = Decimal::new(number).ok().and_then(|decimal| decimal.small_fraction()) else {
            return Ok(exact);
        };
        if self.rationalize {
            let (above, below) = fraction.into_raw();
            let mut term = Term::constant(above.into());
            term.times(Term::constant(below.into()), -1).map_err(|cause| Error::at(start, cause))?;
            return Ok(term);
        }
        self.decimals_tried = DECIMALS_TRIED;
        self.notes.push(format!("{} is read exactly; the option `rationalize` reads it as {fraction}", brief(number)));
        Ok(exact)
    }
}
