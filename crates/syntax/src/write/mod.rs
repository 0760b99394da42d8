//! Polynomials and products as each system reads them: the names are spelled first, and then the arithmetic.

mod format;
mod limits;
mod name;
mod product;
mod reserved;
mod spelling;
mod sum;
mod systems;

pub use format::Format;

use num_rational::BigRational;
use poly::{Int, Sparse};
use product::Product;
use spelling::{Operators, Spellings};
use std::io::{self, Write};

/// Writes a polynomial, on all threads if it is long.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a variable that occurs has no name.
pub fn write_polynomial(out: &mut dyn Write, f: &Sparse<Int>, names: &[String], format: Format) -> io::Result<()> {
    let names = spell(&[f], false, names, format);
    in_lines(out, format, |out| sum::write(out, f, &names, format))
}

/// Writes `content` times the powers as one expression. Negative powers make a denominator.
///
/// # Errors
/// Those of `out`.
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
    let product = Product::new(content, powers);
    let polynomials = Vec::from_iter(powers.iter().map(|&(f, _)| f));
    let names = spell(&polynomials, product.has_operator(), names, format);
    in_lines(out, format, |out| product.write(out, &names, format))
}

/// The names in these polynomials. `joined` says that an operator stands outside them.
fn spell(polynomials: &[&Sparse<Int>], joined: bool, names: &[String], format: Format) -> Spellings {
    let occurring = polynomials.iter().flat_map(|f| f.layout().slots()).map(poly::Slot::variable).collect();
    let present = joined || polynomials.iter().any(|f| has_operator(f));
    spelling::spell(format, names, &occurring, if present { Operators::Present } else { Operators::Absent })
}

/// Whether some term is more than a number or a signed variable.
fn has_operator(f: &Sparse<Int>) -> bool {
    let is_scaled = |i: usize| f.coefficients()[i].bits() > 1 && f.monomial(i).iter().any(|&word| word != 0);
    let most_linear_terms = f.layout().slots().len() + 1;
    f.len() > most_linear_terms || (0..f.len()).any(is_scaled) || (!f.is_empty() && f.total_degrees().1 > 1)
}

/// Only TeX limits the length of a line.
fn in_lines(
    out: &mut dyn Write,
    format: Format,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if format == Format::Latex { write(&mut limits::TexLines::new(out)) } else { write(out) }
}
