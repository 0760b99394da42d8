//! What people put around a matrix in a table: titles, a size, headings and an index.

use super::cell::{self, Cells};
use super::grid;
use crate::entries::not_square;
use crate::{Error, words};
use std::collections::HashSet;

/// What the corner above an index is called.
const CORNERS: &str = "index idx id row rows name names label labels matrix rowname rownames no nr";
/// What stands before the number in a heading that a program made up.
const STEMS: &str = "col column row var unnamed field spalte zeile";
/// What a title has when the entries are in a finite ring.
const FINITE: [&str; 8] = ["GF(", "Fq", "fpField", " mod ", "modulo ", "Finite Field", "finite field", "zzMod"];
/// No more lines than these are titles.
pub(super) const MAX_TITLES: usize = 50;

type Line<'a> = Vec<&'a str>;

fn filled<'a>(line: &[&'a str]) -> impl Iterator<Item = &'a str> {
    line.iter().copied().filter(|cell| !cell.is_empty())
}

/// Whether a line of text may stand above a table: it starts with a word and is no part of a formula.
pub(super) fn may_be_title(line: &str) -> bool {
    let text = line.trim_matches(|c: char| c.is_whitespace() || ",;\"|".contains(c));
    let first = text.split([',', ';', '\t']).next().unwrap_or_default();
    let is_name = first.trim_end_matches([' ', '=', ':']).chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_phrase = first.split(|c: char| !c.is_alphabetic()).any(words::is_word) && !first.contains(['^', '*', '+']);
    let starts_well = text.starts_with(char::is_alphabetic) || stated_size(text).is_some();
    starts_well && grid::is_balanced(text) && (is_name || is_phrase) && !text.ends_with(['+', '-', '*', '/', '^'])
}

/// The first `3x3` or `3×3` in a title.
fn stated_size(title: &str) -> Option<[usize; 2]> {
    title.split([' ', '(', ')', ',', ':', ';']).find_map(|word| {
        let (rows, columns) = word.split_once(['x', '×'])?;
        Some([rows.parse().ok()?, columns.parse().ok()?])
    })
}

/// Whether a line is a title. A row may look like one, so it takes more if the table has no line to `spare`.
fn is_title(text: &str, line: &[&str], width: usize, spare: bool) -> bool {
    let (count, first) = (filled(line).count(), filled(line).next().unwrap_or_default());
    let heads_columns = line[0].is_empty() && count > 1;
    let has_clauses = words::is_word(first) && line[..line.len() - 1].iter().any(|cell| cell.ends_with([',', ';']));
    let is_text = words::is_prose(text) || has_clauses || first.contains(':') || text.ends_with(['=', ':']);
    if heads_columns || !may_be_title(text) || text.trim_end_matches('=').contains('=') {
        false
    } else if spare {
        is_text || count == 1 || (count + 1 < width && words::is_word(first))
    } else {
        count != width && words::is_prose(first)
    }
}

/// Takes the titles and a line with the size off the top, and gives the size that a title states.
pub(super) fn strip_titles<'a>(cells: &Cells<'_, 'a>, lines: &mut Vec<Line<'a>>) -> Result<Option<usize>, Error> {
    let (width, mut size) = (lines.last().map_or(0, |line| filled(line).count()), None);
    for _ in 0..lines.len().saturating_sub(2).min(MAX_TITLES) {
        let title = cells.rest_of(&lines[0], 0);
        if !is_title(title, &lines[0], width, lines.len() > width) {
            break;
        } else if FINITE.iter().any(|mark| title.contains(mark)) {
            return Err(crate::ring::refusal(title, cells.offset(title)));
        }
        match stated_size(title) {
            Some([rows, columns]) if rows != columns => return Err(not_square(cells.offset(title), rows, columns)),
            stated => size = stated.map(|[rows, _]| rows).or(size),
        }
        lines.remove(0);
    }
    let rows = lines.len() - 1;
    if rows > 1 && width == rows && lines[0].len() <= 2 && lines[0].iter().all(|cell| cell::count(cell) == Some(rows)) {
        lines.remove(0);
    }
    Ok(size)
}

/// How sure it is that some cells are labels and not entries.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Labels {
    No,
    /// Distinct names, which could as well be variables.
    Names,
    /// 0, 1, 2 or A, B, C or V1, V2, V3.
    Sequence,
    /// `col1`, `first row` and the like.
    Words,
}

