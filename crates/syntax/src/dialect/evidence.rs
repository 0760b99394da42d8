//! One quick pass over a text, for the marks that only some systems leave.

use super::Dialect::{self, *};
use super::{Basis, Candidates, Set};
use crate::words::listed;

/// Words that start a statement, before a name or a string.
const KEYWORDS: &[(&str, &[Dialect])] = &[
    ("ring qring poly ideal intmat bigintmat number setring LIB", &[Singular]),
    ("import", &[Python, Sage, Julia, Magma]),
    ("from", &[Python, Sage]),
    ("using", &[Julia]),
    ("syms pkg", &[Matlab]),
    ("Symbols Symbol symbols symbol CFunction CFunctions Local Global PolyRatFun", &[Form]),
    ("needsPackage loadPackage", &[Macaulay2]),
];
/// Calls that set up a session, with their brackets.
const SESSION_CALLS: &[(&str, &[Dialect])] = &[
    ("with( interface( kernelopts(", &[Maple]),
    ("Clear[ ClearAll[ Needs[ Out[", &[Mathematica]),
    ("symbols( init_printing(", &[Python, Sage, Julia]),
    ("PolynomialRing(", &[Sage, Magma, Julia, Gap]),
    ("polynomial_ring(", &[Julia]),
    ("QQ[ ZZ[", &[Sage, Julia, Macaulay2, Singular]),
    ("Indeterminate( LoadPackage(", &[Gap]),
];
/// Calls that make values. `Symbol(...)` is not among them, since plain text quotes names so.
const VALUE_CALLS: &[(&str, &[Dialect])] = &[
    ("Subscript[", &[Plain, Mathematica]),
    ("SparseArray[ MatrixForm[ Rational[ Plus[ Times[ Power[ List[", &[Mathematica]),
    ("Sqrt[ Sin[ Cos[ Tan[ Sinh[ Cosh[ Exp[ Det[ Resultant[ Discriminant[ Solve[ Eliminate[ Factor[", &[Mathematica]),
    ("Poly( Add( Mul( Pow( MutableDenseMatrix( ImmutableDenseMatrix( MutableSparseMatrix(", &[Python]),
    ("rtable( HFloat(", &[Maple]),
    ("Mat(", &[Pari]),
    ("sym( str2sym(", &[Matlab]),
];
/// How lines start in the transcript of a session.
const PROMPTS: &[(&str, Dialect)] =
    &[(">>> ", Python), (">> ", Matlab), ("sage: ", Sage), ("julia> ", Julia), ("gap> ", Gap), ("(%o", Maxima)];
/// How a comment on a line of its own starts. People put these above plain text too.
const COMMENTS: &[(&str, &[Dialect])] = &[
    ("//", &[Plain, Magma, Singular]),
    ("--", &[Plain, Macaulay2]),
    ("\\\\", &[Plain, Pari]),
    ("%", &[Plain, Matlab]),
];

/// What a text shows before it is read.
#[derive(Clone, Copy)]
pub(crate) struct Evidence {
    pub(crate) candidates: Candidates,
    /// Whether it has statements of some system, and so is no table.
    pub(crate) has_statements: bool,
    /// Whether a number touches a letter that cannot start its exponent, as in `3x`.
    pub(crate) implicit_products: bool,
    /// Whether it is to be read as a program, which may have imaginary numbers.
    pub(crate) is_program: bool,
}

/// The dialects that have all the marks of one kind.
#[derive(Default)]
struct Marks {
    common: Option<Set>,
    conflict: bool,
}

impl Marks {
    fn add(&mut self, dialects: &[Dialect]) {
        let set = Set::of(dialects);
        match self.common.map_or(Some(set), |common| common.meet(set)) {
            None => self.conflict = true,
            common => self.common = common,
        }
    }

    /// Marks that contradict each other rule out nothing but plain text.
    fn set(&self) -> Option<Set> {
        if self.conflict { Some(Set(Set::ALL.0 & !Set::of(&[Plain]).0)) } else { self.common }
    }
}

