//! The calls that have a value, by every system's name for them.
//!
//! [`find`] is the table of constructors. In a program, [`other`] knows operations and functions too. Any call that
//! is left stays a [`Node::Call`], and is refused by name.

pub(crate) mod functions;
mod matrices;
mod operations;
mod options;
mod scalars;
mod sparse_array;

pub(crate) use matrices::undeclared_ring;
pub(crate) use operations::is_operation;
pub(crate) use scalars::singleton;

use crate::Error;
use crate::dialect::Candidates;
use crate::error::brief;
use crate::item::{Brackets, Item, Node};
use crate::scope::Scope;

/// Mathematica's functions that change only how a value is shown or stored.
pub(crate) const WRAPPERS: &str = "MatrixForm TableForm InputForm FullForm StandardForm TraditionalForm Normal";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Callee {
    Matrix,
    SparseArray,
    Integer,
    Fraction,
    Float,
    /// Makes a value symbolic, and leaves it as it is.
    Sympify,
    /// Takes a value, or a numerator and a denominator, into a ring.
    Conversion,
    /// FORM's and Maxima's `rat`.
    Rat,
    Add,
    Mul,
    Pow,
    List,
    Wrapper,
    Symbol,
    Subscript,
    Poly,
}

/// A call, with its arguments read.
pub(crate) struct Call<'a> {
    pub(crate) name: &'a str,
    pub(crate) arguments: Vec<Item>,
    pub(crate) start: usize,
    pub(crate) candidates: Candidates,
}

/// What a name means before a bracket.
pub(crate) fn find(name: &str, bracket: char) -> Option<Callee> {
    Some(match (name, bracket) {
        ("matrix" | "mutableMatrix", '(' | '{') | ("Matrix" | "matrix", '[') => Callee::Matrix,
        ("Matrix" | "Mat" | "Array" | "array" | "asarray" | "rtable" | "SparseMatrix" | "DomainMatrix", '(')
        | ("MutableMatrix" | "MutableDenseMatrix" | "MutableSparseMatrix", '(')
        | ("ImmutableMatrix" | "ImmutableDenseMatrix" | "ImmutableSparseMatrix", '(') => Callee::Matrix,
        ("SparseArray", '[') => Callee::SparseArray,
        ("Integer" | "int" | "mpz" | "fmpz" | "MPZ" | "BigInt" | "ZZRingElem" | "bigint", '(')
        | ("Int" | "Int64" | "Int128" | "int32" | "int64" | "int_", '(') => Callee::Integer,
        ("Rational", '(' | '[') | ("Fraction" | "mpq" | "fmpq" | "MPQ" | "PythonMPQ" | "QQFieldElem", '(') => {
            Callee::Fraction
        }
        ("Float" | "HFloat" | "SFloat" | "float" | "float64" | "Float64" | "double" | "BigFloat" | "bfloat", '(')
        | ("Decimal" | "mpf" | "RealNumber", '(') => Callee::Float,
        ("S" | "sympify" | "parse_expr" | "sym" | "str2sym" | "big" | "Num" | "number", '(') => Callee::Sympify,
        ("rat", '(') => Callee::Rat,
        ("Add", '(') | ("Plus", '[') => Callee::Add,
        ("Mul", '(') | ("Times", '[') => Callee::Mul,
        ("Pow", '(') | ("Power", '[') => Callee::Pow,
        ("List", '[') => Callee::List,
        ("Symbol", '(' | '[') => Callee::Symbol,
        ("Subscript", '[') => Callee::Subscript,
        ("Poly" | "PurePoly", '(') => Callee::Poly,
        (_, '[') if name.len() > 5 && crate::words::listed(WRAPPERS, name) => Callee::Wrapper,
        _ => return None,
    })
}

/// A call that is no constructor and no indexed variable. `text` is the call as it is written.
pub(crate) fn other(mut call: Call, bracket: char, text: &str, scope: &mut Scope) -> Result<Node, Error> {
    if scope.reads_programs {
        if let Some(node) = operations::apply(&mut call, bracket, text, scope)? {
            return Ok(node);
        } else if let Some(term) = functions::known(&mut call, text, scope)? {
            return Ok(term.into());
        } else if let Some(term) = functions::unknown(&call, bracket, scope)? {
            return Ok(term.into());
        }
    }
    Ok(Node::Call(call.name.into(), call.arguments))
}

impl Callee {
    /// Whether a string among the arguments holds a value, as in `Rational('1/3')`.
    pub(crate) fn reads_strings(self) -> bool {
        matches!(self, Self::Integer | Self::Fraction | Self::Float | Self::Sympify | Self::Conversion)
    }

    pub(crate) fn apply(self, call: Call, scope: &mut Scope) -> Result<Node, Error> {
        match self {
            Self::Matrix => matrices::construct(call, scope).map(Node::Matrix),
            Self::SparseArray => sparse_array::construct(call, scope).map(Node::Matrix),
            Self::Integer => scalars::integer(call),
            Self::Fraction | Self::Conversion => scalars::fraction(call),
            Self::Float => scalars::float(call, scope),
            Self::Sympify => call.without_options("rational evaluate", scope)?.only(),
            Self::Wrapper => call.only(),
            Self::Rat => scalars::rat(call, scope),
            Self::Add => scalars::add(call.without_options("evaluate", scope)?),
            Self::Mul => scalars::mul(call.without_options("evaluate", scope)?),
            Self::Pow => scalars::pow(call.without_options("evaluate", scope)?, scope),
            Self::List => Ok(Node::List(Brackets::Other, call.arguments)),
            Self::Symbol => scalars::symbol(call, scope),
            Self::Subscript => scalars::subscript(call, scope),
            Self::Poly => scalars::poly(call, scope),
        }
    }
}

/// SymPy's assumptions on a symbol that change nothing in a polynomial.
pub(crate) const ASSUMPTIONS: &str =
    "real positive negative nonnegative nonpositive nonzero integer rational complex finite";

impl Call<'_> {
    fn refusal(&self) -> Error {
        Error::at(self.start, format!("`{}` cannot be read with these arguments", brief(self.name)))
    }

    fn unknown_option(&self, option: &str, at: usize) -> Error {
        Error::at(
            at,
            format!("the option `{}` of `{}` is not understood with this value", brief(option), brief(self.name)),
        )
    }

    /// Drops the keyword arguments, all of which must be in the list.
    fn without_options(mut self, harmless: &str, scope: &Scope) -> Result<Self, Error> {
        for item in &self.arguments {
            if let Node::Pair(_, pair) = &item.node {
                let [option, value] = pair.each_ref().map(|side| side.to_word(scope).unwrap_or_default());
                if !crate::words::listed(harmless, &option) && (&*option, &*value) != ("commutative", "True") {
                    return Err(self.unknown_option(&option, item.start));
                }
            }
        }
        self.arguments.retain(|item| !matches!(item.node, Node::Pair(..)));
        Ok(self)
    }

    /// The arguments, which must be so many.
    fn exactly<const N: usize>(self) -> Result<[Item; N], Error> {
        self.arguments.try_into().map_err(|arguments| Self { arguments, ..self }.refusal())
    }

    fn only(self) -> Result<Node, Error> {
        self.exactly().map(|[item]| item.node)
    }
}
