//! What a variable of a polynomial stands for: a name, a radical, or the value of a function.

use num_rational::BigRational;
use radicals::Radical;

/// What is written for one variable of a polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// A variable.
    Name(String),
    /// An algebraic number.
    Radical(Radical),
    /// A function that nothing is known of.
    Function(Function),
    /// A function of an angle.
    Elementary(Elementary, Angle),
}

/// An unknown function of variables, or a derivative of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Function {
    /// The function.
    pub name: String,
    /// Names of variables, or whole numbers.
    pub arguments: Vec<String>,
    /// The arguments that it is differentiated by, as often as it is, in sorted order.
    pub derivatives: Vec<String>,
}

impl Function {
    /// A function of these arguments, differentiated by some of them.
    pub fn new(name: String, arguments: Vec<String>, mut derivatives: Vec<String>) -> Self {
        derivatives.sort();
        Self { name, arguments, derivatives }
    }
}

/// The functions whose identities are applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Elementary {
    Sin,
    Cos,
    Tan,
    Cot,
    Sec,
    Csc,
    Sinh,
    Cosh,
    Tanh,
    Coth,
    Sech,
    Csch,
    Exp,
}

impl Elementary {
    const ALL: [Self; 13] = {
        use Elementary::*;
        [Sin, Cos, Tan, Cot, Sec, Csc, Sinh, Cosh, Tanh, Coth, Sech, Csch, Exp]
    };

    /// Its name in small letters.
    pub fn name(self) -> &'static str {
        ["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "exp"][self as usize]
    }

    /// The function of this name, which may start with a capital.
    pub fn named(name: &str) -> Option<Self> {
        let is_named =
            |function: &Self| function.name().eq_ignore_ascii_case(name) && function.name()[1..] == name[1..];
        Self::ALL.into_iter().find(is_named)
    }
}

/// A rational number times powers of symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Angle {
    /// Positive.
    pub coefficient: BigRational,
    /// No exponent is zero.
    pub powers: Vec<(Symbol, i32)>,
}

impl Angle {
    /// The product of these.
    pub fn new(coefficient: BigRational, powers: Vec<(Symbol, i32)>) -> Self {
        Self { coefficient, powers }
    }
}

impl From<&str> for Symbol {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}