#[derive(Default)]
struct Scan<'a> {
    text: &'a str,
    statements: Marks,
    spellings: Marks,
    /// The brackets that are open.
    open: Vec<u8>,
    /// The last byte that was neither blank nor in a comment; zero at the start.
    last: u8,
    /// Whether the line has had such a byte.
    within_line: bool,
    colon_assignment: bool,
    /// Whether there is a LaTeX command, a script in braces, and a `*`.
    commands: bool,
    scripts: bool,
    stars: bool,
    implicit_products: bool,
}

pub(crate) fn gather(text: &str) -> Evidence {
    let mut scan = Scan { text, ..Scan::default() };
    let mut at = 0;
    while at < text.len() {
        at = scan.step(at);
    }
    let (statements, spellings) = (scan.statements.set(), scan.spellings.set().unwrap_or(Set::ALL));
    let candidates = match statements {
        None if !scan.stars && (scan.commands || scan.scripts) => {
            Candidates { set: Set::of(&[Latex]), basis: Basis::Spelling }
        }
        None => Candidates { set: spellings, basis: Basis::Spelling },
        Some(set) => Candidates { set: set.meet(spellings).unwrap_or(set), basis: Basis::Statement },
    };
    // A title, such as "Local stiffness matrix", may start like a statement.
    let has_statements = statements.is_some() && text.contains(['=', '[']);
    Evidence { candidates, has_statements, implicit_products: scan.implicit_products, is_program: false }
}

