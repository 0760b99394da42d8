//! Cutting a text into lines of cells.

use crate::words;
use std::ops::Range;

/// What a spreadsheet shows for a cell that it cannot compute, in several languages. It starts no comment.
pub(super) fn is_error(cell: &str) -> bool {
    let Some(rest) = cell.strip_prefix('#') else { return cell.starts_with("Err:") };
    let word = rest.split([',', ';', '\t', ' ', '"']).next().unwrap_or_default();
    let ends_cell = !rest[word.len()..].starts_with(' ');
    matches!(word, "N/A" | "NV" | "N/D" | "N/B" | "NA")
        || (word.ends_with(['!', '?']) && !word.contains(char::is_lowercase))
        || (word.len() > 1 && word.bytes().all(|byte| byte == b'#') && ends_cell && word.len() < rest.len())
}

/// The parts of a line between separators that are in no brackets or quotes.
pub(crate) fn cells(line: &str, separator: u8) -> Vec<Range<usize>> {
    let (mut cells, mut start, mut depth, mut quoted) = (Vec::new(), 0, 0i64, false);
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'(' | b'[' | b'{' | b'<' => depth += 1,
            b')' | b']' | b'}' | b'>' => depth -= 1,
            _ if byte == separator && depth == 0 => cells.push(std::mem::replace(&mut start, at + 1)..at),
            _ => {}
        }
    }
    cells.push(start..line.len());
    cells
}

/// The cells of a line that only spaces cut. An operator with a space after it joins what is around it.
fn spaced_cells(line: &str) -> Vec<Range<usize>> {
    let (mut joined, mut open): (Vec<Range<usize>>, bool) = (Vec::new(), false);
    for part in cells(line, b' ').into_iter().filter(|part| !part.is_empty()) {
        let text = &line[part.clone()];
        match joined.last_mut() {
            Some(last) if open || matches!(text, "+" | "-") || text.starts_with(['*', '/', '^']) => last.end = part.end,
            _ => joined.push(part),
        }
        open = text.ends_with(['+', '-', '*', '/', '^']);
    }
    joined
}

/// The cells of a line, without quotes, and without the empty ones at the end that pad a spreadsheet.
pub(super) fn split(line: &str, separator: u8) -> Vec<&str> {
    let line = line.find(" # ").map_or(line, |comment| &line[..comment]);
    let line = if separator == b',' { line.trim_end().strip_suffix(';').unwrap_or(line) } else { line };
    let ranges = if separator == b' ' { spaced_cells(line) } else { cells(line, separator) };
    let mut parts: Vec<&str> = ranges.into_iter().map(|cell| unquoted(line[cell].trim())).collect();
    parts.truncate(parts.iter().rposition(|part| !part.is_empty()).map_or(0, |last| last + 1));
    parts
}

fn unquoted(cell: &str) -> &str {
    if cell.len() < 2 {
        return cell;
    }
    let within = |quote| cell.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote));
    // An apostrophe in front makes a spreadsheet keep a cell as text.
    let cell = within('"').or_else(|| within('\'')).or_else(|| within('`')).unwrap_or(cell).trim();
    cell.strip_prefix('\'').unwrap_or(cell)
}

/// Whether a line has nothing but separators.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"|\u{feff}\u{1a}".contains(c))
}

/// Whether a line is only drawn: a rule under headings, or dashes in place of their units.
fn is_rule(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || "-=+:|,;\"".contains(c)) && (line.contains("--") || line.contains("=="))
}

/// The lines of a text without comments and rules. Blank ones remain.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let (mut rest, mut started) = (Some(text), false);
    std::iter::from_fn(move || {
        loop {
            let mut unread = rest?;
            let trimmed = unread.trim_start_matches([' ', '\t']);
            let block = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| trimmed.starts_with(open));
            if let Some((_, after)) = block.and_then(|(_, close)| trimmed.split_once(close)) {
                unread = after;
            }
            let end = unread.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
            let line = &unread[..end.unwrap_or(unread.len())];
            rest = end.map(|end| &unread[end + 1..]);
            if !is_comment(line.trim_start(), started) && !is_rule(line) {
                started |= !is_blank(line);
                return Some(line);
            }
        }
    })
}

/// Once the table has `started`, fewer marks count, since a cell may start with them.
fn is_comment(line: &str, started: bool) -> bool {
    let starts = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
    (starts(&["#", "\"# ", "% ", "%%", "//", "sep=", "\"sep=", "```"]) && !is_error(line))
        || line == "%"
        || (!started && (starts(&["%", "-- ", "\\\\"]) || line.strip_prefix("* ").is_some_and(words::is_prose)))
}

/// Whether a line closes as many brackets as it opens.
pub(super) fn is_balanced(line: &str) -> bool {
    line.bytes().map(|byte| i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte))).sum::<i64>() == 0
}

/// The separator that cuts a line.
pub(super) fn separator(line: &str) -> Option<u8> {
    let cuts = |&separator: &u8| {
        let cells = split(line.trim(), separator);
        // A tab after a comma is only a space.
        cells.len() > 1 && !(separator == b'\t' && cells[0].ends_with([',', ';']))
    };
    [b'\t', b';', b'|', b',', b' '].into_iter().filter(|separator| line.as_bytes().contains(separator)).find(cuts)
}
