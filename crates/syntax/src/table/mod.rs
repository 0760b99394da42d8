//! Matrices with a row, or a triple, on each line.
//!
//! The text is cut into cells, what surrounds the entries is taken off, and the rest is read as rows or as triples.

mod cell;
mod exchange;
mod grid;
mod labels;
mod triples;

pub(crate) use grid::cells;

use crate::entries::Entries;
use crate::matrix::{self, Frame};
use crate::parser::Parser;
use crate::{Error, Kind, ReadOptions, Syntax, doubts};
use cell::Cells;

/// A matrix, and what its form is called.
pub(crate) struct Table {
    pub(crate) entries: Entries,
    pub(crate) form: &'static str,
}

/// The cells of a table, line by line. No line is empty.
struct Sheet<'a> {
    lines: Vec<Vec<&'a str>>,
    separator: u8,
}

/// The matrix, if the text is a table.
pub(crate) fn read<'a>(parser: &mut Parser<'a>, text: &'a str, options: &ReadOptions) -> Result<Option<Table>, Error> {
    let mut cells = Cells::new(parser, text);
    if exchange::is_matrix_market(text) {
        return exchange::matrix_market(&mut cells).map(|entries| Some(Table { entries, form: "Matrix Market" }));
    } else if options.syntax != Syntax::Table
        && let Some(entries) = exchange::sms(&mut cells)?
    {
        return Ok(Some(Table { entries, form: "SMS" }));
    }
    let forced = matches!(options.syntax, Syntax::Table | Syntax::Triples);
    let Some(mut sheet) = Sheet::cut(text, forced) else { return Ok(None) };
    let size = labels::strip_titles(&cells, &mut sheet.lines)?;
    if !forced && !sheet.is_table(options) {
        return Ok(None);
    }
    sheet.drop_empty_columns(&cells)?;
    let start = cells.offset(sheet.lines[0][0]);
    let table = sheet.read(&mut cells, options.syntax, start).map_err(|error| {
        error.with_hint("a table has one row of the matrix on each line; headings and an index need an empty corner")
    })?;
    match size.filter(|&size| size != table.entries.size) {
        Some(size) => {
            Err(Error::at(start, format!("the title says {size} rows, but the matrix has {}", table.entries.size)))
        }
        None => Ok(Some(table)),
    }
}

impl<'a> Sheet<'a> {
    /// The lines, unless the text is evidently something else.
    fn cut(text: &'a str, forced: bool) -> Option<Self> {
        let lines = grid::lines(text).filter(|line| !grid::is_blank(line));
        let after_titles = lines.clone().take(labels::MAX_TITLES).find(|line| !labels::may_be_title(line));
        let is_source = |line: &str| {
            line.trim_start().starts_with(['[', '{', '<']) || line.contains(['=', ':']) || !grid::is_balanced(line)
        };
        if after_titles.is_some_and(is_source) {
            return None;
        }
        let lines = Vec::from_iter(lines);
        // A title may have other separators than the table, and the last row may have only one cell.
        let separator = match grid::separator(lines.last()?) {
            None => grid::separator(after_titles.unwrap_or(lines[0])),
            Some(b' ') => after_titles.and_then(grid::separator).or(Some(b' ')),
            found => found,
        };
        let separator = separator.or(forced.then_some(b','))?;
        let lines =
            Vec::from_iter(lines.into_iter().map(|line| grid::split(line, separator)).filter(|line| !line.is_empty()));
        (!lines.is_empty()).then_some(Self { lines, separator })
    }

    /// Whether the lines are more like a table than like a formula or a list that is broken anywhere.
    fn is_table(&self, options: &ReadOptions) -> bool {
        let (lines, first) = (&self.lines, &self.lines[0]);
        let square = lines[1..].iter().all(|line| line.len() == lines.len()) && first.len() + 1 >= lines.len();
        let ragged = lines.iter().any(|line| line.len() != first.len());
        let numbered = lines[1..].iter().all(|line| triples::is_numbered(line));
        let has_size = numbered && cell::count(first[0]).is_some();
        let is_statement = first.iter().any(|cell| cell.contains('=') && !cell.starts_with('='))
            || first[0].starts_with(['[', '{', '<']);
        lines.len() > 1
            && (first.len() > 1 || has_size)
            && !is_statement
            && match self.separator {
                b',' => !(ragged && first.len() > lines.len() + 3),
                b' ' => options.expect == Some(Kind::Matrix) || numbered || square,
                _ => true,
            }
    }