fn lookup(table: &[(&str, &'static [Dialect])], word: &str) -> Option<&'static [Dialect]> {
    table.iter().find(|(words, _)| listed(words, word)).map(|&(_, dialects)| dialects)
}

fn in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

impl Scan<'_> {
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    fn skip(&self, mut at: usize, wanted: impl Fn(u8) -> bool) -> usize {
        while wanted(self.byte(at)) {
            at += 1;
        }
        at
    }

    fn line_end(&self, at: usize) -> usize {
        self.text[at..].find(['\n', '\r']).map_or(self.text.len(), |len| at + len)
    }

    fn ends_operand(&self) -> bool {
        in_name(self.last) || matches!(self.last, b')' | b']' | b'}')
    }

    fn starts_statement(&self) -> bool {
        self.open.is_empty() && (!self.within_line || matches!(self.last, b';' | b'$' | b':'))
    }

    /// Takes in what starts at `at`, and gives its end.
    fn step(&mut self, at: usize) -> usize {
        let byte = self.byte(at);
        if !self.within_line
            && let Some(&(_, dialect)) = PROMPTS.iter().find(|(prompt, _)| self.text[at..].starts_with(prompt))
        {
            self.statements.add(&[dialect]);
        }
        let end = match byte {
            b' ' | b'\t' => return at + 1,
            b'\n' | b'\r' => {
                self.within_line = false;
                return at + 1;
            }
            b'0'..=b'9' => self.number(at),
            _ if in_name(byte) => self.word(at),
            b'+' | b',' => at + 1,
            _ => match self.comment(at) {
                Some(end) => return end,
                None => self.sign(at),
            },
        };
        (self.last, self.within_line) = (self.byte(end - 1), true);
        end
    }

    fn number(&mut self, at: usize) -> usize {
        let end = self.skip(at, |byte| byte.is_ascii_digit());
        let (letter, next) = (self.byte(end), self.byte(end + 1));
        if letter == b'`' {
            self.spellings.add(&[Mathematica]);
            return self.skip(end, |byte| byte == b'`');
        } else if letter.is_ascii_alphabetic() {
            let digit = self.byte(end + 1 + usize::from(matches!(next, b'+' | b'-')));
            self.implicit_products |= !(b"eEbBdDfp".contains(&letter) && digit.is_ascii_digit());
        }
        end
    }

    fn word(&mut self, at: usize) -> usize {
        let end = self.skip(at, in_name);
        if self.starts_statement() {
            self.opening(&self.text[at..end], self.text[end..].trim_start_matches(' '));
        }
        if !matches!(self.byte(end), b'(' | b'[') {
            return end;
        }
        let call = &self.text[at..=end];
        if call == "S(" {
            let close = self.skip(end + 1, |byte| byte.is_ascii_digit() || byte == b'-');
            match (self.byte(close), self.byte(close + 1)) {
                (b')', next) if next == b'/' || self.last == b'/' => self.spellings.add(&[Python]),
                (b')', _) => self.spellings.add(&[Python, Matlab, Form, Singular]),
                _ => {}
            }
        } else if call.len() > 2 {
            lookup(SESSION_CALLS, call).inspect(|dialects| self.statements.add(dialects));
            lookup(VALUE_CALLS, call).inspect(|dialects| self.spellings.add(dialects));
        }
        end
    }

    /// The first word of a statement, and what follows it.
    fn opening(&mut self, word: &str, rest: &str) {
        if rest.starts_with(|c: char| c.is_alphabetic() || c == '"') {
            let after_name = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start_matches(' ');
            let dialects: Option<&[Dialect]> = match word {
                "matrix" if after_name.starts_with('[') => Some(&[Singular]),
                "L" | "G" if after_name.starts_with('=') => Some(&[Form]),
                _ => lookup(KEYWORDS, word),
            };
            dialects.inspect(|dialects| self.statements.add(dialects));
        } else if word == "restart" && rest.starts_with([';', ':']) {
            self.statements.add(&[Maple]);
        } else if rest.starts_with(".<") {
            self.statements.add(&[Sage]);
        } else if rest.starts_with('<') {
            self.statements.add(&[Magma]);
        } else if rest.starts_with(':') && !rest.starts_with(":=") && matches!(self.last, 0 | b';' | b'$') {
            self.colon_assignment = true;
            self.spellings.add(&[Plain, Maxima]);
        }
    }

    /// The end of what is, or may be, a comment. Its words are no evidence.
    fn comment(&mut self, at: usize) -> Option<usize> {
        let rest = &self.text[at..];
        let block = |close: &str| rest[2..].find(close).map_or(self.text.len(), |len| at + len + 4);
        match (self.byte(at), self.byte(at + 1)) {
            (b'/', b'*') => Some(block("*/")),
            (b'(', b'*') => Some(block("*)")),
            (b'%', b'{') => Some(block("%}")),
            (b'#', b'=') if rest.contains("=#") => Some(block("=#")),
            (b'#', _) | (b'`', b'`') => Some(self.line_end(at)),
            (b'*', _) if !self.within_line && matches!(self.last, 0 | b';') => Some(self.line_end(at)),
            (b'-', b'*') if !self.within_line => Some(block("*-")),
            (b'/', b'/') | (b'-', b'-') | (b'\\', b'\\') | (b'%', _) => {
                let &(mark, dialects) = COMMENTS.iter().find(|(mark, _)| rest.starts_with(mark))?;
                let spaced = rest[mark.len()..].starts_with(' ');
                if matches!(self.last, 0 | b';') {
                    self.spellings.add(dialects);
                } else if mark == "//" && self.ends_operand() {
                    return self.slashes(at);
                } else if mark == "%" && self.open == b"[" && self.byte(at - 1) == b' ' && self.ends_row(at) {
                    self.spellings.add(&[Plain, Matlab]);
                } else if mark == "\\\\" || !spaced {
                    return None;
                }
                Some(self.line_end(at))
            }
            _ => None,
        }
    }

    /// Whether only a remark follows the `%` at `at`, which as an operator would need a comma or a bracket after it.
    fn ends_row(&self, at: usize) -> bool {
        let end = self.skip(at + 1, |byte| in_name(byte) || byte == b' ');
        matches!(self.byte(end), b'\n' | b'\r') && self.text[at + 1..end].split(' ').any(crate::words::is_word)
    }

    /// `//` after an operand: a fraction, a function that is applied, or perhaps a comment.
    fn slashes(&mut self, at: usize) -> Option<usize> {
        let start = self.skip(at + 2, |byte| byte == b' ');
        let (word, spaced) = (&self.text[start..self.skip(start, |byte| byte.is_ascii_alphabetic())], start > at + 2);
        let next = self.byte(self.skip(start + word.len(), |byte| byte == b' '));
        if word.starts_with(char::is_uppercase) && word.len() > 2 && b"\0\n\r;/".contains(&next) {
            self.spellings.add(&[Mathematica]);
        } else if !spaced && word.len() < 3 && self.byte(at - 1) == self.last {
            self.spellings.add(&[Julia]);
        } else {
            return Some(self.line_end(at));
        }
        None
    }

    fn sign(&mut self, at: usize) -> usize {
        let (byte, next) = (self.byte(at), self.byte(at + 1));
        self.stars |= byte == b'*';
        let dialects: &[Dialect] = match (byte, next) {
            (b'"', _) => return self.quotation(at),
            (b'\'', _) if !self.ends_operand() => return self.quotation(at),
            (b'`', _) => return self.quotation(at),
            (b'(' | b'[' | b'{', _) => return self.bracket(at),
            (b')' | b']' | b'}', _) => {
                self.open.pop();
                return at + 1;
            }
            (b'\\', _) => return self.backslash(at),
            (b'*', b'*') => &[Plain, Python, Sage, Maple, Maxima],
            (b'*', b'^') => &[Mathematica],
            (b':', b'=') => &[Plain, Maple, Mathematica, Magma, Gap],
            (b';', _) if self.open.last() == Some(&b'[') => &[Pari, Matlab, Julia],
            (b'.', b'^' | b'*' | b'/') if !self.last.is_ascii_digit() => &[Matlab, Julia],
            (b'.', b'.') if self.byte(at + 2) == b'.' && self.open.last() != Some(&b'{') => &[Matlab],
            (b'<', _) if self.open.is_empty() && matches!(self.last, 0 | b'=') => &[Maple],
            (b'$', _) if self.last == 0 => {
                self.commands = true;
                return at + 1;
            }
            (b'$', _) if in_name(self.last) && !self.colon_assignment && self.continues_after_dollar(at) => {
                &[Mathematica]
            }
            (b'@', _) if self.starts_statement() => {
                self.statements.add(&[Julia]);
                return at + 1;
            }
            _ => return at + 1,
        };
        self.spellings.add(dialects);
        at + 1
    }

    /// Whether a `$` is part of a name, and does not end a statement.
    fn continues_after_dollar(&self, at: usize) -> bool {
        let next = self.byte(self.skip(at + 1, |byte| byte == b' '));
        in_name(self.byte(at + 1)) || b"$+-*^,)[]}".contains(&next) || (next == b'/' && !self.text[at..].contains("/*"))
    }

    fn quotation(&self, at: usize) -> usize {
        let (quote, mut end) = (self.byte(at), at + 1);
        while !matches!(self.byte(end), 0 | b'\n' | b'\r') {
            match self.byte(end) {
                byte if byte == quote => return end + 1,
                b'\\' => end += 2,
                _ => end += 1,
            }
        }
        at + 1
    }

    fn bracket(&mut self, at: usize) -> usize {
        if self.byte(at) == b'{' {
            if matches!(self.last, b'^' | b'_') {
                self.scripts = true;
            } else if self.text[..at].trim_end().ends_with("matrix") {
                self.spellings.add(&[Macaulay2]);
            } else if self.open.is_empty() && matches!(self.last, 0 | b'=' | b';') {
                self.spellings.add(&[Mathematica]);
            }
        }
        self.open.push(self.byte(at));
        at + 1
    }

    fn backslash(&mut self, at: usize) -> usize {
        let end = self.skip(at + 2, |byte| byte.is_ascii_alphabetic());
        match self.byte(at + 1) {
            b'[' if end > at + 3 && self.byte(end) == b']' => {
                self.spellings.add(&[Mathematica]);
                return end + 1;
            }
            b'\\' => return at + 2,
            next => self.commands |= next.is_ascii_alphabetic() || b"[(,".contains(&next),
        }
        at + 1
    }
}
