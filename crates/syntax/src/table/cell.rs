//! One cell of a table, which a spreadsheet may have changed.

use super::grid;
use crate::error::brief;
use crate::item::Item;
use crate::lexer::Region;
use crate::matrix::{self, Row};
use crate::parser::Parser;
use crate::{Error, words};

/// The first letters of months, in several languages.
const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec mrz mai okt dez ene abr ago dic janv févr sept";

/// Reads the cells of one text.
pub(super) struct Cells<'p, 'a> {
    pub(super) parser: &'p mut Parser<'a>,
    pub(super) text: &'a str,
    region: Region,
}

/// Whether a cell has a comma between two digits, outside square brackets and calls.
fn has_decimal_comma(cell: &str) -> bool {
    let parts = grid::cells(cell, b',');
    let is_digit = |at: usize| cell.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    parts[1..].iter().any(|part| part.start > 1 && is_digit(part.start - 2) && is_digit(part.start))
}

/// Whether a cell is like `1,234`, whose mark may group thousands.
fn may_be_grouped(cell: &str, mark: char) -> bool {
    let Some((high, low)) = cell.trim_start_matches('-').split_once(mark) else { return false };
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3 && digits(high) && digits(low)
}

/// What a spreadsheet makes of a fraction such as 1/2.
fn is_date(cell: &str) -> bool {
    if !(5..=11).contains(&cell.len()) {
        return false;
    }
    let parts: Vec<&str> = cell.split(['-', '/', '.', ' ']).filter(|part| !part.is_empty()).collect();
    let is_number = |part: &&str| part.len() <= 4 && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_month = |part: &&str| part.len() > 2 && words::listed(MONTHS, &part.to_lowercase());
    let numbers = parts.iter().copied().filter(is_number).count();
    let one_sign = ['-', '/', '.'].into_iter().any(|sign| cell.matches(sign).count() == 2 && !cell.starts_with(sign));
    match parts[..] {
        [first, _, last] if numbers == 3 => one_sign && (first.len() == 4 || last.len() == 4 || last.len() == 2),
        [_, _] | [_, _, _] => numbers == parts.len() - 1 && parts.iter().any(is_month),
        _ => false,
    }
}

/// Why a cell is not the formula that it reads as, and what to do.
fn fault(cell: &str) -> Option<(&'static str, &'static str)> {
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    Some(match cell {
        _ if grid::is_error(cell) => ("is a spreadsheet's error", "mend the cell, and export again"),
        "n/a" | "N/A" | "n.a." => ("marks a missing value", "if it is a fraction, write it with spaces"),
        _ if cell.starts_with('=') => ("is a spreadsheet's formula", "export the values, or remove the ="),
        _ if is_date(cell) => (
            "looks like a date",
            "a spreadsheet turns fractions into dates: format the cells as text, and enter them again",
        ),
        _ if in_brackets
            .is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))) =>
        {
            ("may be an accountant's negative number", "write it with a minus sign, or without brackets")
        }
        _ => return None,
    })
}

impl<'p, 'a> Cells<'p, 'a> {
    pub(super) fn new(parser: &'p mut Parser<'a>, text: &'a str) -> Self {
        Self { parser, text, region: Region::Cell }
    }

    /// Where a part of the text starts.
    pub(super) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    pub(super) fn refuse(&self, cell: &str, cause: &str) -> Error {
        Error::at(self.offset(cell), format!("`{}` {cause}", brief(cell)))
    }

    /// Decides whether commas within these cells are decimal points.
    pub(super) fn choose_point(&mut self, lines: &[Vec<&'a str>]) -> Result<(), Error> {
        let all = || lines.iter().flatten().copied();
        let commas: Vec<&str> =
            all().filter(|cell| cell.len() > 2 && cell.contains(',') && has_decimal_comma(cell)).collect();
        let Some(first) = commas.first() else { return Ok(()) };
        let hint = "write numbers without separators of thousands, and with one kind of decimal point";
        if commas.iter().all(|cell| may_be_grouped(cell, ',')) {
            return Err(self.refuse(first, "may have a decimal comma or a separator of thousands").with_hint(hint));
        } else if let Some(cell) = all().find(|cell| cell.contains('.')) {
            return Err(self.refuse(cell, "has a point, in a table with decimal commas").with_hint(hint));
        }
        self.region = Region::CellWithDecimalComma;
        Ok(())
    }

    pub(super) fn read(&mut self, cell: &'a str) -> Result<Item, Error> {
        let at = self.offset(cell);
        if cell.is_empty() {
            return Err(Error::at(at, "this entry is empty").with_hint("write 0 for a zero entry"));
        } else if let Some((cause, hint)) = fault(cell) {
            return Err(self.refuse(cell, cause).with_hint(hint));
        }
        self.parser.whole(&self.text[..at + cell.len()], at, self.region)
    }

    pub(super) fn row(&mut self, line: &[&'a str]) -> Result<Row, Error> {
        let mut items = Vec::new();
        for &cell in line {
            if cell == "0" && matrix::is_long(&items) {
                matrix::push_zero(&mut items, self.offset(cell));
            } else {
                items.push(self.read(cell)?);
            }
        }
        Ok(Row { start: line.first().map_or(0, |first| self.offset(first)), items })
    }

    pub(super) fn rows(&mut self, lines: &[Vec<&'a str>]) -> Result<Vec<Row>, Error> {
        self.choose_point(lines)?;
        lines.iter().map(|line| self.row(line)).collect()
    }

    /// The text from one cell to the last of its line, as one cell.
    pub(super) fn rest_of(&self, line: &[&'a str], from: usize) -> &'a str {
        let last = line[line.len() - 1];
        &self.text[self.offset(line[from])..self.offset(last) + last.len()]
    }
}

/// The whole number that a cell is, also as `3.0` or `3e+00`.
pub(super) fn count(cell: &str) -> Option<usize> {
    let number: f64 = Some(cell).filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))?.parse().ok()?;
    (number.fract() == 0.0 && number < 1e15).then_some(number as usize)
}
