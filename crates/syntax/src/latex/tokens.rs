//! LaTeX's tokens, without those that only lay a formula out.

use crate::Error;
use crate::words::listed;

/// Commands that space or size what follows.
const LAYOUT: &str = ", ; : ! quad qquad displaystyle textstyle scriptstyle left right big Big bigg Bigg bigl bigr Bigl \
    Bigr biggl biggr Biggl Biggr nonumber notag medskip smallskip noalign hline allowbreak";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind<'a> {
    Character(char),
    /// Without its backslash.
    Command(&'a str),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) start: usize,
}

/// All the tokens, the last of which is the end.
pub(super) fn split(text: &str) -> Result<Vec<Token<'_>>, Error> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(c) = text[at..].chars().next() {
        let (start, rest) = (at, &text[at + c.len_utf8()..]);
        at += c.len_utf8();
        let kind = match c {
            _ if c.is_whitespace() || matches!(c, '~' | '$' | '\u{feff}') => continue,
            '%' | '`' if c == '%' || rest.starts_with("``") => {
                at += rest.find(['\n', '\r']).unwrap_or(rest.len());
                continue;
            }
            crate::decode::UNKNOWN => return Err(crate::decode::unknown_byte(start)),
            '−' | '–' => Kind::Character('-'),
            '·' | '⋅' | '×' => Kind::Character('*'),
            '\\' => {
                let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
                let name = &rest[..if letters > 0 { letters } else { rest.chars().next().map_or(0, char::len_utf8) }];
                at += name.len() + layout_argument(name, &rest[name.len()..]);
                match name {
                    "[" | "]" | "(" | ")" => continue,
                    _ if name.trim().is_empty() || listed(LAYOUT, name) => continue,
                    "cdot" | "times" | "ast" => Kind::Character('*'),
                    "cr" => Kind::Command("\\"),
                    _ => Kind::Command(name),
                }
            }
            _ => Kind::Character(c),
        };
        tokens.push(Token { kind, start });
    }
    tokens.push(Token { kind: Kind::End, start: text.len() });
    Ok(tokens)
}

/// The length of what follows a command and belongs to the layout, as in `\\[2pt]` or `\right.`.
fn layout_argument(command: &str, rest: &str) -> usize {
    let up_to = |close: char| rest.find(close).map_or(0, |len| len + 1);
    match command {
        "\\" if rest.starts_with('[')
            && ["pt]", "ex]", "em]", "mm]", "cm]"].iter().any(|unit| rest[..up_to(']')].ends_with(unit)) =>
        {
            up_to(']')
        }
        "noalign" if rest.starts_with('{') => up_to('}'),
        "left" | "right" if rest.starts_with('.') => 1,
        _ => 0,
    }
}
