//! The formats, and how each spells arithmetic.

/// A system's syntax.
///
/// Distinct names are distinct variables in every format, and no name is ever read as anything but a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// What [`crate::read`] reads back with the same names. A name that it would take for something else is
    /// written `Symbol('a-b')`.
    #[default]
    Text,
    /// Maple's, where `I` is `I_`.
    Maple,
    /// Mathematica's, where `E` is `E$` and `x_1` is `Subscript[x, 1]`.
    Mathematica,
    /// Singular's long form, where `rank` is `rank_` and `x[1]` is `x(1)`.
    Singular,
    /// With SymPy's `Rational` and `Symbol`. Long sums, products and integers are cut into bracketed parts, to stay
    /// within Python's limits on depth and on digits.
    Python,
    /// For math mode, with `\text`. Very long lines are broken, to fit TeX's buffer.
    Latex,
    /// The inside of a JSON string, for a reader that is also given the list of variables. It is [`Format::Text`],
    /// but whatever has the form of a name, such as `x2y`, is always written as it is.
    Json,
}

impl Format {
    /// What stands between two factors: always one byte.
    pub(super) fn times(self) -> &'static str {
        if self == Self::Latex { " " } else { "*" }
    }

    /// What follows a base.
    pub(super) fn raised(self, exponent: u64) -> String {
        match self {
            _ if exponent == 1 => String::new(),
            Self::Python => format!("**{exponent}"),
            Self::Latex => format!("^{{{exponent}}}"),
            _ => format!("^{exponent}"),
        }
    }

    /// What stands around a sum that is a factor.
    pub(super) fn brackets(self) -> [&'static str; 2] {
        if self == Self::Latex { ["\\left(", "\\right)"] } else { ["(", ")"] }
    }
}