    /// Columns that are empty in every line are spacing, unless empty rows cross them as in a matrix of blank zeros.
    fn drop_empty_columns(&mut self, cells: &Cells<'_, 'a>) -> Result<(), Error> {
        let is_empty = |j: &usize| self.lines.iter().all(|line| line.get(*j).is_none_or(|cell| cell.is_empty()));
        let empty = Vec::from_iter((0..self.lines[0].len()).filter(is_empty));
        if let Some((_, &j)) = empty.iter().enumerate().find(|&(k, &j)| k != j) {
            let last = &self.lines[self.lines.len() - 1];
            let body = &cells.text[cells.offset(self.lines[0][0])..cells.offset(last[0])];
            if body
                .split(['\n', '\r'])
                .rev()
                .skip(1)
                .any(|line| grid::is_blank(line) && line.as_bytes().contains(&self.separator))
            {
                return Err(Error::at(
                    cells.offset(self.lines[0][j]),
                    "an empty row and an empty column may be zeros, or spacing",
                )
                .with_hint("write 0 for a zero entry, or remove them"));
            }
        }
        for line in &mut self.lines {
            let mut column = 0..;
            line.retain(|_| column.next().is_some_and(|j| empty.binary_search(&j).is_err()));
        }
        Ok(())
    }

    fn read(mut self, cells: &mut Cells<'_, 'a>, syntax: Syntax, start: usize) -> Result<Table, Error> {
        if syntax != Syntax::Table
            && let Some(entries) = self.read_triples(cells, syntax, start)?
        {
            return Ok(Table { entries, form: "triples" });
        }
        let is_square = self.lines.iter().all(|line| line.len() == self.lines.len()) && !self.lines[0][0].is_empty();
        if !(syntax == Syntax::Table && is_square) {
            let note = labels::strip(cells, &mut self.lines)?;
            cells.parser.scope.notes.extend(note.map(String::from));
        }
        let rows = cells.rows(&self.lines)?;
        if syntax != Syntax::Table {
            let items = rows.iter().flat_map(|row| &row.items);
            doubts::refuse_placeholders(&cells.parser.scope, cells.parser.candidates(), cells.text, items, rows.len())?;
        }
        matrix::from_rows(rows, start).map(|entries| Table { entries, form: "a table" })
    }

    /// The matrix, if the lines are triples.
    fn read_triples(
        &mut self,
        cells: &mut Cells<'_, 'a>,
        syntax: Syntax,
        start: usize,
    ) -> Result<Option<Entries>, Error> {
        let (spaced, chosen) = (self.separator == b' ', syntax == Syntax::Triples);
        let mut frame = Frame { may_end_empty: chosen, ..Frame::default() };
        if triples::strip_headings(cells, &mut self.lines, spaced)? {
            return triples::read(cells, &self.lines, start, frame).map(Some);
        } else if !chosen
            && !self.lines[1..].iter().all(|line| triples::is_numbered(line) && (spaced || line.len() == 3))
        {
            return Ok(None);
        }
        let size = self.lines.len();
        let is_square = self.lines.iter().all(|line| line.len() == size);
        let mut lines = if spaced { triples::join_entries(cells, &self.lines) } else { self.lines.clone() };
        frame.size = triples::strip_size(cells, &mut lines)?;
        if chosen || frame.size.is_some() {
            return triples::read(cells, &lines, start, frame).map(Some);
        }
        let rows = match cells.rows(&lines) {
            Ok(rows) if matrix::are_triples(&rows) => rows,
            _ => return Ok(None),
        };
        if is_square {
            let cause = format!(
                "this may be a {size}x{size} matrix, or {} triples of row, column and entry",
                if size == 3 { "three".into() } else { size.to_string() }
            );
            return Err(Error::at(start, cause).with_hint("use the syntax `table` or the syntax `triples`"));
        }
        matrix::from_triples(rows, start, frame).map(Some)
    }
}
