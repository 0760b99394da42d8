//! What is known of an input's names and numbers while it is read.

use crate::Error;
use crate::decimal::{self, Decimal};
use crate::error::brief;
use crate::item::{Item, Node};
use crate::meaning::Meaning;
use crate::names::MAX_VARIABLES;
use crate::sum::Term;
use crate::symbol::{Function, Symbol};
use radicals::Radical;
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
    /// How often it is written.
    pub(crate) uses: usize,
    pub(crate) meaning: Option<Meaning>,
}

impl Variable {
    /// Whether it stands for a definition of the program, and not for one of its variables.
    pub(crate) fn is_auxiliary(&self) -> bool {
        !matches!(self.meaning, None | Some(Meaning::Function(_)))
    }
}

/// The value that a name was given.
pub(crate) struct Defined {
    pub(crate) node: Node,
    pub(crate) start: usize,
    pub(crate) is_used: bool,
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
    /// Whether definitions, operations, radicals and functions are read, or refused.
    pub(crate) reads_programs: bool,
    pub(crate) definitions: HashMap<String, Defined>,
    /// The radicals that declarations of rings have.
    pub(crate) extension: Vec<Radical>,
    /// The variable that was first raised to a power as the base of the natural logarithm, and where.
    pub(crate) euler: Option<(u32, usize)>,
    rationalize: bool,
    decimals_tried: usize,
}

impl Scope {
    pub(crate) fn new(options: &crate::ReadOptions, reads_programs: bool) -> Self {
        let declared = options.variables.iter().flatten().cloned().collect();
        Self { declared, reads_programs, rationalize: options.rationalize, ..Self::default() }
    }

    pub(crate) fn variable(&mut self, name: &str, start: usize) -> Result<Term, Error> {
        if let Some(&place) = self.places.get(name) {
            self.variables[place as usize].uses += 1;
            return Ok(Term::variable(place));
        } else if self.variables.len() == MAX_VARIABLES {
            return Err(Error::at(start, "there are more variables and calls than the limit of 10,000"));
        }
        self.places.insert(name.into(), self.variables.len() as u32);
        self.variables.push(Variable { name: name.into(), start, quoted: false, uses: 1, meaning: None });
        Ok(Term::variable(self.variables.len() as u32 - 1))
    }

    /// A variable that is spelled so that it can be nothing else.
    pub(crate) fn quoted(&mut self, name: &str, start: usize) -> Result<Term, Error> {
        let term = self.variable(name, start)?;
        self.variables[self.places[name] as usize].quoted = true;
        Ok(term)
    }

    /// The variable for a meaning. Those with the same text share one.
    pub(crate) fn auxiliary(&mut self, text: Option<&str>, start: usize, meaning: Meaning) -> Result<Term, Error> {
        // No name that is written can start so.
        let key = text.map_or_else(|| format!("\0\0{}", self.variables.len()), |text| format!("\0{}", text.trim_end()));
        self.with_meaning(&key, start, meaning)
    }

    pub(crate) fn radical(&mut self, radical: Radical, start: usize) -> Result<Term, Error> {
        self.auxiliary(Some(&format!("({})^(1/{})", radical.radicand, radical.index)), start, Meaning::Radical(radical))
    }

    pub(crate) fn function(&mut self, function: Function, start: usize) -> Result<Term, Error> {
        let name = Symbol::Function(function.clone()).to_string();
        if self.places.get(&name).is_some_and(|&place| self.variables[place as usize].meaning.is_none()) {
            return Err(Error::at(start, format!("`{}` is both a name and a function", brief(&name))));
        }
        self.with_meaning(&name, start, Meaning::Function(function))
    }

    fn with_meaning(&mut self, key: &str, start: usize, meaning: Meaning) -> Result<Term, Error> {
        let term = self.quoted(key, start)?;
        self.variables[self.places[key] as usize].meaning.get_or_insert(meaning);
        Ok(term)
    }

