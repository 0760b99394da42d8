//! Matrices with a row, or a triple, on each line.

use crate::lexer::Kind;
use crate::matrix::{self, Entries};
use crate::parser::{Item, Parser};
use crate::{Error, Syntax};
use std::ops::Range;

/// The parts of a line between separators that are in no brackets or quotes.
pub(crate) fn cells(line: &str, separator: u8) -> Vec<Range<usize>> {
    let (mut cells, mut start, mut depth, mut quoted) = (Vec::new(), 0, 0i64, false);
    for (at, byte) in line.bytes().enumerate() {
        quoted ^= byte == b'"';
        depth += i64::from(b"([{<".contains(&byte)) - i64::from(b")]}>".contains(&byte));
        if byte == separator && depth == 0 && !quoted {
            cells.push(std::mem::replace(&mut start, at + 1)..at);
        }
    }
    cells.push(start..line.len());
    cells
}

/// The matrix, if the text is a table.
pub(crate) fn read<'a>(parser: &mut Parser<'a>, text: &'a str) -> Result<Option<Entries>, Error> {
    let forced = matches!(parser.syntax, Syntax::Table | Syntax::Triples);
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let is_blank = |line: &str| line.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c)).is_empty();
    let is_note =
        |line: &str| ["#", "% ", "%%", "//", "sep=", "```"].iter().any(|mark| line.trim_start().starts_with(mark));
    let mut lines = text.split(['\n', '\r']).filter(|line| !is_blank(line) && !is_note(line)).peekable();
    let Some(&first) = lines.peek() else { return Ok(None) };
    // A cell that is empty at the end of a line is a spreadsheet's padding.
    let split = |line: &'a str, separator: u8| {
        let mut parts: Vec<&str> = match separator {
            b' ' => line.trim().splitn(2, ' ').flat_map(|part| part.trim_start().splitn(2, ' ')).collect(),
            _ => cells(line, separator).into_iter().map(|cell| line[cell].trim()).collect(),
        };
        parts.truncate(parts.iter().rposition(|part| !is_blank(part)).map_or(0, |last| last + 1));
        parts
    };
    let numbered = |parts: &[&str]| parts.len() == 3 && parts[..2].iter().all(|part| part.parse::<usize>().is_ok());
    let separator = [b'\t', b';', b','].into_iter().find(|&separator| split(first.trim(), separator).len() > 1);
    let separator = separator.or(numbered(&split(first, b' ')).then_some(b' '));
    if first.trim_start().starts_with(['[', '{', '<'])
        || first.contains(['=', ':'])
        || !forced && (separator.is_none() || lines.clone().nth(1).is_none())
    {
        return Ok(None);
    }
    let mut lines: Vec<Vec<&str>> = lines.map(|line| split(line, separator.unwrap_or(b','))).collect();
    let spacers: Vec<usize> = (0..lines[0].len())
        .filter(|&j| lines.iter().all(|line| line.get(j).is_some_and(|cell| is_blank(cell))))
        .collect();
    lines.iter_mut().for_each(|line| spacers.iter().rev().for_each(|&j| _ = line.remove(j)));
    // Singular ends every row but the last with a comma, and a long list may break anywhere.
    if !forced
        && separator == Some(b',')
        && lines.iter().any(|line| line.len() != lines[0].len())
        && lines[0].len() > lines.len() + 3
    {
        return Ok(None);
    }
    let is_heading =
        |line: &[&str]| line.len() == 3 && ["row", "i"].contains(&&*line[0].trim_matches('"').to_lowercase());
    if lines.len() > 1 && is_heading(&lines[0]) && (lines.len() != 3 || lines[0][0].len() > 1) && numbered(&lines[1]) {
        (parser.syntax, _) = (Syntax::Triples, lines.remove(0));
    }

    let mut cell = |cell: &'a str| -> Result<Item, Error> {
        let cell = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        if cell.trim().is_empty() {
            return Err(Error::at(offset(cell), "this entry is empty")
                .with_hint("write 0 for a zero entry, and leave out headings"));
        }
        parser.seek(&text[..offset(cell) + cell.len()], offset(cell))?;
        let item = parser.value()?;
        if parser.token.kind == Kind::End {
            Ok(item)
        } else {
            Err(parser.unexpected("an operator or the end of the entry"))
        }
    };
    let row = |line: Vec<&'a str>| {
        let mut items = Vec::new();
        for &entry in &line {
            if entry == "0" && matrix::is_long(&items) {
                matrix::push_zero(&mut items, offset(entry))
            } else {
                items.push(cell(entry)?)
            }
        }
        Ok((line.first().map_or(0, |first| offset(first)), items))
    };
    let (rows, start) = (lines.into_iter().map(row).collect::<Result<Vec<_>, Error>>()?, offset(first));
    crate::document::refuse_placeholders(parser, rows.iter().flat_map(|(_, row)| row), rows.len())?;
    match parser.syntax {
        Syntax::Table => matrix::from_rows(rows, start, false),
        Syntax::Triples => matrix::from_triples(rows, start, None),
        _ => matrix::from_rows_or_triples(rows, start),
    }
    .map_err(|error| error.with_hint("a table has one row of the matrix on each line, and no title or headings"))
    .map(Some)
}
