//! The tables in docs/performance.md. Each stands after a comment with its name.

use crate::Result;

const PAGE: &str = "docs/performance.md";

/// The lines of the page, and which of them are the table.
fn find(name: &str) -> Result<(Vec<String>, std::ops::Range<usize>)> {
    let lines: Vec<String> = std::fs::read_to_string(PAGE)?.lines().map(String::from).collect();
    let start = 1 + lines
        .iter()
        .position(|line| *line == format!("<!-- {name} -->"))
        .ok_or(format!("{PAGE} has no table {name}"))?;
    let len = lines[start..].iter().take_while(|line| line.starts_with('|')).count();
    Ok((lines, start..start + len))
}

/// The cells of each row, the heading first.
pub fn read(name: &str) -> Result<Vec<Vec<String>>> {
    let (lines, table) = find(name)?;
    let cells = |line: &String| line[1..line.len() - 1].split('|').map(|cell| cell.trim().to_string()).collect();
    Ok(lines[table].iter().filter(|line| !line.starts_with("|-")).map(cells).collect())
}

/// Prints a row, and puts it in the place of the one with the same first cell, or at the end.
pub fn write(name: &str, cells: impl IntoIterator<Item = String>) -> Result {
    let (cells, (mut lines, table)) = (Vec::from_iter(cells), find(name)?);
    let row = format!("| {} |", cells.join(" | "));
    println!("{row}");
    match lines[table.clone()].iter_mut().find(|line| line.starts_with(&format!("| {} |", cells[0]))) {
        Some(old) => *old = row,
        None => lines.insert(table.end, row),
    }
    Ok(std::fs::write(PAGE, lines.join("\n") + "\n")?)
}
