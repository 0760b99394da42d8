//! Polynomials and products as each system reads them.

use num_rational::BigRational;
use num_traits::{One, Signed};
use poly::{Int, Sparse};
use rayon::prelude::*;
use std::collections::HashSet;
use std::io::{self, Write};

/// Terms in one parallel task, and tasks that are held at once.
const CHUNK: usize = 1 << 12;
const BATCH: usize = 32;
/// Powers up to this one are spelled in advance.
const TABLE: u32 = 64;

const MAPLE: &str = "I Pi D O gamma Catalan Digits Order Psi Zeta Beta Chi GAMMA infinity true false and by do end fi for from if in mod not od or to";
const MATHEMATICA: &str = "C D E I K N O Pi Gamma Beta Zeta Degree Re Im";
const PYTHON: &str = "and as assert async await break class continue def del elif else except finally for from global if import in is lambda \
     nonlocal not or pass raise return try while with yield None True False Rational Symbol E I N O Q S pi oo beta gamma zeta";
const SINGULAR: &str =
    "and or not mod div if else for while int map ring poly ideal list link det deg dim var par res std lead size";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega";

/// A system's syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Format {
    /// What [`crate::read`] reads back, with the names unchanged.
    #[default]
    Text,
    Maple,
    Mathematica,
    Singular,
    /// With SymPy's `Rational` and `Symbol`.
    Python,
    Latex,
}

/// A name as its stem and its indices.
fn split(name: &str) -> (&str, Vec<&str>) {
    let mut parts = name
        .strip_prefix("Subscript[")
        .unwrap_or(name)
        .split(['[', ']', '(', ')', ',', ' '])
        .filter(|part| !part.is_empty());
    (parts.next().unwrap_or(name), parts.collect())
}

impl Format {
    /// The name in this system; `marks` tell apart names that would otherwise become one.
    fn name(self, name: &str, marks: usize) -> String {
        let (stem, indices) = split(name);
        let marked = |stem: &str, reserved: &str, mark: &str| {
            stem.to_string() + &mark.repeat(marks + usize::from(reserved.split(' ').any(|word| word == stem)))
        };
        let indexed = |stem: String| if indices.is_empty() { stem } else { format!("{stem}[{}]", indices.join(",")) };
        match self {
            Self::Text => name.into(),
            Self::Maple if stem.is_ascii() => indexed(marked(stem, MAPLE, "_")),
            Self::Maple => indexed(format!("`{}`", marked(stem, "", "_"))),
            Self::Mathematica if name.starts_with("Subscript[") && marks == 0 => name.into(),
            Self::Mathematica => match stem
                .split_once('_')
                .filter(|(stem, index)| !stem.is_empty() && index.parse::<u32>().is_ok() && indices.is_empty())
            {
                Some((stem, index)) => format!("Subscript[{}, {index}]", marked(stem, "", "$")),
                None => indexed(marked(&stem.replace('_', "$"), MATHEMATICA, "$")),
            },
            Self::Singular => {
                let ascii: String =
                    stem.chars().map(|c| if c.is_ascii() { c.into() } else { format!("u{:04x}", c as u32) }).collect();
                let index = |index: &&str| {
                    if index.parse::<u32>().is_ok() {
                        format!("({index})")
                    } else {
                        format!("_{}", index.replace('-', "m"))
                    }
                };
                marked(&ascii, SINGULAR, "_") + &indices.iter().map(index).collect::<String>()
            }
            Self::Python
                if name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
                    && marked(name, PYTHON, "_") == name =>
            {
                name.into()
            }
            Self::Python => format!("Symbol('{}')", name.replace('\\', "\\\\").replace('\'', "\\'")),
            Self::Latex => {
                let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
                let digits = Some(&stem[letters.len()..]).filter(|digits| !digits.is_empty());
                let letters = if digits.is_some() { letters.strip_suffix('_').unwrap_or(letters) } else { letters };
                let body = match letters {
                    _ if GREEK.split(' ').any(|word| word == letters) => format!("\\{letters}"),
                    _ if letters.len() == 1 && letters != "_" => letters.into(),
                    _ => format!(
                        "\\text{{{}}}",
                        letters
                            .chars()
                            .map(|c| if "_#$%&{}".contains(c) { format!("\\{c}") } else { c.into() })
                            .collect::<String>()
                    ),
                };
                let below = Vec::from_iter(digits.into_iter().chain(indices)).join(",");
                let name = if below.is_empty() { body } else { format!("{body}_{{{below}}}") };
                if marks > 0 { format!("{{{name}{}}}", "'".repeat(marks)) } else { name }
            }
        }
    }

    fn names(self, names: &[String]) -> Vec<String> {
        let mut taken = HashSet::new();
        let unique = |name: &String| {
            (0..=names.len()).map(|marks| self.name(name, marks)).find(|name| taken.insert(name.clone()))
        };
        names.iter().map(unique).map(Option::unwrap_or_default).collect()
    }

    fn times(self) -> &'static str {
        if self == Self::Latex { " " } else { "*" }
    }

    fn raised(self, exponent: u64) -> String {
        match self {
            _ if exponent == 1 => String::new(),
            Self::Python => format!("**{exponent}"),
            Self::Latex => format!("^{{{exponent}}}"),
            _ => format!("^{exponent}"),
        }
    }
}

