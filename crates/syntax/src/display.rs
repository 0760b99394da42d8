//! Telling a formula that is displayed in two dimensions, whose lines would read as another formula.

use crate::Error;

/// A display is broken to the width of a screen, so its start shows what it is.
const INSPECTED: usize = 1 << 14;
const HINT: &str = "write it in one dimension: lprint(p) in Maple, InputForm[p] in Mathematica, str(p) in SymPy, \
    display2d: false in Maxima, toString p in Macaulay2, char(p) in MATLAB";

/// The characters of a line, which is blank beyond its end.
struct Line {
    start: usize,
    characters: Vec<char>,
}

/// Refuses a text with raised exponents or fraction bars.
pub(crate) fn refuse(text: &str) -> Result<(), Error> {
    let end = (0..=text.len().min(INSPECTED)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let head = &text[..end];
    if head.contains('^') || head.contains("**") {
        return Ok(());
    }
    let line =
        |part: &str| Line { start: part.as_ptr().addr() - head.as_ptr().addr(), characters: part.chars().collect() };
    let lines: Vec<Line> = head.split(if head.contains('\n') { '\n' } else { '\r' }).map(line).collect();
    let fraction =
        lines.windows(3).find(|lines| lines[1].has_bar(&lines[0], &lines[2])).map(|lines| ("a fraction", &lines[1]));
    let power =
        || lines.windows(2).find(|lines| lines[0].has_exponents_of(&lines[1])).map(|lines| ("a power", &lines[0]));
    let Some((what, line)) = fraction.or_else(power) else { return Ok(()) };
    let indent = text[line.start..].len() - text[line.start..].trim_start().len();
    Err(Error::at(line.start + indent, format!("this is {what} as it is displayed, over several lines"))
        .with_hint(HINT))
}

impl Line {
    fn at(&self, column: usize) -> char {
        self.characters.get(column).copied().unwrap_or(' ')
    }

    fn is_blank(&self, column: usize) -> bool {
        self.at(column).is_whitespace()
    }

    /// The columns of each run of such characters.
    fn runs(&self, wanted: fn(char) -> bool) -> impl Iterator<Item = std::ops::Range<usize>> {
        let starts =
            (0..self.characters.len()).filter(move |&k| wanted(self.at(k)) && (k == 0 || !wanted(self.at(k - 1))));
        starts.map(move |start| start..(start..).find(|&k| !wanted(self.at(k))).unwrap_or(start))
    }

    /// Whether it has a bar with something on both sides, while its names and numbers have nothing there.
    fn has_bar(&self, above: &Self, below: &Self) -> bool {
        let divides = |bar: std::ops::Range<usize>| {
            let filled = |line: &Self| bar.clone().any(|k| line.at(k).is_alphanumeric());
            let within = |line: &Self| line.is_blank(bar.end) && (bar.start == 0 || line.is_blank(bar.start - 1));
            [above, below].into_iter().all(|line| filled(line) && within(line))
        };
        self.runs(|c| matches!(c, '-' | '─' | '—' | '―')).any(divides)
            && self.runs(char::is_alphanumeric).flatten().all(|k| above.is_blank(k) && below.is_blank(k))
    }

    /// Whether it has only numbers, each above the gap that follows a base in the next line.
    fn has_exponents_of(&self, next: &Self) -> bool {
        let only_numbers =
            self.characters.iter().all(|&c| c.is_ascii_digit() || c.is_whitespace() || "[]|⎡⎢⎤⎥".contains(c));
        if !only_numbers || !self.characters.iter().any(char::is_ascii_digit) {
            return false;
        }
        let is_base = |c: char| c.is_alphanumeric() || c == ')';
        let raised = |exponent: std::ops::Range<usize>| {
            exponent.start > 0 && is_base(next.at(exponent.start - 1)) && exponent.into_iter().all(|k| next.is_blank(k))
        };
        // Copying often drops the first line's indentation. The gap after the base remains.
        let has_gap =
            next.characters.windows(3).any(|w| w[0].is_alphabetic() && w[1] == ' ' && matches!(w[2], ' ' | '*' | '⋅'));
        let shifted = self.start == 0 && self.runs(|c| c.is_ascii_digit()).count() == 1 && next.at(0) == '-' && has_gap;
        shifted || self.runs(|c| c.is_ascii_digit()).all(raised)
    }
}
