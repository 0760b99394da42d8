//! Mathematica's `SparseArray`, from rules or in the compressed form that `Put` writes.

use super::Call;
use crate::Error;
use crate::entries::{Entries, not_square};
use crate::item::{Item, Node};
use crate::matrix;
use crate::scope::Scope;

fn list(item: Item) -> Option<Vec<Item>> {
    if let Node::List(_, items) = item.node { Some(matrix::with_zeros(items)) } else { None }
}

fn counts(item: Item) -> Option<Vec<usize>> {
    list(item)?.iter().map(Item::to_count).collect()
}

/// `SparseArray[data, size, default, compressed]`, where all but the first may be missing.
pub(super) fn construct(mut call: Call, scope: &Scope) -> Result<Entries, Error> {
    let mut arguments = std::mem::take(&mut call.arguments).into_iter();
    let refusal = || call.refusal().with_hint("write Normal[m] instead");
    let data = arguments.next().ok_or_else(refusal)?;
    let size = match arguments.next().map(counts).as_ref().map(Option::as_deref) {
        None => None,
        Some(Some(&[rows, columns])) if rows == columns => Some(rows),
        Some(Some(&[rows, columns])) => return Err(not_square(call.start, rows, columns)),
        Some(_) => return Err(refusal()),
    };
    if let Some(default) = arguments.next().filter(|default| default.to_integer() != Some(0)) {
        return Err(Error::at(default.start, "the default entry of this `SparseArray` is not 0")
            .with_hint("write Normal[m] instead"));
    }
    let automatic = data.to_name(scope) == Some("Automatic");
    match (data.node, size, arguments.next(), arguments.next()) {
        (_, Some(size), Some(compressed), None) if automatic => {
            let mut entries = Entries::new(size, call.start)?;
            for (i, j, item) in unpack(compressed, size).ok_or_else(refusal)? {
                entries.set(i, j, item.into_sum()?);
            }
            Ok(entries)
        }
        (Node::List(brackets, items), _, None, _) => matrix::from_list(brackets, items, data.start, size),
        _ => Err(refusal()),
    }
}

/// The entries of `{1, {starts, columns}, values}`, where `starts` says where each row begins in the other two.
fn unpack(compressed: Item, size: usize) -> Option<Vec<(usize, usize, Item)>> {
    let [version, places, values] = list(compressed)?.try_into().ok()?;
    let [starts, columns] = list(places)?.try_into().ok()?;
    let (starts, values) = (counts(starts)?, list(values)?);
    let column = |item| counts(item).filter(|index| index.len() == 1)?[0].checked_sub(1).filter(|&j| j < size);
    let columns: Vec<usize> = list(columns)?.into_iter().map(column).collect::<Option<_>>()?;
    let consistent = version.to_integer() == Some(1)
        && starts.len() == size + 1
        && starts.is_sorted()
        && [starts[0], starts[size], columns.len()] == [0, values.len(), values.len()];
    if !consistent {
        return None;
    }
    let rows = starts.windows(2).enumerate().flat_map(|(i, ends)| std::iter::repeat_n(i, ends[1] - ends[0]));
    Some(rows.zip(columns).zip(values).map(|((i, j), item)| (i, j, item)).collect())
}
