//! From lists, and the arguments of constructors, to the entries of a square matrix.

use crate::Error;
use crate::error::{EXPORT, brief};
use crate::parser::{Item, Node};
use crate::sum::Sum;
use std::collections::BTreeMap;

const MAX_ROWS: usize = 100_000;
pub(crate) const CONSTRUCTORS: [&str; 11] = [
    "Matrix",
    "matrix",
    "Mat",
    "MutableDenseMatrix",
    "ImmutableDenseMatrix",
    "ImmutableMatrix",
    "MatrixForm",
    "array",
    "Array",
    "SparseMatrix",
    "SparseArray",
];

#[derive(Default)]
pub(crate) struct Entries {
    pub(crate) size: usize,
    pub(crate) cells: BTreeMap<(usize, usize), Sum>,
}

impl Entries {
    fn new(size: usize, start: usize) -> Result<Self, Error> {
        if size > MAX_ROWS {
            Err(Error::at(start, "the matrix has more rows than the limit of 100,000"))
        } else {
            Ok(Self { size, ..Self::default() })
        }
    }

    fn set(&mut self, row: usize, column: usize, item: Item) -> Result<(), Error> {
        let (start, sum) = (item.start, item.into_sum()?);
        let zero = matches!(&sum[..], [term] if term.is_constant() && term.numerator.is_zero());
        if !zero && self.cells.insert((row, column), sum).is_some() {
            return Err(Error::at(start, "this entry is given twice"));
        }
        Ok(())
    }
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

fn span(item: &Item) -> usize {
    if let Node::Zeros(count) = item.node { count } else { 1 }
}

fn length(row: &[Item]) -> usize {
    row.iter().map(span).sum()
}

/// The entries that are written out, with their places.
fn placed(row: Vec<Item>) -> impl Iterator<Item = (usize, Item)> {
    let numbered = row.into_iter().scan(0, |next, item| Some((std::mem::replace(next, *next + span(&item)), item)));
    numbered.filter(|(_, item)| !matches!(item.node, Node::Zeros(_)))
}

fn not_square(start: usize, rows: usize, columns: usize) -> Error {
    Error::at(start, format!("the matrix is not square: it has {rows} rows and {columns} columns"))
}

/// From rows, each with its place in the text. If `padded`, they may be short.
pub(crate) fn from_rows(rows: Vec<(usize, Vec<Item>)>, start: usize, padded: bool) -> Result<Entries, Error> {
    let width = if padded { rows.len() } else { rows.first().map_or(0, |(_, row)| length(row)) };
    if let Some((i, (at, row))) =
        rows.iter().enumerate().find(|(_, (_, row))| length(row) > width || (length(row) < width && !padded))
    {
        return Err(Error::at(
            *at,
            format!("the matrix is ragged: row {} has {} entries, not {width}", i + 1, length(row)),
        ));
    } else if rows.is_empty() {
        return Err(Error::at(start, "the matrix is empty"));
    } else if width != rows.len() {
        let error = not_square(start, rows.len(), width);
        return Err(if width == 3 {
            error.with_hint("if it lists row, column and entry, use the syntax `triples`")
        } else {
            error
        });
    }
    let mut entries = Entries::new(width, start)?;
    for (i, (_, row)) in rows.into_iter().enumerate() {
        placed(row).try_for_each(|(j, item)| entries.set(i, j, item))?;
    }
    Ok(entries)
}

/// From all the entries, row after row.
pub(crate) fn from_flat(items: Vec<Item>, start: usize) -> Result<Entries, Error> {
    let size = length(&items).isqrt();
    if size * size != length(&items) {
        return Err(
            Error::at(start, format!("{} entries do not make a square matrix", length(&items))).with_hint(EXPORT)
        );
    }
    let mut entries = Entries::new(size, start)?;
    placed(items).try_for_each(|(k, item)| entries.set(k / size, k % size, item))?;
    if size == 0 { from_rows(Vec::new(), start, false) } else { Ok(entries) }
}

fn indices(row: &[Item]) -> Option<[usize; 2]> {
    let [i, j, _] = row else { return None };
    Some([i.to_integer()?.try_into().ok()?, j.to_integer()?.try_into().ok()?])
}

/// Whether rows look like distinct places with entries, that leave no row or column empty.
pub(crate) fn are_triples(rows: &[(usize, Vec<Item>)]) -> bool {
    let Some(mut places) = rows.iter().map(|(_, row)| indices(row)).collect::<Option<Vec<_>>>() else { return false };
    let [rows_used, columns_used] =
        [0, 1].map(|side| places.iter().map(|place| place[side]).collect::<std::collections::BTreeSet<_>>());
    places.sort_unstable();
    let gapless = rows_used
        .first()
        .zip(rows_used.last())
        .is_some_and(|(&first, &last)| first <= 1 && last - first + 1 == rows_used.len());
    gapless && rows_used == columns_used && places.windows(2).all(|pair| pair[0] != pair[1])
}

/// From rows of row, column and entry. They count from one, unless an index is zero.
pub(crate) fn from_triples(rows: Vec<(usize, Vec<Item>)>, start: usize, size: Option<usize>) -> Result<Entries, Error> {
    let place = |(at, row): &(usize, Vec<Item>)| {
        indices(row).ok_or_else(|| Error::at(*at, "expected a row number, a column number and an entry"))
    };
    let places = rows.iter().map(place).collect::<Result<Vec<_>, _>>()?;
    let first = usize::from(!places.iter().flatten().any(|&index| index == 0));
    let mut entries =
        Entries::new(size.unwrap_or_else(|| places.iter().flatten().max().map_or(0, |last| last + 1 - first)), start)?;
    for ([i, j], (at, mut row)) in places.into_iter().zip(rows) {
        if i.max(j) - first >= entries.size {
            return Err(Error::at(at, "this entry is outside the matrix"));
        }
        entries.set(i - first, j - first, row.remove(2))?;
    }
    Ok(entries)
}

/// From rows that may be triples; three rows of three could be either.
pub(crate) fn from_rows_or_triples(rows: Vec<(usize, Vec<Item>)>, start: usize) -> Result<Entries, Error> {
    match (are_triples(&rows), rows.len()) {
        (true, 3) => Err(Error::at(start, "this may be a 3x3 matrix, or three triples of row, column and entry")
            .with_hint("use the syntax `table` or `triples`")),
        (true, _) => from_triples(rows, start, None),
        (false, _) => from_rows(rows, start, false),
    }
}

pub(crate) fn rows_of(items: Vec<Item>) -> Result<Vec<(usize, Vec<Item>)>, Error> {
    let row = |item: Item| match item.node {
        Node::List(_, row) => Ok((item.start, row)),
        Node::Pair(pair) => match *pair {
            [Item { node: Node::List(_, place), start }, entry] => {
                Ok((start, place.into_iter().chain([entry]).collect()))
            }
            _ => Err(Error::at(item.start, "expected a row and a column before the `=`")),
        },
        _ => Err(Error::at(item.start, "expected a row in brackets").with_hint(EXPORT)),
    };
    items.into_iter().map(row).collect()
}

/// From a list that stands for a whole matrix.
pub(crate) fn from_list(
    kind: char,
    items: Vec<Item>,
    start: usize,
    size: Option<usize>,
    padded: bool,
) -> Result<Entries, Error> {
    let all = |test: fn(&Node) -> bool| items.iter().all(|item| test(&item.node));
    let entries =
        if size.is_some() && items.is_empty() || !items.is_empty() && all(|node| matches!(node, Node::Pair(_))) {
            from_triples(rows_of(items)?, start, size)?
        } else if all(|node| !matches!(node, Node::List(..))) && (size.is_some() || items.len() < 2) {
            from_flat(items, start)?
        } else if all(|node| matches!(node, Node::List('(', _))) && size.is_none() {
            from_rows_or_triples(rows_of(items)?, start)?
        } else {
            from_rows(rows_of(items)?, start, padded)?
        };
    if let Some(size) = size.filter(|&size| size != entries.size) {
        return Err(Error::at(start, format!("the matrix is declared with {size} rows, but has {}", entries.size)));
    }
    let transposed = |entries: Entries| Entries {
        cells: entries.cells.into_iter().map(|((i, j), sum)| ((j, i), sum)).collect(),
        ..entries
    };
    Ok(if kind == '|' { transposed(entries) } else { entries })
}

/// From the arguments of a constructor: perhaps a ring, perhaps sizes, the entries, and options.
pub(crate) fn construct(
    bracket: char,
    arguments: Vec<Item>,
    start: usize,
    word: &dyn Fn(&Item) -> Option<String>,
) -> Result<Entries, Error> {
    if bracket == '{' {
        return from_list(bracket, arguments, start, None, false);
    }
    let (mut sizes, mut data, mut mirror) = (Vec::new(), Vec::new(), None);
    for item in arguments {
        match &item.node {
            Node::Pair(pair) => {
                let values = if let Node::List(_, values) = &pair[1].node { &values[..] } else { &pair[1..] };
                let known = |value: &Item| match (word(&pair[0]).as_deref(), word(value).as_deref()) {
                    (Some("shape"), Some(shape @ ("symmetric" | "antisymmetric" | "skewsymmetric"))) => {
                        mirror.replace(shape != "symmetric").is_none()
                    }
                    (Some("datatype" | "storage" | "order" | "sparse" | "readonly" | "attributes"), _) => true,
                    (Some("fill"), _) => value.to_integer() == Some(0),
                    _ => false,
                };
                if !values.iter().all(known) {
                    let cause = format!(
                        "this value of the option `{}` is not understood",
                        brief(&word(&pair[0]).unwrap_or_default())
                    );
                    return Err(Error::at(item.start, cause).with_hint("save convert(m, listlist) instead"));
                }
            }
            Node::List(..) | Node::Matrix(_) => data.push(item),
            _ if !data.is_empty() => return Err(Error::at(item.start, "expected a row or an option").with_hint(EXPORT)),
            Node::Call(ring) if ["GF", "FiniteField", "Zmod", "Integers"].contains(&&**ring) => {
                return Err(Error::at(item.start, crate::document::MODULAR));
            }
            _ => sizes.extend(item.to_integer().map(|size| size.max(0) as usize)),
        }
    }
    if let [rows, columns] = sizes[..]
        && rows != columns
    {
        return Err(not_square(start, rows, columns));
    }
    let mut entries = match (data.len(), data.pop()) {
        (1, Some(Item { node: Node::List(kind, items), start })) => {
            from_list(kind, items, start, sizes.first().copied(), mirror.is_some())?
        }
        (1, Some(Item { node: Node::Matrix(entries), .. })) => entries,
        (_, last) => from_rows(rows_of(data.into_iter().chain(last).collect())?, start, false)?,
    };
    // One triangle stands for both. Where both are given, they are taken as they are.
    let missing =
        |(&(i, j), sum): (&(usize, usize), &Sum)| (!entries.cells.contains_key(&(j, i))).then(|| ((j, i), sum.clone()));
    for (place, mut sum) in mirror.map_or(Vec::new(), |_| entries.cells.iter().filter_map(missing).collect()) {
        sum.iter_mut().filter(|_| mirror == Some(true)).for_each(|term| term.numerator = -&term.numerator);
        entries.cells.insert(place, sum);
    }
    Ok(entries)
}
