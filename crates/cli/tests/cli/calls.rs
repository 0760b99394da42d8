//! Calls, lists, fields and selections, and the page of examples.

use crate::*;
use serde_json::json;

fn text(arguments: &[&str]) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim_end().into()
}

/// A command is `$ cmshl ...`, with quotes that may span lines. Its output follows it, to the end of the block.
#[test]
fn the_examples_in_the_docs_are_true() {
    for (page, least) in [("README.md", 2), ("docs/examples.md", 8)] {
        let page = std::fs::read_to_string(format!("{}/../../{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let examples = Vec::from_iter(page.split("    $ cmshl ").skip(1));
        assert!(examples.len() >= least);
        for example in examples {
            let (before, rest) = example.split_once('\'').unwrap();
            let (input, rest) = rest.split_once('\'').unwrap();
            let (after, rest) = rest.split_once('\n').unwrap();
            let arguments = Vec::from_iter(before.split_whitespace().chain([input]).chain(after.split_whitespace()));
            let expected = Vec::from_iter(rest.lines().map_while(|line| line.strip_prefix("    ")));
            assert_eq!(text(&arguments), expected.join("\n"));
        }
    }
}

#[test]
fn a_list_has_results_that_share_their_variables() {
    let answer = json(&["factor", "-e", "[x^2 - y^2, 0, 1/(2*x)]"]);
    let contents = Vec::from_iter(answer["results"].as_array().unwrap().iter().map(|result| &result["content"]));
    assert_eq!((&answer["variables"], json!(contents)), (&json!(["x", "y"]), json!(["1", "0", "1/2"])));
    assert_eq!(text(&["factor", "-e", "[x^2, 2*y]", "--format", "mathematica"]), "{x^2,\n 2*y}");
}

#[test]
fn charpoly_takes_a_new_variable() {
    assert_eq!(text(&["charpoly", "-e", "[a b; b a]", "--variable", "x"]), "(x - a + b)*(x - a - b)");
    assert_fails(&run(&["charpoly", "-e", "[[a, x], [b, a]]", "--variable", "x"]), 2, "already has a variable `x`");
}

#[test]
fn a_selection_lists_what_it_skips() {
    let input = "(x + y)*(x^3 + y + 1)*(y^2 - 3)";
    let skipped = |flags: &[&str]| {
        let answer = json(&[&["factor", "-e", input], flags].concat());
        Vec::from_iter(answer["skipped"].as_array().unwrap().iter().map(|f| f["total_degree"].as_u64().unwrap()))
    };
    assert_eq!(skipped(&["--max-degree", "2"]), [3]);
    assert_eq!(skipped(&["--containing", "x"]), [2]);
    assert_eq!(skipped(&["--vanishing-at", "x=1/2,y=-1/2"]), [2, 3]);
    assert_fails(&run(&["factor", "-e", input, "--containing", "z"]), 2, "`z`");
    assert_eq!(text(&["det", "-e", "[[a, b], [b, a]]", "--expand"]), "a^2 - b^2");
}

#[test]
fn a_field_is_named_in_the_result() {
    let answer = json(&["factor", "-e", "x^4 + 4*y^4", "--extension", "I"]);
    assert_eq!((&answer["field"], &answer["variables"]), (&json!(["I"]), &json!(["x", "y"])));
    assert_eq!(terms(&answer).len(), 4);
    assert!(String::from_utf8_lossy(&run(&["factor", "-e", "x + I"]).stderr).contains("--extension I"));
}

/// Its equations have solutions for all parameters, so no monomial meets the condition.
#[test]
fn an_elimination_says_which_solutions_it_may_miss() {
    let output = run(&["factor", &fixture("equations/robotarms_b2.poly"), "--format", "json"]);
    assert_eq!(terms(&parse(&output)).last(), Some(&2124));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`t1^2 + 1` is zero"));
}

#[test]
fn a_run_of_several_steps_takes_a_checkpoint_folder() {
    let (folder, input) = (scratch("steps"), fixture("equations/robotarms_b2.poly"));
    let saved = json(&["factor", &input, "--checkpoint", folder.to_str().unwrap()]);
    assert_eq!(saved["factors"], json(&["factor", &input])["factors"]);
    assert!(!folder.join("checkpoint").exists());
}
