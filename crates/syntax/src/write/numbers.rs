//! Rational numbers, radicals and calls as each system writes them.

use super::format::Format;
use super::limits;
use num_rational::BigRational;
use num_traits::{One, Signed};
use radicals::Radical;

impl Format {
    pub(super) fn rational(self, q: &BigRational) -> String {
        let [numerator, denominator] = [q.numer(), q.denom()].map(|n| limits::natural(self, n.magnitude()));
        let sign = if q.is_negative() { "-" } else { "" };
        match self {
            _ if q.is_integer() => format!("{sign}{numerator}"),
            Self::Python => format!("Rational({sign}{numerator}, {denominator})"),
            Self::Latex => format!("{sign}\\frac{{{numerator}}}{{{denominator}}}"),
            _ => format!("{sign}{numerator}/{denominator}"),
        }
    }

    pub(super) fn call(self, function: &str, arguments: &str) -> String {
        match self {
            Self::Mathematica => format!("{function}[{arguments}]"),
            Self::Latex => format!("{function}{{\\left({arguments}\\right)}}"),
            _ => format!("{function}({arguments})"),
        }
    }

    /// A power of a radical.
    pub(super) fn radical(self, Radical { radicand, index, .. }: &Radical, exponent: u64) -> String {
        let format = self;
        let (fraction, number) = (BigRational::new(exponent.into(), (*index).into()), format.rational(radicand));
        let base = if radicand.is_negative() || !radicand.is_integer() {
            format.brackets().join(&number)
        } else {
            number.clone()
        };
        match format {
            _ if (*index, exponent) == (2, 1) && radicand.is_negative() && radicand.abs().is_one() => {
                if format == Format::Latex { "\\mathrm{i}".into() } else { "I".into() }
            }
            Format::Latex if exponent == 1 => {
                format!("\\sqrt{}{{{number}}}", if *index == 2 { String::new() } else { format!("[{index}]") })
            }
            Format::Latex => format!("\\left({number}\\right)^{{{fraction}}}"),
            _ if (*index, exponent) == (2, 1) => {
                format.call(if format == Format::Mathematica { "Sqrt" } else { "sqrt" }, &number)
            }
            Format::Python => format!("{base}**{}", format.rational(&fraction)),
            _ => format!("{base}^({fraction})"),
        }
    }
}
