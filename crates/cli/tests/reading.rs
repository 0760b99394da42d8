//! Reading files with the binary: the fixtures, the flags, and what it says on standard error.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_cmshl");

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

fn run(arguments: &[&str]) -> Output {
    Command::new(BINARY).args(arguments).stdin(Stdio::null()).output().unwrap()
}

/// Standard output and standard error of a run that must succeed.
#[track_caller]
fn printed(arguments: &[&str]) -> (String, String) {
    let output = run(arguments);
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{arguments:?}: {errors}");
    (out, errors)
}

/// The answer of a case as one product.
fn product(case: &Value) -> String {
    let power = |factor: &Value| format!("*({})^({})", factor[0].as_str().unwrap(), factor[1]);
    let powers: String = case["factors"].as_array().unwrap().iter().map(power).collect();
    format!("({}){powers}", case["content"].as_str().unwrap())
}

#[test]
fn written_files_are_read_rightly_or_refused() {
    let paths = std::fs::read_dir(fixture("written")).unwrap().map(|entry| entry.unwrap().path());
    let inputs: Vec<PathBuf> = paths.filter(|path| path.extension().unwrap() != "json").collect();
    assert!(!inputs.is_empty());
    for path in inputs {
        let case: Value = serde_json::from_slice(&std::fs::read(path.with_extension("json")).unwrap()).unwrap();
        let command = case["run"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let output = run(&Vec::from_iter(command.chain(path.to_str())));
        if case["refusal"] == "required" || (case["refusal"] == "allowed" && !output.status.success()) {
            assert!(output.status.code() == Some(2) && !output.stderr.is_empty(), "{path:?}");
        } else {
            // `I` is a variable in an answer unless the file makes it the unit.
            let is_gaussian = std::fs::read_to_string(&path).is_ok_and(|text| text.contains("ZZ_I"));
            let field = if is_gaussian { &["--extension", "I"][..] } else { &[] };
            let (expected, _) = printed(&[&["factor", "-e", &product(&case)], field].concat());
            assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{path:?}");
        }
    }
}

/// A file of comma-separated values, in the ways that people and spreadsheets save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let each_line = |change: fn(&str) -> String| String::from_iter(text.lines().map(|line| change(line) + "\n"));
    let utf16 = |text: String| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        text.into(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")),
        text.replace('\n', "\r"),
        text.replace(',', ", "),
        text.replace(',', "   "),
        text.replace(',', ";").replace('.', ","),
        format!("sep=;\n{}", text.replace(',', ";")),
        format!("Model 3, as measured,,\n,,,\n{text},,,\n,,,\n"),
        format!("# Exported: 2024-03-05\n{}", text.replacen('\n', "\n \n", 2)),
        format!("```csv\n{}```\n", text.replace('-', "−")),
        each_line(|line| format!("\"{}\",", line.replace(',', "\",\""))),
        each_line(|line| format!(",{line}")),
        each_line(|line| format!("| {} |", line.replace(',', " | "))),
    ];
    texts.map(String::into_bytes).into_iter().chain([utf16(text.replace(',', "\t"))]).collect()
}

#[test]
fn a_table_and_triples_read_however_they_are_saved() {
    let (expected, _) = printed(&["det", fixture("tables/plain.matrix").to_str().unwrap()]);
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("saved-again.csv");
    for name in ["tables/table.csv", "tables/triples.csv"] {
        for bytes in savings(&std::fs::read_to_string(fixture(name)).unwrap()) {
            std::fs::write(&copy, &bytes).unwrap();
            let output = run(&["det", copy.to_str().unwrap()]);
            let [out, errors, input] =
                [&output.stdout, &output.stderr, &bytes].map(|bytes| String::from_utf8_lossy(bytes));
            assert_eq!(out, expected, "{input}\n{errors}");
        }
    }
}

#[test]
fn a_refusal_names_the_flag_that_settles_it() {
    let output = run(&["factor", "-e", "1/2x"]);
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("`--syntax julia`"));
    assert_eq!(printed(&["factor", "-e", "1/2x", "--syntax", "julia"]), printed(&["factor", "-e", "1/(2*x)"]));
}

#[test]
fn notes_go_to_standard_error() {
    assert_eq!(printed(&["factor", "-e", "x^2 - 1"]).1, "");
    assert!(printed(&["factor", "-e", "x^2 + I*x"]).1.contains("`I` is taken as a variable"));
    let rounded = "x^2 - 0.111111111111111";
    assert!(printed(&["factor", "-e", rounded]).1.contains("`--rationalize` reads it as 1/9"));
    assert_eq!(printed(&["factor", "-e", rounded, "--rationalize"]), printed(&["factor", "-e", "x^2 - 1/9"]));
}

/// `script`, of util-linux, gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_is_told_what_was_read() {
    let command = format!("'{BINARY}' det -e '{{{{x, y}}, {{y, x}}}}'");
    let log = Path::new(env!("CARGO_TARGET_TMPDIR")).join("terminal.log");
    let output = Command::new("script").args(["-qec", &command]).arg(log).stdin(Stdio::null()).output().unwrap();
    let shown = String::from_utf8_lossy(&output.stdout);
    assert!(shown.contains("read a 2x2 matrix in 2 variables (x, y), as Mathematica"), "{shown}");
}
