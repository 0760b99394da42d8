//! A content and powers of polynomials, as one fraction.

use super::base::Base;
use super::format::Format;
use super::limits::Groups;
use super::spelling::{Spelling, Spellings};
use super::sum;
use num_rational::BigRational;
use num_traits::{One, Signed};
use std::io::{self, Write};

/// The largest exponent that the reader takes as it is written.
const LARGEST_EXPONENT: u64 = i32::MAX as u64;

struct Power<'a> {
    base: Base<'a>,
    exponent: u64,
}

pub(super) struct Product<'a> {
    content: BigRational,
    above: Vec<Power<'a>>,
    below: Vec<Power<'a>>,
}

impl<'a> Product<'a> {
    pub(super) fn new(content: &BigRational, powers: &[(Base<'a>, i64)]) -> Self {
        let side = |below: bool| {
            let on_side = powers.iter().filter(|(_, exponent)| (*exponent < 0) == below);
            on_side.map(|&(base, exponent)| Power { base, exponent: exponent.unsigned_abs() }).collect()
        };
        Self { content: content.clone(), above: side(false), below: side(true) }
    }

    fn shows_content(&self) -> bool {
        !self.content.abs().is_one() || self.above.is_empty()
    }

    /// Whether there is a `*` or a `^` outside the polynomials.
    pub(super) fn has_operator(&self) -> bool {
        self.above.len() + usize::from(self.shows_content()) > 1
            || self.below.len() > 1
            || self.above.iter().chain(&self.below).any(|power| power.exponent != 1)
    }

    /// The variable that the text starts with, if it starts with one.
    pub(super) fn leader(&self) -> Option<usize> {
        self.above.first().filter(|_| self.content.is_one())?.base.as_variable()
    }

    pub(super) fn write(&self, out: &mut dyn Write, names: &Spellings, format: Format) -> io::Result<()> {
        let [start, bar, end] = match self.below.len() {
            0 => ["", "", ""],
            _ if format == Format::Latex => ["\\frac{", "}{", "}"],
            1 => ["", "/", ""],
            _ => ["", "/(", ")"],
        };
        write!(out, "{}{start}", if self.content.is_negative() { "-" } else { "" })?;
        if self.shows_content() {
            let times = if self.above.is_empty() { "" } else { format.times() };
            write!(out, "{}{times}", format.rational(&self.content.abs()))?;
        }
        write_chain(out, &self.above, names, format)?;
        out.write_all(bar.as_bytes())?;
        write_chain(out, &self.below, names, format)?;
        out.write_all(end.as_bytes())
    }
}

fn write_chain(out: &mut dyn Write, powers: &[Power], names: &Spellings, format: Format) -> io::Result<()> {
    let groups = Groups::of_product(format, powers.len());
    for (index, power) in powers.iter().enumerate() {
        let (opening, closing) = groups.map_or((0, 0), |groups| (groups.opening(index), groups.closing(index)));
        write!(out, "{}{}", if index > 0 { format.times() } else { "" }, "(".repeat(opening))?;
        write_power(out, power, names, format)?;
        out.write_all(")".repeat(closing).as_bytes())?;
    }
    Ok(())
}

fn write_power(out: &mut dyn Write, power: &Power, names: &Spellings, format: Format) -> io::Result<()> {
    let &Power { base, exponent } = power;
    if format == Format::Text && exponent > LARGEST_EXPONENT {
        // f^(q*m + r) is ((f^q + 0)^m*f^r). The zero keeps the reader from multiplying the exponents.
        out.write_all(b"((")?;
        write_power(out, &Power { base, exponent: exponent / LARGEST_EXPONENT }, names, format)?;
        write!(out, " + 0)^{LARGEST_EXPONENT}")?;
        if let rest @ 1.. = exponent % LARGEST_EXPONENT {
            out.write_all(b"*")?;
            write_power(out, &Power { base, exponent: rest }, names, format)?;
        }
        return out.write_all(b")");
    }
    let [open, close] = if base.as_variable().is_some_and(|v| exponent == 1 || matches!(names[&v], Spelling::Plain(_)))
    {
        ["", ""]
    } else {
        format.brackets()
    };
    out.write_all(open.as_bytes())?;
    sum::write(out, base, names, format)?;
    write!(out, "{close}{}", format.raised(exponent))
}
