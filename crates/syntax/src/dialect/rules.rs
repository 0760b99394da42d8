//! The spellings on which systems differ, and what each system means by them.

use super::Dialect::{self, *};
use super::Rule;

/// Declares a rule: each meaning, with its description and the dialects that have it.
macro_rules! rule {
    ($name:ident, $spelling:literal, $($meaning:ident $text:literal: $dialects:pat),+ $(,)?) => {
        #[doc = $spelling]
        #[derive(Clone, Copy, PartialEq)]
        pub(crate) enum $name {
            $(#[doc = $text] $meaning),+
        }

        impl Rule for $name {
            const SPELLING: &'static str = $spelling;

            fn of(dialect: Dialect) -> Option<Self> {
                match dialect {
                    $($dialects => Some(Self::$meaning),)+
                    _ => None,
                }
            }

            fn meaning(self) -> &'static str {
                match self {
                    $(Self::$meaning => $text),+
                }
            }
        }
    };
}

rule!(PowerChain, "`a^b^c` without brackets",
    Right "`a^(b^c)`": Plain | Mathematica | Python | Sage | Magma | Julia | Pari | Maxima,
    Left "`(a^b)^c`": Matlab | Singular | Macaulay2,
);

rule!(Coefficient, "`1/2x` or `1/2(x)`",
    Loose "`(1/2)*x`": Plain | Maple | Mathematica | Singular,
    Tight "`1/(2*x)`": Julia,
);

rule!(Slashes, "`//`",
    Postfix "the application of a function": Mathematica,
    Quotient "a division that drops the remainder": Python | Sage | Macaulay2,
    Comment "a comment": Magma | Singular,
    Fraction "a division": Julia,
);

rule!(Percent, "`%`",
    Remainder "a remainder": Python | Sage | Julia | Pari | Macaulay2 | Singular,
    Comment "a comment": Matlab,
);

rule!(Dashes, "`--`",
    Signs "two signs": Plain | Python | Sage | Magma | Matlab | Maxima | Form | Gap,
    Comment "a comment": Macaulay2,
);

rule!(LetterI, "a number with `i`",
    Product "a product": Plain | Maple | Mathematica | Julia | Singular,
    Imaginary "imaginary": Matlab,
);

rule!(LetterJ, "a number with `j`",
    Product "a product": Plain | Maple | Mathematica | Julia | Singular,
    Imaginary "imaginary": Python | Sage | Matlab,
);

rule!(CapitalS, "`S(1)`",
    Variable "a variable": Plain | Maple | Mathematica | Matlab | Maxima | Form | Singular,
    Number "a number": Python,
);

rule!(FloatCall, "`Float(m, k)`",
    Scaled "`m*10^k`": Maple,
    Precision "`m` to `k` digits": Python,
);

rule!(RatCall, "`rat(a, x)`",
    First "`a`": Maxima,
    Fraction "`a/x`": Form,
);
