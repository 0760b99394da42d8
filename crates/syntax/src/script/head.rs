//! The left side of an assignment.

use crate::lexer::{ARROW, Gap, Kind, Lexer};
use crate::{Error, words};

/// Words that may stand before the name.
const TYPES: &str = "poly matrix def number intmat bigintmat int bigint Local L local l Global G global g let const";

pub(super) struct Head {
    /// In the order in which they are written.
    pub(super) names: Vec<String>,
    /// Whether it names one value, perhaps with a type or with arguments: `p`, `poly p`, `p(x, y)`.
    pub(super) is_simple: bool,
    /// Whether it is `R.<x, y>` or `R<x, y>`.
    pub(super) has_generators: bool,
    /// As in `matrix m[2][2]`.
    pub(super) size: Option<[usize; 2]>,
}

impl Head {
    /// Moves past the left side and its sign, if an assignment starts here.
    pub(super) fn read(lexer: &mut Lexer) -> Result<Option<Self>, Error> {
        // The pattern has `n` for a name, `0` for a number, and the signs as they are.
        let (mut ahead, mut pattern, mut names, mut numbers) = (lexer.clone(), String::new(), Vec::new(), Vec::new());
        loop {
            match &ahead.token.kind {
                _ if ahead.token.gap == Gap::Line && !pattern.is_empty() => break,
                Kind::Name(name) => {
                    names.push(name.to_string());
                    pattern.push('n');
                }
                Kind::Number(number) => {
                    numbers.extend(number.parse::<usize>());
                    pattern.push('0');
                }
                Kind::Sign(sign @ ('(' | ')' | ',')) => pattern.push(*sign),
                Kind::Sign(sign @ ('[' | ']' | '<' | '>' | '.')) if !pattern.is_empty() => pattern.push(*sign),
                _ => break,
            }
            ahead.advance()?;
        }
        let assigns = match ahead.token.kind {
            Kind::Sign('=') => !ahead.rest().starts_with('='),
            Kind::Sign(':' | ARROW) => pattern == "n" && !ahead.ahead()?.at_end(),
            _ => false,
        };
        if !assigns {
            return Ok(None);
        }
        let typed = pattern.starts_with("nn") && words::listed(TYPES, &names[0]);
        if typed {
            names.remove(0);
            pattern.remove(0);
        }
        let mut head = Self { names, is_simple: true, has_generators: false, size: None };
        let only_names = |part: &str| part.split(',').all(|name| name == "n");
        let within = |open: &str, close| pattern.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        match (&*pattern, &numbers[..]) {
            ("n", _) => {}
            ("n[0][0]", &[rows, columns]) if typed => head.size = Some([rows, columns]),
            _ if within("n(", ')').or(within("n[", ']')).is_some_and(only_names)
                && !words::is_function(&head.names[0]) => {}
            _ if within("n.<", '>').or(within("n<", '>')).is_some() => head.has_generators = true,
            _ if only_names(pattern.replace(['(', ')'], "").trim_end_matches(',')) => head.is_simple = false,
            _ => return Ok(None),
        }
        ahead.advance()?;
        *lexer = ahead;
        Ok(Some(head))
    }
}
