//! The constructors of matrices: perhaps a ring, perhaps a size, the entries, and options.

use super::Call;
use super::options::Options;
use crate::Error;
use crate::dialect::Dialect::*;
use crate::entries::{Entries, not_square};
use crate::error::{EXPORT, brief};
use crate::item::{self, Brackets, Item, Node};
use crate::matrix::{self, Frame};
use crate::scope::Scope;

/// The arguments, sorted by what they are.
#[derive(Default)]
struct Parts {
    has_ring: bool,
    sizes: Vec<usize>,
    /// The first index, if ranges give the size.
    first: Option<usize>,
    data: Vec<Item>,
    options: Options,
}

/// Lets the usual names of a polynomial ring pass without a declaration, as a bare polynomial does.
pub(crate) fn undeclared_ring(name: &str, start: usize, scope: &mut Scope) -> Result<(), Error> {
    match name {
        "R" | "P" | "S" => {
            scope.notes.push(format!("the ring `{name}` is not declared, and is taken to be over the rationals"))
        }
        "RR" | "RDF" => {}
        _ => {
            return Err(Error::at(
                start,
                format!("`{}` is neither a size nor a ring that is declared here", brief(name)),
            )
            .with_hint("give its declaration too; if it is a ring over the rationals, write QQ in its place"));
        }
    }
    Ok(())
}

pub(super) fn construct(mut call: Call, scope: &mut Scope) -> Result<Entries, Error> {
    let mut parts = Parts::default();
    let arguments = std::mem::take(&mut call.arguments);
    if let ("Mat", [Item { node: Node::Scalar(_), .. }]) = (call.name, &arguments[..]) {
        return matrix::from_flat(arguments, call.start);
    }
    for item in arguments {
        parts.add(item, &call, scope)?;
    }
    let size = match parts.sizes[..] {
        [] => None,
        [size] => Some(size),
        [rows, columns] if rows == columns => Some(rows),
        [rows, columns] => return Err(not_square(call.start, rows, columns)),
        _ => return Err(Error::at(call.start, "a matrix has two sizes, and this has more")),
    };
    let mut entries = parts.entries(size, &call)?;
    parts.options.apply(&mut entries, call.start)?;
    Ok(entries)
}

impl Parts {
    fn add(&mut self, item: Item, call: &Call, scope: &mut Scope) -> Result<(), Error> {
        let start = item.start;
        match &item.node {
            Node::Ring if !self.has_ring => self.has_ring = true,
            Node::Pair(_, pair) if !matches!(pair[0].node, Node::List(..)) => self.add_option(pair, call, scope)?,
            Node::List(Brackets::Round, sizes) if call.name == "DomainMatrix" => self.add_sizes(sizes, call)?,
            Node::List(..) | Node::Matrix(_) => self.data.push(item),
            &Node::Range(first, last) => {
                let first = usize::try_from(first).ok().filter(|&first| *self.first.get_or_insert(first) == first);
                let len = first.zip(usize::try_from(last).ok()).and_then(|(first, last)| (last + 1).checked_sub(first));
                self.sizes.push(len.ok_or_else(|| Error::at(start, "this range of indices is not supported"))?);
            }
            Node::Call(name, _) => return Err(item::unknown_call(name, start)),
            _ => match (item.to_count(), item.to_name(scope).map(String::from)) {
                (Some(size), _) if self.data.is_empty() => self.sizes.push(size),
                // Maple gives an indexing function by its bare name.
                (_, Some(word)) if self.options.add("shape", &word) => {}
                (_, Some(word)) if !self.has_ring && self.sizes.is_empty() && self.data.is_empty() => {
                    self.has_ring = true;
                    undeclared_ring(&word, start, scope)?;
                }
                _ => return Err(Error::at(start, "expected a list of entries or an option").with_hint(EXPORT)),
            },
        }
        Ok(())
    }

