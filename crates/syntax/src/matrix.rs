//! From rows, flat lists and triples to the entries of a square matrix.

use crate::Error;
use crate::entries::{Entries, not_square};
use crate::error::EXPORT;
use crate::item::{self, Brackets, Item, Link, Node};
use std::collections::BTreeSet;

/// A row of a matrix, or a triple.
pub(crate) struct Row {
    pub(crate) start: usize,
    pub(crate) items: Vec<Item>,
}

/// Whether a row is too long for a triple or a list of indices, and may hold [`Node::Zeros`].
pub(crate) fn is_long(row: &[Item]) -> bool {
    row.len() > 8 && matches!(row[0].node, Node::Scalar(_))
}

pub(crate) fn push_zero(row: &mut Vec<Item>, start: usize) {
    match row.last_mut() {
        Some(Item { node: Node::Zeros(count), .. }) => *count += 1,
        _ => row.push(Item { node: Node::Zeros(1), start }),
    }
}

/// Undoes [`push_zero`].
pub(crate) fn with_zeros(items: Vec<Item>) -> Vec<Item> {
    let mut all = Vec::new();
    for item in items {
        let zero = |_| Item { node: crate::sum::Term::constant(poly::Int::ZERO).into(), start: item.start };
        match item.node {
            Node::Zeros(count) => all.extend((0..count).map(zero)),
            _ => all.push(item),
        }
    }
    all
}

fn span(item: &Item) -> usize {
    if let Node::Zeros(count) = item.node { count } else { 1 }
}

pub(crate) fn length(row: &[Item]) -> usize {
    row.iter().map(span).sum()
}

/// The entries that are written out, with their places.
fn placed(row: Vec<Item>) -> impl Iterator<Item = (usize, Item)> {
    let numbered = row.into_iter().scan(0, |next, item| Some((std::mem::replace(next, *next + span(&item)), item)));
    numbered.filter(|(_, item)| !matches!(item.node, Node::Zeros(_)))
}

/// Each item as a row. `(i, j) = entry` is a triple.
pub(crate) fn rows_of(items: Vec<Item>) -> Result<Vec<Row>, Error> {
    let row = |Item { node, start }| match node {
        Node::List(_, items) => Ok(Row { start, items }),
        Node::Pair(_, pair) => match *pair {
            [Item { node: Node::List(_, place), .. }, entry] => {
                Ok(Row { start, items: place.into_iter().chain([entry]).collect() })
            }
            [Item { node: Node::Call(name, _), .. }, _] => Err(item::unknown_call(&name, start)),
            _ => Err(Error::at(start, "expected a row and a column before the entry")),
        },
        Node::Call(name, _) => Err(item::unknown_call(&name, start)),
        _ => Err(Error::at(start, "expected a row in brackets").with_hint(EXPORT)),
    };
    items.into_iter().map(row).collect()
}

/// From rows of equal length.
pub(crate) fn from_rows(rows: Vec<Row>, start: usize) -> Result<Entries, Error> {
    let width = rows.first().map_or(0, |row| length(&row.items));
    if let Some((i, row)) = rows.iter().enumerate().find(|(_, row)| length(&row.items) != width) {
        let cause = format!("the matrix is ragged: row {} has {} entries, not {width}", i + 1, length(&row.items));
        return Err(Error::at(row.start, cause));
    } else if width == 3 && rows.len() != 3 && rows.iter().all(|row| place(row).is_some()) {
        return Err(not_square(start, rows.len(), width)
            .with_hint("if it lists row, column and entry, use the syntax `triples`"));
    } else if width != rows.len() {
        return Err(not_square(start, rows.len(), width));
    }
    from_short_rows(rows, width, start)
}

/// From rows that may be too few or too short. The rest is zero.
pub(crate) fn from_short_rows(rows: Vec<Row>, size: usize, start: usize) -> Result<Entries, Error> {
    let mut entries = Entries::new(size, start)?;
    for (i, row) in rows.into_iter().enumerate() {
        if i >= size || length(&row.items) > size {
            return Err(Error::at(row.start, format!("this row does not fit in a matrix of size {size}")));
        }
        for (j, item) in placed(row.items) {
            entries.set(i, j, item.into_sum()?);
        }
    }
    Ok(entries)
}

/// From all the entries, row after row.
pub(crate) fn from_flat(items: Vec<Item>, start: usize) -> Result<Entries, Error> {
    let (len, size) = (length(&items), length(&items).isqrt());
    if size * size != len {
        return Err(Error::at(start, format!("{len} entries do not make a square matrix")).with_hint(EXPORT));
    }
    from_first_entries(items, size, start)
}

