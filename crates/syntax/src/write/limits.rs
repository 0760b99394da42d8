//! Keeping a long expression within what its system can parse.

use super::format::Format;
use num_bigint::BigUint;
use std::io::{self, Write};

/// Python compiles `a + b + c` as a tree that is as deep as the chain is long, and gives up near 3,000 levels. A
/// product, a sum in it and a term in that come to 2,000 at most.
const LONGEST_SUM: usize = 1000;
const LONGEST_PRODUCT: usize = 500;
/// The items in one bracket of a longer chain. SymPy copies a sum at each `+`, so small groups are also much faster.
const GROUP: usize = 1 << GROUP_BITS;
const GROUP_BITS: u32 = 3;
/// Python refuses a longer decimal integer, in source and in `int("...")` alike.
const PYTHON_DIGITS: usize = 4300;
/// Half of the 200,000 bytes that TeX Live takes in one line.
const TEX_LINE: usize = 100_000;

/// The brackets that make a chain of terms or factors a balanced tree. Those at an item depend only on its index, so
/// that parts of a chain can be written in parallel.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    len: usize,
    /// Brackets around each item.
    depth: usize,
}

impl Groups {
    /// `None` if so many terms can stay flat.
    pub(super) fn of_sum(format: Format, len: usize) -> Option<Self> {
        Self::beyond(LONGEST_SUM, format, len)
    }

    /// `None` if so many factors can stay flat.
    pub(super) fn of_product(format: Format, len: usize) -> Option<Self> {
        Self::beyond(LONGEST_PRODUCT, format, len)
    }

    fn beyond(longest: usize, format: Format, len: usize) -> Option<Self> {
        (format == Format::Python && len > longest).then(|| Self { len, depth: (len - 1).ilog(GROUP) as usize })
    }

    /// The brackets that open before this item.
    pub(super) fn opening(self, index: usize) -> usize {
        self.depth.min((index.trailing_zeros() / GROUP_BITS) as usize)
    }

    /// The brackets that close after this item.
    pub(super) fn closing(self, index: usize) -> usize {
        if index + 1 == self.len { self.depth } else { self.opening(index + 1) }
    }
}

/// A natural number, as something that can be a factor.
pub(super) fn natural(format: Format, n: &BigUint) -> String {
    let digits = n.to_string();
    if format == Format::Python && digits.len() > PYTHON_DIGITS { in_halves(&digits) } else { digits }
}

/// `(high*10**k + low)`, and so on within each half.
fn in_halves(digits: &str) -> String {
    match digits.trim_start_matches('0') {
        "" => "0".into(),
        digits if digits.len() <= PYTHON_DIGITS => digits.into(),
        digits => {
            let (high, low) = digits.split_at(digits.len().div_ceil(2));
            format!("({}*10**{} + {})", in_halves(high), low.len(), in_halves(low))
        }
    }
}

/// Breaks LaTeX into lines that TeX can hold: before a space, or within a number. A comment hides each break.
pub(super) struct TexLines<'a> {
    out: &'a mut dyn Write,
    column: usize,
    last: u8,
}

impl<'a> TexLines<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, column: 0, last: b' ' }
    }

    /// After a backslash, the comment sign would be a per cent sign.
    fn may_break_before(&self, next: u8) -> bool {
        (next == b' ' && self.last != b'\\') || (next.is_ascii_digit() && self.last.is_ascii_digit())
    }
}

impl Write for TexLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(&first) = bytes.first() else { return Ok(0) };
        if self.column >= TEX_LINE && self.may_break_before(first) {
            self.out.write_all(b"%\n")?;
            self.column = 0;
        }
        let len = TEX_LINE.saturating_sub(self.column).clamp(1, bytes.len());
        self.out.write_all(&bytes[..len])?;
        (self.column, self.last) = (self.column + len, bytes[len - 1]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