    fn add_sizes(&mut self, sizes: &[Item], call: &Call) -> Result<(), Error> {
        let sizes: Option<Vec<usize>> = sizes.iter().map(Item::to_count).collect();
        self.sizes.extend(sizes.ok_or_else(|| call.refusal())?);
        Ok(())
    }

    fn add_option(&mut self, [key, value]: &[Item; 2], call: &Call, scope: &Scope) -> Result<(), Error> {
        let option = key.to_word(scope).unwrap_or_default();
        let values = match &value.node {
            Node::Ring => return Ok(()),
            Node::List(Brackets::Round, sizes) if option == "shape" => return self.add_sizes(sizes, call),
            _ if matches!(&*option, "nrows" | "ncols") => return self.add_sizes(std::slice::from_ref(value), call),
            Node::List(_, values) => values,
            _ => std::slice::from_ref(value),
        };
        if values.iter().all(|value| self.options.add(&option, &value.to_word(scope).unwrap_or_default())) {
            return Ok(());
        }
        Err(call
            .unknown_option(&option, key.start)
            .with_hint("write all the entries out, as convert(m, listlist) does in Maple"))
    }

    fn entries(&mut self, size: Option<usize>, call: &Call) -> Result<Entries, Error> {
        let mut data = std::mem::take(&mut self.data);
        // Maxima gives each row as an argument.
        if data.len() > 1 && size.is_none() && !self.has_ring && call.name == "matrix" {
            return matrix::from_rows(matrix::rows_of(data)?, call.start);
        }
        match data.pop().filter(|_| data.is_empty()) {
            Some(Item { node: Node::List(brackets, items), start }) => self.listed(brackets, items, start, size, call),
            Some(Item { node: Node::Matrix(entries), .. }) if size.is_none_or(|size| size == entries.size) => {
                Ok(entries)
            }
            _ => Err(call.refusal().with_hint(EXPORT)),
        }
    }

    fn listed(
        &self,
        brackets: Brackets,
        items: Vec<Item>,
        start: usize,
        size: Option<usize>,
        call: &Call,
    ) -> Result<Entries, Error> {
        let all = |test: fn(&Node) -> bool| !items.is_empty() && items.iter().all(|item| test(&item.node));
        let (pairs, rows) = (all(|node| matches!(node, Node::Pair(..))), all(|node| matches!(node, Node::List(..))));
        // In Maple's old arrays, an entry that is left out is unassigned, not zero.
        let needs_all = call.name == "array" && !self.options.sparse && !self.options.has_shape();
        if pairs && needs_all && size.is_some_and(|size| size.checked_mul(size) != Some(items.len())) {
            return Err(Error::at(start, "this array has entries that are not assigned"));
        }
        // Magma lists a sparse matrix as `<i, j, entry>`.
        let tuples = rows && call.name == "SparseMatrix" && self.has_ring;
        if tuples || (pairs && self.first.is_some()) {
            let frame = Frame { size, first: self.first.or(Some(1)), may_end_empty: false };
            return matrix::from_triples(matrix::rows_of(items)?, start, frame);
        } else if !rows || brackets == Brackets::Columns {
            return matrix::from_list(brackets, items, start, size);
        }
        // Maple fills up with zeros what the other systems refuse.
        let pads = self.options.has_shape() || (call.name == "Matrix" && call.candidates.firmly(&[Maple]));
        let rows = matrix::rows_of(items)?;
        let width = rows.iter().map(|row| matrix::length(&row.items)).max().unwrap_or(0);
        match size {
            Some(size) if pads => matrix::from_short_rows(rows, size, start),
            None if pads && width == rows.len() => matrix::from_short_rows(rows, width, start),
            Some(size) if size != rows.len() || size != width => {
                let cause = format!("the matrix is declared with size {size}, but has {} rows of {width}", rows.len());
                Err(Error::at(start, cause).with_hint("if the rest is zero, as in Maple, use the syntax `maple`"))
            }
            _ => matrix::from_rows(rows, start),
        }
    }
}