    /// Gives a name a value. A sum gets a variable, so that it is worked out only once.
    pub(crate) fn define(&mut self, name: &str, node: Node, start: usize) -> Result<(), Error> {
        if let Some(&place) = self.places.get(name) {
            let (at, name) = (self.variables[place as usize].start, brief(name));
            return Err(Error::at(
                at,
                match at >= start {
                    true => format!("`{name}` is defined by itself"),
                    false => format!("`{name}` is used before it is defined"),
                },
            ));
        }
        let node = match node {
            Node::Scalar(sum)
                if !matches!(&sum[..], [term] if term.is_monomial()) && !sum.iter().all(Term::is_constant) =>
            {
                self.auxiliary(None, start, Meaning::Value(sum))?.into()
            }
            Node::List(_, items)
                if items.iter().any(|row| matches!(&row.node, Node::List(_, row) if row.iter().any(is_nested))) =>
            {
                return Err(Error::at(start, "lists are nested deeper than a matrix's rows"));
            }
            other => other,
        };
        match self.definitions.insert(name.into(), Defined { node, start, is_used: false }) {
            Some(_) => Err(Error::at(start, format!("`{}` is defined twice", brief(name)))),
            None => Ok(()),
        }
    }

    /// The value of a name, if it has been given one.
    pub(crate) fn defined(&mut self, name: &str) -> Option<Node> {
        let defined = if self.definitions.is_empty() { None } else { self.definitions.get_mut(name) }?;
        defined.is_used = true;
        Some(defined.node.clone())
    }

    /// Makes a name stand for a radical, which a ring is declared to have.
    pub(crate) fn adjoin(&mut self, name: &str, radical: Radical, start: usize) -> Result<(), Error> {
        self.extension.push(radical.clone());
        let place = self.variable(name, start)?.to_variable().expect("it is one");
        self.variables[place as usize].meaning = Some(Meaning::Radical(radical));
        Ok(())
    }

    pub(crate) fn name(&self, variable: u32) -> &str {
        &self.variables[variable as usize].name
    }

    /// The value of a number's token.
    pub(crate) fn number(&mut self, number: &str, start: usize) -> Result<Term, Error> {
        if let Some(real) = number.strip_suffix('i') {
            let (mut term, unit) = (self.number(real, start)?, self.radical(Radical::imaginary_unit(), start)?);
            return term.times(unit, 1).map(|()| term).map_err(|cause| Error::at(start, cause));
        }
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

fn is_nested(item: &Item) -> bool {
    matches!(item.node, Node::List(..) | Node::Matrix(_))
}

/// What an item is called.
impl Item {
    /// The name, if the item is one variable or unknown function.
    pub(crate) fn to_name<'a>(&self, scope: &'a Scope) -> Option<&'a str> {
        self.to_variable().filter(|&variable| !scope.variables[variable as usize].is_auxiliary()).map(|v| scope.name(v))
    }

    /// The name, if the item is one variable.
    pub(crate) fn to_plain_name<'a>(&self, scope: &'a Scope) -> Option<&'a str> {
        self.to_variable()
            .filter(|&variable| scope.variables[variable as usize].meaning.is_none())
            .map(|v| scope.name(v))
    }

    /// The item as the word of an option: a name, a string, a whole number, or a name with such indices.
    pub(crate) fn to_word(&self, scope: &Scope) -> Option<String> {
        match &self.node {
            Node::Text(text) => Some(text.clone()),
            Node::Call(name, arguments) if arguments.is_empty() => Some(name.clone()),
            Node::Call(name, arguments) => {
                let words: Option<Vec<String>> = arguments.iter().map(|item| item.to_word(scope)).collect();
                Some(format!("{name}[{}]", words?.join(",")))
            }
            _ => self.to_name(scope).map(String::from).or_else(|| Some(self.to_integer()?.to_string())),
        }
    }
}
