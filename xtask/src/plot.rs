//! Time against size, from the table of Toeplitz determinants.

use crate::{Result, page};
use std::fmt::Write;

/// The table's column, the label and the colour of each curve.
const CURVES: [(&str, &str, &str); 3] = [
    ("published time", "published (other hardware)", "#777777"),
    ("FLINT", "FLINT", "#d55e00"),
    ("time", "cmshl, two cores", "#0072b2"),
];
const MARKS: [(f64, &str); 6] =
    [(0.01, "10 ms"), (1.0, "1 s"), (60.0, "1 min"), (3600.0, "1 hour"), (86_400.0, "1 day"), (604_800.0, "1 week")];

pub fn run() -> Result {
    let table = page::read("toeplitz")?;
    let (x, y) = (|n: f64| 70.0 + (n - 8.0) * 37.0, |seconds: f64| 290.0 - 42.0 * seconds.log10());
    let mut svg = String::from(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 450" font-family="sans-serif" font-size="14">"#,
    );
    svg += r#"<rect width="660" height="450" fill="white"/><text x="70" y="26" font-size="16">Factoring the n × n symmetric Toeplitz determinant</text>"#;
    for (seconds, label) in MARKS {
        writeln!(
            svg,
            r##"<path d="M70 {0:.0}H630" stroke="#dddddd"/><text x="62" y="{0:.0}" dy="5" text-anchor="end">{label}</text>"##,
            y(seconds)
        )?;
    }
    for n in 8..=23 {
        writeln!(svg, r#"<text x="{}" y="420" text-anchor="middle">{n}</text>"#, x(n.into()))?;
    }
    svg += r#"<text x="346" y="441" text-anchor="middle">n</text>"#;
    for (line, (heading, label, colour)) in CURVES.into_iter().enumerate() {
        let column = table[0].iter().position(|cell| cell == heading).ok_or("a column is missing")?;
        let point = |row: &Vec<String>| {
            Some((x(row[0].parse().ok()?), y(row[column].trim_end_matches(" s").replace(',', "").parse().ok()?)))
        };
        let points: Vec<(f64, f64)> = table.iter().filter_map(point).filter(|&(x, _)| x >= 70.0).collect();
        let path = Vec::from_iter(points.iter().map(|(x, y)| format!("{x:.0},{y:.0}"))).join(" ");
        writeln!(svg, r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>"#)?;
        points
            .iter()
            .try_for_each(|(x, y)| write!(svg, r#"<circle cx="{x:.0}" cy="{y:.0}" r="3.5" fill="{colour}"/>"#))?;
        writeln!(svg, r#"<text x="415" y="{}" fill="{colour}">● {label}</text>"#, 318 + 20 * line)?;
    }
    Ok(std::fs::write("docs/toeplitz.svg", svg + "</svg>\n")?)
}
