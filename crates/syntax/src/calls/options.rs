//! The options of a matrix's constructor, each of which is obeyed, known to be harmless, or refused.

use crate::Error;
use crate::entries::{Entries, Mirror};
use crate::sum::Term;

/// What the options say about the entries.
#[derive(Default)]
pub(super) struct Options {
    mirror: Option<Mirror>,
    /// How many diagonals below and above the main one may hold entries.
    band: Option<[usize; 2]>,
    /// Whether the entries are stored as integers, which would round any others.
    integers: bool,
    /// Whether entries that are left out are said to be zero.
    pub(super) sparse: bool,
}

/// The diagonals that one of Maple's shapes allows.
fn band(shape: &str) -> Option<[usize; 2]> {
    Some(match shape {
        "diagonal" => [0, 0],
        "triangular" | "triangular[upper]" => [0, usize::MAX],
        "triangular[lower]" => [usize::MAX, 0],
        "Hessenberg" | "Hessenberg[upper]" => [1, usize::MAX],
        "Hessenberg[lower]" => [usize::MAX, 1],
        _ => {
            let widths = shape.strip_prefix("band[")?.strip_suffix(']')?;
            let (below, above) = widths.split_once(',').unwrap_or((widths, widths));
            [below.parse().ok()?, above.parse().ok()?]
        }
    })
}

impl Options {
    /// Takes in one value of an option, and tells whether it is understood.
    pub(super) fn add(&mut self, option: &str, value: &str) -> bool {
        match (option, value) {
            ("shape", "symmetric") => self.mirror.replace(Mirror::Symmetric).is_none(),
            ("shape", "antisymmetric" | "skewsymmetric") => self.mirror.replace(Mirror::Antisymmetric).is_none(),
            ("shape", "rectangular") | ("fill", "0") | ("subtype", "Matrix" | "Array") => true,
            ("shape", "sparse") => !std::mem::replace(&mut self.sparse, true),
            ("shape", _) => band(value).is_some_and(|band| self.band.replace(band).is_none()),
            ("datatype" | "dtype", _) => self.add_type(value.rsplit('.').next().unwrap_or(value)),
            ("storage" | "order" | "sparse" | "readonly" | "attributes" | "immutable" | "copy", _) => true,
            _ => false,
        }
    }

    fn add_type(&mut self, name: &str) -> bool {
        self.integers = name.starts_with("int");
        let exact = "anything algebraic polynom ratpoly rational numeric object O float float[8] sfloat float64 double";
        crate::words::listed(exact, name) || crate::words::listed("int int32 int64 integer integer[4] integer[8]", name)
    }

    /// Whether a shape is given, so that rows may stop short.
    pub(super) fn has_shape(&self) -> bool {
        self.mirror.is_some() || self.band.is_some()
    }

    pub(super) fn apply(&self, entries: &mut Entries, start: usize) -> Result<(), Error> {
        let refuse = |(i, j): (usize, usize), fault: &str| {
            Err(Error::at(start, format!("the entry in row {}, column {} {fault}", i + 1, j + 1)))
        };
        for (&(i, j), sum) in &entries.cells {
            if self.band.is_some_and(|[below, above]| i.saturating_sub(j) > below || j.saturating_sub(i) > above) {
                return refuse((i, j), "is outside the declared shape");
            } else if self.integers && Term::of(sum.clone()).to_integer().is_none() {
                return refuse((i, j), "is not an integer, as the declared type needs");
            }
        }
        self.mirror.map_or(Ok(()), |mirror| entries.mirror(mirror, start))
    }
}
