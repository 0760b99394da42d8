//! Lists of row, column and entry, one on each line, with their headings and size lines.

use super::cell::{Cells, count};
use crate::Error;
use crate::entries::{Entries, not_square};
use crate::matrix::{self, Frame};
use crate::words::listed;

const ROWS: &str = "row rows i r rowindex rowidx rowid";
const COLUMNS: &str = "column columns col cols j c columnindex colindex colidx colid";
const ENTRIES: &str =
    "entry entries value values val v x data coefficient coeff expr expression polynomial poly element";
/// Further columns that cannot be part of an entry.
const REMARKS: &str = "remark remarks note notes comment comments description source label id index unnamed0";

type Line<'a> = Vec<&'a str>;

fn key(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Where a line of headings has the row and the column.
fn headed(line: &[&str]) -> Option<[usize; 2]> {
    let find = |names: &str| line.iter().position(|heading| heading.len() < 20 && listed(names, &key(heading)));
    let row = find(ROWS).filter(|_| (3..=8).contains(&line.len()))?;
    let by_place = row == 0
        && line.len() == 3
        && matches!(&*key(line[0]), "row" | "i")
        && line[1].starts_with(char::is_alphabetic);
    Some([row, find(COLUMNS).or(by_place.then_some(1))?])
}

/// If the lines start with the headings of triples, takes those off and leaves three cells in their order.
pub(super) fn strip_headings<'a>(
    cells: &Cells<'_, 'a>,
    lines: &mut Vec<Line<'a>>,
    spaced: bool,
) -> Result<bool, Error> {
    let Some([row, column]) = headed(&lines[0]) else { return Ok(false) };
    let is_place = |line: &Line| [row, column].iter().all(|&k| line.get(k).is_some_and(|cell| count(cell).is_some()));
    let spelled_out = lines[0][row].len() > 1 && lines[0][column].len() > 1;
    // `i, j, x` may be the first row of a square table.
    if !spelled_out && (lines.len() == lines[0].len() || !lines.get(1).is_some_and(is_place)) {
        return Ok(false);
    }
    let headings = lines.remove(0);
    let others = Vec::from_iter((0..headings.len()).filter(|k| ![row, column].contains(k)));
    let is_remark = |k: &usize| headings[*k].is_empty() || listed(REMARKS, &key(headings[*k]));
    let entry = others.iter().find(|&&k| listed(ENTRIES, &key(headings[k]))).or(others.iter().find(|k| !is_remark(k)));
    let entry = *entry.unwrap_or(&others[0]);
    if let Some(&k) = others.iter().find(|k| **k != entry && !is_remark(k)) {
        return Err(cells
            .refuse(headings[k], "heads a column that is not the row, the column or the entry")
            .with_hint("remove that column"));
    }
    // Dashes stand for the units of the columns.
    if lines.first().is_some_and(|line| line.iter().all(|cell| matches!(*cell, "" | "-"))) {
        lines.remove(0);
    }
    for line in lines.iter_mut() {
        if spaced && entry + 1 == headings.len() && line.len() > entry {
            line[entry] = cells.rest_of(line, entry);
        } else if line.len() > headings.len() {
            return Err(cells.refuse(line[headings.len()], "is in a column with no heading"));
        }
        let last = line[line.len() - 1];
        *line = [row, column, entry].iter().map(|&k| line.get(k).copied().unwrap_or(&last[last.len()..])).collect();
    }
    Ok(true)
}

/// Whether a line starts with two whole numbers, and has more.
pub(super) fn is_numbered(line: &[&str]) -> bool {
    line.len() > 2 && line[..2].iter().all(|cell| count(cell).is_some())
}

/// In lines that spaces cut, makes all that follows the two indices one entry.
pub(super) fn join_entries<'a>(cells: &Cells<'_, 'a>, lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let join =
        |line: &Line<'a>| if line.len() > 3 { vec![line[0], line[1], cells.rest_of(line, 2)] } else { line.clone() };
    lines.iter().map(join).collect()
}

/// Takes off a first line that gives the size, as `3`, `3 3`, or `3 3 7` with the number of entries.
pub(super) fn strip_size<'a>(cells: &Cells<'_, 'a>, lines: &mut Vec<Line<'a>>) -> Result<Option<usize>, Error> {
    let (first, others) = (&lines[0], &lines[1..]);
    let Some(numbers) = first.iter().map(|cell| count(cell)).collect::<Option<Vec<usize>>>() else { return Ok(None) };
    if others.is_empty() || !others.iter().all(|line| line.len() == 3 && is_numbered(line)) {
        return Ok(None);
    }
    let (at, places) = (cells.offset(first[0]), || {
        others.iter().map(|line| [count(line[0]), count(line[1])].map(Option::unwrap_or_default))
    });
    let (rows, columns) = match numbers[..] {
        [size] => (size, size),
        [rows, columns] => (rows, columns),
        [rows, columns, len]
            if len == others.len() && places().all(|[i, j]| i <= rows && j <= columns) && rows + columns > 2 =>
        {
            let from_zero = places().any(|place| place.contains(&0));
            let is_size = places().any(|place| place == [rows, columns])
                || (from_zero && places().all(|[i, j]| i < rows && j < columns));
            if lines.len() == 3 {
                return Ok(None);
            } else if !is_size {
                return Err(Error::at(at, "this line may give the size and the number of entries, or be an entry")
                    .with_hint("if it is the size, remove its third number; if it is an entry, move it further down"));
            }
            (rows, columns)
        }
        _ => return Ok(None),
    };
    lines.remove(0);
    if rows == columns { Ok(Some(rows)) } else { Err(not_square(at, rows, columns)) }
}

pub(super) fn read<'a>(
    cells: &mut Cells<'_, 'a>,
    lines: &[Line<'a>],
    start: usize,
    frame: Frame,
) -> Result<Entries, Error> {
    matrix::from_triples(cells.rows(lines)?, start, frame)
}
