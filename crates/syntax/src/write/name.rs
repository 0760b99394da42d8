//! A variable's name, taken apart. It may be any string.

/// What a name is made of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Letters, digits and underscores, with no digit in front.
    Word,
    /// A word and whole numbers in brackets: `x[1,2]`, `x(1)(2)`.
    Indexed,
    /// `Subscript[x, 1, a]`, whose indices are whole numbers or words.
    Subscript,
    /// Anything else. All of it is the stem.
    Other,
}

pub(super) struct Name<'a> {
    pub(super) whole: &'a str,
    pub(super) form: Form,
    pub(super) stem: &'a str,
    pub(super) indices: Vec<&'a str>,
}

impl<'a> Name<'a> {
    pub(super) fn parse(whole: &'a str) -> Self {
        let unindexed = || Self {
            whole,
            form: if is_word(whole) { Form::Word } else { Form::Other },
            stem: whole,
            indices: vec![],
        };
        Self::subscript(whole).or_else(|| Self::indexed(whole)).unwrap_or_else(unindexed)
    }

    fn subscript(whole: &'a str) -> Option<Self> {
        let mut parts = whole.strip_prefix("Subscript[")?.strip_suffix(']')?.split(", ");
        let stem = parts.next().filter(|stem| is_word(stem))?;
        let indices = Vec::from_iter(parts);
        let valid = !indices.is_empty() && indices.iter().all(|index| is_integer(index) || is_word(index));
        valid.then_some(Self { whole, form: Form::Subscript, stem, indices })
    }

    fn indexed(whole: &'a str) -> Option<Self> {
        let (stem, mut rest) = whole.split_at(whole.find(['[', '('])?);
        let mut indices = Vec::new();
        while !rest.is_empty() {
            let (inside, after) = match rest.strip_prefix('[') {
                Some(opened) => opened.split_once(']')?,
                None => rest.strip_prefix('(')?.split_once(')')?,
            };
            indices.extend(inside.split(','));
            rest = after;
        }
        let valid = is_word(stem) && indices.iter().all(|index| is_integer(index));
        valid.then_some(Self { whole, form: Form::Indexed, stem, indices })
    }
}

/// Whether a word may hold this character. Subscript digits and combining accents count as letters.
pub(super) fn is_in_word(c: char) -> bool {
    c.is_ascii_digit() || c.is_alphabetic() || matches!(c, '_' | '₀'..='₉' | '\u{300}'..='\u{36f}')
}

pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit()) && text.chars().all(is_in_word)
}

/// Whether this is a whole number in its only shortest spelling, so that different texts are different numbers.
pub(super) fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    text == "0" || (digits.starts_with(|c| matches!(c, '1'..='9')) && digits.bytes().all(|b| b.is_ascii_digit()))
}

/// Whether this character ends a line, steers the display or cannot be seen.
pub(super) fn is_invisible(c: char) -> bool {
    let steers = matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}');
    c.is_control() || steers || (c.is_whitespace() && c != ' ')
}
