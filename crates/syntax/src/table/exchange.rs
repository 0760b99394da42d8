//! The exchange formats of sparse linear algebra: Matrix Market and SMS.

use super::cell::{Cells, count};
use super::{grid, triples};
use crate::entries::{Entries, Mirror, not_square};
use crate::matrix::{self, Frame, Row};
use crate::sum::Term;
use crate::{Error, item::Item};

/// What the first line of a Matrix Market file says.
struct Banner {
    /// Whether entries come with their places, and not column by column.
    coordinate: bool,
    /// Whether there are only places, whose entries are 1.
    pattern: bool,
    mirror: Option<Mirror>,
}

pub(super) fn is_matrix_market(text: &str) -> bool {
    let start = text.trim_start();
    start.starts_with('%')
        && start
            .trim_start_matches('%')
            .trim_start()
            .get(..12)
            .is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

impl Banner {
    fn read(cells: &Cells, line: &str) -> Result<Self, Error> {
        let words: Vec<&str> = line.trim_start_matches('%').split_whitespace().skip(1).collect();
        let [object, format, field, symmetry] = words[..] else {
            return Err(cells.refuse(line, "needs an object, a format, a field and a symmetry"));
        };
        let among = |word: &str, known: &str| {
            let place = known.split(' ').position(|known| known.eq_ignore_ascii_case(word));
            place.ok_or_else(|| cells.refuse(word, "is not supported in a Matrix Market file"))
        };
        among(object, "matrix")?;
        let symmetric = Some(Mirror::Symmetric);
        Ok(Self {
            coordinate: among(format, "coordinate array")? == 0,
            pattern: among(field, "pattern integer real double rational")? == 0,
            mirror: [None, symmetric, symmetric, Some(Mirror::Antisymmetric)]
                [among(symmetry, "general symmetric hermitian skew-symmetric")?],
        })
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// The size that a line gives in its first two words.
fn size(cells: &Cells, line: &[&str]) -> Result<usize, Error> {
    match (count(line[0]), line.get(1).and_then(|word| count(word))) {
        (Some(rows), Some(columns)) if rows == columns => Ok(rows),
        (Some(rows), Some(columns)) => Err(not_square(cells.offset(line[0]), rows, columns)),
        _ => Err(cells.refuse(line[0], "should start the numbers of rows and columns")),
    }
}

pub(super) fn matrix_market(cells: &mut Cells) -> Result<Entries, Error> {
    let mut lines = cells.text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let banner = Banner::read(cells, lines.next().unwrap_or(cells.text))?;
    let mut lines = lines.filter(|line| !line.starts_with('%')).map(words);
    let header = lines.next().ok_or_else(|| Error::new("the Matrix Market file has no line with its size"))?;
    let (size, start, lines) = (size(cells, &header)?, cells.offset(header[0]), Vec::from_iter(lines));
    let mut entries = Entries::new(size, start)?;
    // In an array, a symmetry leaves out the upper triangle, and antisymmetry the diagonal too.
    let first_row = |j: usize| banner.mirror.map_or(0, |mirror| j + usize::from(mirror == Mirror::Antisymmetric));
    let (declared, found) = match (banner.coordinate, &header[2..]) {
        (true, [len]) => (count(len), lines.len()),
        (false, []) => (Some((0..size).map(|j| size - first_row(j)).sum()), lines.iter().map(Vec::len).sum()),
        _ => (None, 0),
    };
    let declared =
        declared.ok_or_else(|| Error::at(start, "this line does not have the numbers that the format needs"))?;
    if declared != found {
        return Err(Error::at(start, format!("the file declares {declared} entries, but has {found}")));
    }
    if banner.coordinate {
        let triple = |line: &Vec<_>| {
            let mut row = cells.row(line)?;
            row.items.extend(banner.pattern.then(|| Item { node: Term::constant(1.into()).into(), start: row.start }));
            Ok(row)
        };
        let rows = lines.iter().map(triple).collect::<Result<Vec<Row>, Error>>()?;
        entries = matrix::from_triples(rows, start, Frame { size: Some(size), first: Some(1), may_end_empty: true })?;
    } else {
        let places = (0..size).flat_map(|j| (first_row(j)..size).map(move |i| (i, j)));
        for ((i, j), cell) in places.zip(lines.into_iter().flatten()) {
            entries.set(i, j, cells.read(cell)?.into_sum()?);
        }
    }
    banner.mirror.map_or(Ok(()), |mirror| entries.mirror(mirror, start)).map(|()| entries)
}

/// The matrix, if the text is in SMS form: a size with a letter, triples, and `0 0 0`.
pub(super) fn sms(cells: &mut Cells) -> Result<Option<Entries>, Error> {
    let lines = grid::lines(cells.text).filter(|line| !grid::is_blank(line));
    let header = Vec::from_iter(lines.clone().next().unwrap_or_default().split_whitespace().take(4));
    if header.len() != 3 || !triples::is_numbered(&header) {
        return Ok(None);
    }
    let mut lines = Vec::from_iter(lines.skip(1).map(words));
    let (start, typed) = (cells.offset(header[0]), matches!(header[2], "M" | "I" | "R" | "P" | "Q"));
    let ended = lines.last().is_some_and(|line| line[..] == ["0", "0", "0"]);
    // The first line of a plain list is seldom the last entry of the matrix.
    let within = |line: &Vec<&str>| {
        triples::is_numbered(line) && (0..2).all(|k| (Some(1)..=count(header[k])).contains(&count(line[k])))
    };
    let bounds_all = lines.len() > usize::from(ended) && lines[..lines.len() - usize::from(ended)].iter().all(within);
    if header[2] == "M" && bounds_all && !ended {
        return Err(Error::at(start, "this SMS file does not end with 0 0 0, and may be cut short"));
    } else if !ended || !(typed || (bounds_all && lines.len() != 2)) {
        return Ok(None);
    }
    lines.pop();
    let frame = Frame { size: Some(size(cells, &header)?), first: Some(1), may_end_empty: true };
    if !typed && count(header[2]) != Some(lines.len()) {
        return Err(cells.refuse(header[2], "is neither a type of SMS nor the number of entries"));
    }
    let lines = triples::join_entries(cells, &lines);
    triples::read(cells, &lines, start, frame).map(Some)
}