fn write_terms(out: &mut dyn Write, f: &Sparse<Int>, names: &[String], format: Format) -> io::Result<()> {
    if f.is_empty() {
        return out.write_all(b"0");
    }
    let power = |v: usize, exponent: u32| format!("{}{}{}", format.times(), names[v], format.raised(exponent.into()));
    let table =
        |slot: &poly::Slot| (1..=slot.degree().min(TABLE)).map(|exponent| power(slot.variable(), exponent)).collect();
    let tables: Vec<Vec<String>> = f.layout().slots().iter().map(table).collect();
    let chunk = |first: usize| {
        let mut text = Vec::with_capacity(f.len().min(CHUNK) * (8 + 4 * tables.len().min(32)));
        for i in first..f.len().min(first + CHUNK) {
            let (monomial, coefficient) = (f.monomial(i), &f.coefficients()[i]);
            text.extend_from_slice(
                [["", "-"], [" + ", " - "]][i.min(1)][usize::from(coefficient.is_negative())].as_bytes(),
            );
            let mut bare = coefficient.bits() == 1 && monomial.iter().any(|&word| word != 0);
            match coefficient.to_i64().map(i64::unsigned_abs) {
                _ if bare => {}
                Some(mut n) => {
                    let start = text.len();
                    while n > 0 {
                        text.push(b'0' + (n % 10) as u8);
                        n /= 10;
                    }
                    text[start..].reverse();
                }
                None => text.extend(coefficient.to_big().magnitude().to_string().bytes()),
            }
            for (slot, table) in f.layout().slots().iter().zip(&tables) {
                let Some(index) = slot.get(monomial).checked_sub(1) else { continue };
                let skip = usize::from(std::mem::take(&mut bare));
                match table.get(index as usize) {
                    Some(power) => text.extend_from_slice(&power.as_bytes()[skip..]),
                    None => text.extend_from_slice(&power(slot.variable(), index + 1).as_bytes()[skip..]),
                }
            }
        }
        text
    };
    if f.len() <= CHUNK {
        return out.write_all(&chunk(0));
    }
    let starts: Vec<usize> = (0..f.len()).step_by(CHUNK).collect();
    // Each batch is written while the next is formatted.
    let mut ready: Vec<Vec<u8>> = Vec::new();
    for batch in starts.chunks(BATCH).chain([&[][..]]) {
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = batch.par_iter().map(|&first| chunk(first)).collect());
            ready.iter().try_for_each(|text| out.write_all(text))
        })?;
        ready = next;
    }
    Ok(())
}

/// Writes a polynomial, on all threads if it is long.
///
/// # Panics
/// If a variable that occurs has no name.
pub fn write_polynomial(out: &mut dyn Write, f: &Sparse<Int>, names: &[String], format: Format) -> io::Result<()> {
    if format == Format::Text {
        write_terms(out, f, names, format)
    } else {
        write_terms(out, f, &format.names(names), format)
    }
}

/// Writes `content` times the powers as one expression. Negative powers make a denominator.
///
/// # Panics
/// If a variable that occurs has no name.
pub fn write_product(
    out: &mut dyn Write,
    content: &BigRational,
    powers: &[(&Sparse<Int>, i64)],
    names: &[String],
    format: Format,
) -> io::Result<()> {
    let (names, magnitude) = (format.names(names), content.abs());
    let (above, below): (Vec<_>, Vec<_>) = powers.iter().partition(|(_, exponent)| *exponent >= 0);
    let side = |out: &mut dyn Write, powers: &[&(&Sparse<Int>, i64)], mut started: bool| {
        for &&(f, exponent) in powers {
            let variable = f.len() == 1 && f.coefficients()[0] == Int::ONE && f.total_degrees().1 == 1;
            let [open, close] = if variable {
                ["", ""]
            } else if format == Format::Latex {
                ["\\left(", "\\right)"]
            } else {
                ["(", ")"]
            };
            write!(out, "{}{open}", if std::mem::replace(&mut started, true) { format.times() } else { "" })?;
            write_terms(out, f, &names, format)?;
            write!(out, "{close}{}", format.raised(exponent.unsigned_abs()))?;
        }
        io::Result::Ok(())
    };
    let fraction = format == Format::Latex && !below.is_empty();
    write!(out, "{}{}", if content.is_negative() { "-" } else { "" }, if fraction { "\\frac{" } else { "" })?;
    let shown = !magnitude.is_one() || above.is_empty();
    match format {
        _ if !shown => {}
        Format::Python if !magnitude.is_integer() => {
            write!(out, "Rational({}, {})", magnitude.numer(), magnitude.denom())?
        }
        Format::Latex if !magnitude.is_integer() => {
            write!(out, "\\frac{{{}}}{{{}}}", magnitude.numer(), magnitude.denom())?
        }
        _ => write!(out, "{magnitude}")?,
    }
    side(out, &above, shown)?;
    let [open, close] = if fraction {
        ["}{", "}"]
    } else if below.len() > 1 {
        ["/(", ")"]
    } else {
        [&"/"[..below.len()], ""]
    };
    out.write_all(open.as_bytes())?;
    side(out, &below, false)?;
    out.write_all(close.as_bytes())
}