/// From the first entries, row after row. The rest is zero.
pub(crate) fn from_first_entries(items: Vec<Item>, size: usize, start: usize) -> Result<Entries, Error> {
    let mut entries = Entries::new(size, start)?;
    if length(&items) > size * size {
        return Err(Error::at(start, format!("{} entries do not fit in a matrix of size {size}", length(&items))));
    }
    for (k, item) in placed(items) {
        entries.set(k / size, k % size, item.into_sum()?);
    }
    Ok(entries)
}

/// The row and the column that a triple names.
pub(crate) fn place(triple: &Row) -> Option<[usize; 2]> {
    let [i, j, _] = &triple.items[..] else { return None };
    Some([i.to_count()?, j.to_count()?])
}

/// Whether rows look like distinct places with entries, that leave no row or column empty.
pub(crate) fn are_triples(rows: &[Row]) -> bool {
    let Some(places) = rows.iter().map(place).collect::<Option<BTreeSet<_>>>() else { return false };
    let [rows_used, columns_used] = [0, 1].map(|side| BTreeSet::from_iter(places.iter().map(|place| place[side])));
    let ends = rows_used.first().zip(rows_used.last());
    let gapless = ends.is_some_and(|(&first, &last)| first <= 1 && last - first + 1 == rows_used.len());
    gapless && rows_used == columns_used && places.len() == rows.len()
}

/// What is known of the matrix that triples describe.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    /// By default, the largest index gives it.
    pub(crate) size: Option<usize>,
    /// The first index. By default it is one, unless an index is zero.
    pub(crate) first: Option<usize>,
    /// Whether the last row or column may be empty, when no size is given.
    pub(crate) may_end_empty: bool,
}

/// From rows of row, column and entry.
pub(crate) fn from_triples(rows: Vec<Row>, start: usize, frame: Frame) -> Result<Entries, Error> {
    let checked =
        |row| place(row).ok_or_else(|| Error::at(row.start, "expected a row number, a column number and an entry"));
    let places = rows.iter().map(checked).collect::<Result<Vec<_>, _>>()?;
    let first = frame.first.unwrap_or_else(|| usize::from(!places.iter().flatten().any(|&index| index == 0)));
    let [height, width] =
        [0, 1].map(|side| places.iter().map(|place| (place[side] + 1).saturating_sub(first)).max().unwrap_or(0));
    if frame.size.is_none() && height != width && !frame.may_end_empty {
        return Err(not_square(start, height, width).with_hint("give the last entry of the diagonal, even if it is 0"));
    }
    let (mut entries, mut seen) = (Entries::new(frame.size.unwrap_or(height.max(width)), start)?, BTreeSet::new());
    for ([i, j], mut row) in places.into_iter().zip(rows) {
        if i.min(j) < first || i.max(j) - first >= entries.size {
            return Err(Error::at(row.start, "this entry is outside the matrix"));
        } else if !seen.insert([i, j]) {
            return Err(Error::at(row.start, "this entry is given twice"));
        }
        entries.set(i - first, j - first, row.items.remove(2).into_sum()?);
    }
    Ok(entries)
}

/// From rows that may be triples; three rows of three could be either.
pub(crate) fn from_rows_or_triples(rows: Vec<Row>, start: usize) -> Result<Entries, Error> {
    match (are_triples(&rows), rows.len()) {
        (true, 3) => Err(Error::at(start, "this may be a 3x3 matrix, or three triples of row, column and entry")
            .with_hint("use the syntax `table` or the syntax `triples`")),
        (true, _) => from_triples(rows, start, Frame::default()),
        (false, _) => from_rows(rows, start),
    }
}

/// From a list that stands for a whole matrix, and the size that was declared for it.
pub(crate) fn from_list(
    brackets: Brackets,
    items: Vec<Item>,
    start: usize,
    size: Option<usize>,
) -> Result<Entries, Error> {
    let all = |test: fn(&Node) -> bool| items.iter().all(|item| test(&item.node));
    let entries = if all(|node| matches!(node, Node::Pair(..))) {
        let first = Some(usize::from(!items.iter().any(|item| matches!(item.node, Node::Pair(Link::Colon, _)))));
        from_triples(rows_of(items)?, start, Frame { size, first, may_end_empty: false })?
    } else if all(|node| !matches!(node, Node::List(..))) && (size.is_some() || items.len() < 2) {
        from_flat(items, start)?
    } else if all(|node| matches!(node, Node::List(Brackets::Round, _))) && size.is_none() {
        from_rows_or_triples(rows_of(items)?, start)?
    } else {
        from_rows(rows_of(items)?, start)?
    };
    if let Some(size) = size.filter(|&size| size != entries.size) {
        return Err(Error::at(start, format!("the matrix is declared with {size} rows, but has {}", entries.size)));
    }
    Ok(if brackets == Brackets::Columns { entries.transposed() } else { entries })
}
