//! What lies between tokens: spaces, line ends and comments.
//!
//! A mark that is an operator somewhere starts a comment where no operator could stand. After an operand, the dialect
//! decides.

use super::{Gap, Lexer, Previous, Region};
use crate::dialect::rules::{Dashes, Percent, Slashes};
use crate::dialect::{Basis, Dialect};
use crate::{Error, words};

/// Maxima's constants, which start with `%` and are no comments.
const CONSTANTS: &str = "i e pi phi gamma c k r z n o t";

impl Lexer<'_> {
    pub(super) fn skip_gap(&mut self) -> Result<Gap, Error> {
        let mut gap = Gap::None;
        loop {
            let len = match self.byte(0) {
                b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'+' | b'^' | b',' | b')' => return Ok(gap),
                b' ' | b'\t' | 0x0b | 0x0c | 0x1a => 1,
                b'\n' | b'\r' => {
                    self.at += 1 + usize::from(self.rest().starts_with("\r\n"));
                    gap = if gap == Gap::Space && self.byte(0) == b' ' { Gap::Wrap } else { Gap::Line };
                    continue;
                }
                0x80.. => match self.rest().chars().next() {
                    Some(c) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => c.len_utf8(),
                    _ => return Ok(gap),
                },
                _ if self.region != Region::Source => return Ok(gap),
                _ => match self.comment(gap)? {
                    Some(len) => len,
                    None => return Ok(gap),
                },
            };
            self.at += len;
            gap = if gap == Gap::None { Gap::Space } else { gap };
        }
    }

    fn line(&self) -> &str {
        self.rest().split(['\n', '\r']).next().unwrap_or_default()
    }

    /// The length of the comment that starts here.
    fn comment(&self, gap: Gap) -> Result<Option<usize>, Error> {
        let is_comment = match (self.byte(0), self.byte(1)) {
            (b'/', b'*') => return self.block("/*", "*/", false).map(Some),
            (b'(', b'*') => return self.block("(*", "*)", true).map(Some),
            (b'%', b'{') => return self.block("%{", "%}", false).map(Some),
            (b'-', b'*') if !self.after_operand() || gap > Gap::Space => {
                return self.block("-*", "*-", false).map(Some);
            }
            (b'#', b'=') if self.rest()[2..].contains("=#") => return self.block("#=", "=#", false).map(Some),
            (b'"', b'"') if self.byte(2) == b'"' => return self.block("\"\"\"", "\"\"\"", false).map(Some),
            (b'.', b'.') if self.byte(2) == b'.' => return Ok(self.ellipsis()),
            (b'#', _) => self.hash()?,
            (b'`', b'`') => self.byte(2) == b'`',
            (b'\\', b'\\') => {
                !self.after_operand() || self.candidates.surely(&[Dialect::Pari]) || self.is_remark(2, gap)
            }
            (b'*', _) => self.form_comment(),
            (b'/', b'/') => self.slashes_comment(gap),
            (b'%', _) => self.percent(gap)?,
            (b'-', b'-') => self.dashes(gap)?,
            _ => false,
        };
        Ok(is_comment.then(|| self.line().len()))
    }

    fn block(&self, open: &str, close: &str, nests: bool) -> Result<usize, Error> {
        let (rest, mut end, mut depth) = (self.rest(), open.len(), 1);
        while depth > 0 {
            let len = rest[end..].find(close).ok_or_else(|| Error::at(self.at, "this comment is never closed"))?;
            depth += if nests { rest[end..end + len].matches(open).count() } else { 0 };
            (depth, end) = (depth - 1, end + len + close.len());
        }
        Ok(end)
    }

    /// MATLAB's `...` joins a line to the next.
    fn ellipsis(&self) -> Option<usize> {
        let after = self.line()[3..].trim_start();
        let joins = after.is_empty() || after.starts_with('%') || self.candidates.firmly(&[Dialect::Matlab]);
        let next = &self.rest()[self.line().len()..];
        let ending = if next.starts_with("\r\n") { 2 } else { 1 };
        (joins && !next.trim_start().is_empty()).then(|| self.line().len() + ending)
    }

    fn hash(&self) -> Result<bool, Error> {
        if self.candidates.firmly(&[Dialect::Form]) && self.byte(1).is_ascii_alphabetic() {
            return Err(Error::at(self.at, "FORM's preprocessor is not run here").with_hint("give what FORM prints"));
        }
        // Mathematica's slots, as in `#1^2 &`.
        Ok(!(self.candidates.surely(&[Dialect::Mathematica]) && self.line().contains('&')))
    }

    /// FORM's comments have a `*` in the first column.
    fn form_comment(&self) -> bool {
        let first_column = || self.at == 0 || self.text[..self.at].ends_with(['\n', '\r']);
        let is_phrase = || self.previous == Previous::Start && words::is_prose(self.line().trim_start_matches('*'));
        (self.candidates.firmly(&[Dialect::Form]) || is_phrase()) && first_column()
    }

    /// Whether what follows a mark of `len` bytes is evidently a remark, in whatever dialect.
    fn is_remark(&self, len: usize, gap: Gap) -> bool {
        if self.candidates.basis == Basis::Chosen {
            return false;
        }
        let after = self.line()[len..].trim_start_matches('%').trim_start();
        let has_word = after.split(|c: char| !c.is_alphabetic()).any(words::is_word);
        let set_apart = gap > Gap::Space || (gap == Gap::Space && self.previous == Previous::List);
        words::is_prose(after) || (set_apart && (has_word || after.is_empty()))
    }

    fn slashes_comment(&self, gap: Gap) -> bool {
        let applies = self.candidates.surely(&[Dialect::Mathematica]) && !words::is_prose(&self.line()[2..]);
        !self.after_operand()
            || self.candidates.decide(self.at) == Ok(Slashes::Comment)
            || (!applies && gap > Gap::None && self.is_remark(2, gap))
    }

    fn percent(&self, gap: Gap) -> Result<bool, Error> {
        let after = &self.rest()[1..];
        let word = after.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        if !self.after_operand() {
            let constant = words::listed(CONSTANTS, word.trim_end_matches(|c: char| c.is_ascii_digit()))
                || word.bytes().all(|byte| byte.is_ascii_digit())
                || after[word.len()..].trim_start_matches(' ').starts_with(['*', '^', '+', '/']);
            let free = self.previous == Previous::Start || self.candidates.decide(self.at) == Ok(Percent::Comment);
            return Ok(word.is_empty() || (free && !constant) || self.candidates.firmly(&[Dialect::Matlab]));
        } else if gap > Gap::None && self.is_remark(1, gap) {
            return Ok(true);
        }
        match self.candidates.decide(self.at)? {
            Percent::Comment => Ok(true),
            Percent::Remainder => {
                Err(Error::at(self.at, "`%` is a remainder, which is not an operation on polynomials"))
            }
        }
    }

    fn dashes(&self, gap: Gap) -> Result<bool, Error> {
        let after = &self.rest()[2..];
        if self.candidates.surely(&[Dialect::Macaulay2]) {
            return Ok(true);
        } else if !self.after_operand() {
            let start = self.previous == Previous::Start;
            let word = after.split(|c: char| c.is_whitespace()).next().is_some_and(words::is_word);
            let free =
                start || self.text[..self.at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r', ',', '[', '{']);
            return Ok((free && after.starts_with([' ', '\n', '\r'])) || (start && (word || after.starts_with('-'))));
        } else if gap == Gap::None || !after.starts_with(|c: char| c.is_whitespace() || c.is_alphabetic() || c == '-') {
            return Ok(false);
        }
        Ok(self.is_remark(2, gap) || self.candidates.decide::<Dashes>(self.at)? == Dashes::Comment)
    }
}
