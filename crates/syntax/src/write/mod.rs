//! Polynomials and products as each system reads them: the names are spelled first, and then the arithmetic.

mod base;
mod format;
mod limits;
mod name;
mod numbers;
mod product;
mod reserved;
mod spelling;
mod sum;
mod symbols;
mod systems;
mod trial;

pub use base::{Base, Runs, Spell};
pub use format::Format;

use crate::symbol::Symbol;
use num_rational::BigRational;
use poly::{Int, Sparse};
use product::Product;
use std::collections::BTreeSet;
use std::io::{self, Write};
use trial::Setting;

/// Writes a polynomial, on all threads if it is long.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a variable that occurs has no name.
pub fn write_polynomial(out: &mut dyn Write, f: &Sparse<Int>, names: &[String], format: Format) -> io::Result<()> {
    write_polynomial_in(out, f, &as_symbols(names), format)
}

fn as_symbols(names: &[String]) -> Vec<Symbol> {
    names.iter().cloned().map(Symbol::Name).collect()
}

fn name_of(symbol: &Symbol) -> Option<&str> {
    if let Symbol::Name(name) = symbol { Some(name) } else { None }
}

/// [`write_polynomial`], with variables that may stand for radicals and functions.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a variable that occurs has no symbol.
pub fn write_polynomial_in(out: &mut dyn Write, f: &Sparse<Int>, symbols: &[Symbol], format: Format) -> io::Result<()> {
    write_base(out, Base::Whole(f), symbols, format)
}

/// [`write_polynomial_in`], for a polynomial that may come in runs.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a variable that occurs has no symbol.
pub fn write_base(out: &mut dyn Write, f: Base, symbols: &[Symbol], format: Format) -> io::Result<()> {
    let occurring = BTreeSet::from_iter(f.variables());
    let setting =
        Setting { has_operator: f.has_operator(), leader: occurring.first().and_then(|&v| name_of(&symbols[v])) };
    let names = symbols::spell(format, symbols, &occurring, setting);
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
    write_product_in(out, content, powers, &as_symbols(names), format)
}

/// [`write_product`], with variables that may stand for radicals and functions.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a variable that occurs has no symbol.
pub fn write_product_in(
    out: &mut dyn Write,
    content: &BigRational,
    powers: &[(&Sparse<Int>, i64)],
    symbols: &[Symbol],
    format: Format,
) -> io::Result<()> {
    write_powers(out, content, &Vec::from_iter(powers.iter().map(|&(f, e)| (Base::Whole(f), e))), symbols, format)
}

/// [`write_product_in`], for polynomials that may come in runs.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// If a variable that occurs has no symbol.
pub fn write_powers(
    out: &mut dyn Write,
    content: &BigRational,
    powers: &[(Base, i64)],
    symbols: &[Symbol],
    format: Format,
) -> io::Result<()> {
    let product = Product::new(content, powers);
    let setting = Setting {
        has_operator: product.has_operator() || powers.iter().any(|(f, _)| f.has_operator()),
        leader: product.leader().and_then(|v| name_of(&symbols[v])),
    };
    let names = symbols::spell(format, symbols, &powers.iter().flat_map(|(f, _)| f.variables()).collect(), setting);
    in_lines(out, format, |out| product.write(out, &names, format))
}

/// Only TeX limits the length of a line.
fn in_lines(
    out: &mut dyn Write,
    format: Format,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if format == Format::Latex { write(&mut limits::TexLines::new(out)) } else { write(out) }
}