/// `inner` has the names that occur among the entries.
fn classify(labels: &[&str], inner: &HashSet<&str>) -> Labels {
    let stem = |label: &str| label.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let counts =
        (0..2).any(|first| (first..).zip(labels).all(|(k, label)| label[stem(label)..].parse::<usize>() == Ok(k)));
    let prefix = &labels[0][..stem(labels[0])];
    let numbered = counts && labels.iter().all(|label| &label[..stem(label)] == prefix);
    let lettered = ('A'..='Z').zip(labels).all(|(letter, label)| label.chars().eq([letter]));
    let is_name = |label: &&str| {
        label.starts_with(char::is_alphabetic) && label.chars().all(|c| c.is_alphanumeric() || " _:.".contains(c))
    };
    let names = labels.iter().all(is_name) && HashSet::<_>::from_iter(labels).len() == labels.len();
    let unused = !labels.iter().any(|label| inner.contains(label));
    let stem_unused = || !inner.iter().any(|name| &name[..stem(name)] == prefix);
    if numbered && prefix.is_empty() {
        Labels::Sequence
    } else if !names {
        Labels::No
    } else if (numbered && words::listed(STEMS, &prefix.trim_end_matches([' ', '_', ':', '.']).to_lowercase()))
        || labels.iter().all(|label| words::is_prose(label))
    {
        Labels::Words
    } else if unused
        && (lettered
            || (numbered && stem_unused())
            || labels.iter().all(|label| label.len() > 3 && words::is_word(label)))
    {
        Labels::Sequence
    } else {
        Labels::Names
    }
}

/// The names in some cells.
fn names_in<'a>(cells: impl Iterator<Item = &'a str>) -> HashSet<&'a str> {
    let words =
        cells.filter(|&cell| cell != "0").flat_map(|cell| cell.split(|c: char| !c.is_alphanumeric() && c != '_'));
    words.filter(|word| word.starts_with(char::is_alphabetic)).collect()
}

/// The first row and the first column of a table, without the corner that they share.
struct Border<'a> {
    corner: &'a str,
    headings: Line<'a>,
    index: Line<'a>,
    /// The names among the other cells.
    inner: HashSet<&'a str>,
}

impl Border<'_> {
    /// Whether both sides are labels, unless that is not certain either way.
    fn is_labels(&self) -> Option<bool> {
        let Self { corner, headings, index, inner } = self;
        let [across, down] = [headings, index].map(|labels| classify(labels, inner));
        let weaker = across.min(down);
        let is_named =
            words::listed(CORNERS, &corner.to_lowercase()) || words::is_prose(corner) || corner.starts_with("Unnamed");
        let is_free = !inner.contains(corner);
        let enough = if headings.len() > 1 { Labels::Names } else { Labels::Sequence };
        if weaker == Labels::Words || (weaker >= enough && (corner.is_empty() || (is_named && is_free))) {
            return Some(true);
        }
        let with_corner = |labels: &Line| classify(&[&[*corner], &labels[..]].concat(), inner);
        let has_words = [across, down, with_corner(headings), with_corner(index)].contains(&Labels::Words);
        let is_number = |labels: &Line| cell::count(labels[0]).is_some();
        let unlike_entries = headings[0] == "A" || is_number(headings) != is_number(index) || words::is_word(corner);
        let both_count = weaker == Labels::Sequence && headings.len() > 1 && is_free && unlike_entries;
        (!has_words && !both_count).then_some(false)
    }
}

/// Whether the row or column that keeps a table from being square is its labels.
fn is_extra(labels: &[&str], inner: &HashSet<&str>) -> bool {
    // Above other numbers, 1, 2, 3 and 0, 1 are more likely entries.
    let among_numbers = inner.is_empty() && (labels[0] == "1" || labels == ["0", "1"]);
    classify(labels, inner) >= Labels::Sequence && !among_numbers
}

/// Takes the headings and the index off a table, if it has them, and says what it took.
pub(super) fn strip<'a>(cells: &Cells<'_, 'a>, lines: &mut Vec<Line<'a>>) -> Result<Option<&'static str>, Error> {
    let (height, width) = (lines.len(), lines[lines.len() - 1].len());
    // R and pandas' display leave the corner out.
    let no_corner = height == width && lines[0].len() + 1 == width;
    let corner = if no_corner { "" } else { lines[0][0] };
    if height.min(width) < 2
        || height.abs_diff(width) > 1
        || lines[usize::from(no_corner)..].iter().any(|line| line.len() != width)
        || (height == width && corner.starts_with(|c: char| !c.is_alphabetic()))
    {
        return Ok(None);
    }
    let (top, left) = (usize::from(height >= width), usize::from(width >= height));
    let border = Border {
        corner,
        headings: lines[0][if no_corner { 0 } else { left }..].to_vec(),
        index: lines[top..].iter().map(|line| line[0]).collect(),
        inner: names_in(lines[top..].iter().flat_map(|line| &line[left..]).copied()),
    };
    let doubt = || {
        Error::at(cells.offset(lines[0][0]), "the first row or column may be labels, or entries")
            .with_hint("if both are labels, leave the corner empty; if all are entries, use the syntax `table`")
    };
    let taken = match (top, left) {
        (1, 0) if is_extra(&border.headings, &border.inner) => "the first row is taken as headings",
        (0, 1) if is_extra(&border.index, &border.inner) => "the first column is taken as an index",
        (1, 1) if border.is_labels().ok_or_else(doubt)? => "the first row and column are taken as labels",
        _ => return Ok(None),
    };
    lines.drain(..top);
    lines.iter_mut().for_each(|line| drop(line.drain(..left)));
    Ok(Some(taken))
}
