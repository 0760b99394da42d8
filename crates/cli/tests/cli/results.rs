//! Answers, formats and refusals.

use crate::*;
use serde_json::json;

fn inputs(folder: &str) -> impl Iterator<Item = (&'static str, PathBuf)> {
    let paths = std::fs::read_dir(fixture(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter_map(|path| {
        Some((
            [("poly", "factor"), ("matrix", "det")]
                .into_iter()
                .find(|(end, _)| path.extension().is_some_and(|e| e == *end))?
                .1,
            path,
        ))
    })
}

#[test]
fn fixtures_have_their_stored_answers() {
    for (command, path) in
        inputs("reports").chain(inputs("matrices")).filter(|(_, path)| !path.ends_with("toeplitz-16.matrix"))
    {
        let expected: Value = serde_json::from_slice(&std::fs::read(path.with_extension("json")).unwrap()).unwrap();
        let answer = json(&[command, path.to_str().unwrap()]);
        let Some(factors) = expected["factors"].as_array() else {
            assert_eq!(
                terms(&answer),
                Vec::from_iter(expected["shape"].as_array().unwrap().iter().map(|f| f[0].as_u64().unwrap()))
            );
            continue;
        };
        // The stored factors are irreducible, so factoring their product only puts them in order.
        let product = factors.iter().map(|f| format!("*({})^({})", f[0].as_str().unwrap(), f[1])).collect::<String>();
        let names =
            Vec::from_iter(answer["variables"].as_array().unwrap().iter().map(|name| name.as_str().unwrap())).join(",");
        let text = format!("{}{product}", expected["content"].as_str().unwrap());
        let stored = json(&["factor", "-e", &text, "--vars", if names.is_empty() { "x" } else { &names }]);
        assert_eq!(
            (&answer["content"], &answer["factors"], terms(&answer).len()),
            (&stored["content"], &stored["factors"], factors.len()),
            "{path:?}"
        );
    }
}

#[test]
fn saved_files_read_as_the_plain_ones() {
    for (command, path) in inputs("saved").chain(inputs("saved/unclear")) {
        let output = run(&[command, path.to_str().unwrap()]);
        if path.parent().unwrap().ends_with("unclear") && !output.status.success() {
            assert_fails(&output, 2, "hint: ");
            continue;
        }
        let mut text = String::from_utf8(output.stdout).unwrap();
        for (index, name) in (1..).zip(["x", "y", "z"]) {
            text = text.replace(&format!("Subscript[x, {index}]"), name).replace(&format!("x[{index}]"), name);
        }
        let plain = fixture(&format!("saved/plain.{}", path.extension().unwrap().display()));
        assert_eq!(text.as_bytes(), run(&[command, &plain]).stdout, "{path:?}");
    }
}

#[test]
fn the_json_and_the_text_are_as_documented() {
    let answer = json(&["factor", "-e", "-3/2*(x^2 + 2*x*y + y^2)/y", "--seed", "1234"]);
    let factor = |text, multiplicity, terms, degrees: [u32; 2]| json!({"polynomial": text, "multiplicity": multiplicity, "terms": terms, "degrees": degrees, "total_degree": 1});
    assert_eq!(answer["factors"], json!([factor("y", -1, 1, [0, 1]), factor("x + y", 2, 2, [1, 1])]));
    assert_eq!(
        (&answer["variables"], &answer["content"], &answer["seed"]),
        (&json!(["x", "y"]), &json!("-3/2"), &json!("1234"))
    );
    assert!(answer["stats"]["probes"].is_u64() && answer["error_bound"].as_f64().unwrap() < 1e-19);
    for (input, output) in [
        ("0*x", "0"),
        ("-7/14", "-1/2"),
        ("(f - g - h)^500", "(f - g - h)^500"),
        ("1/x - 1/y", "-(x - y)/(x*y)"),
        ("y*x - x", "x*(y - 1)"),
    ] {
        let result = run(&["factor", "-e", input]);
        assert_eq!((String::from_utf8(result.stdout).unwrap(), result.stderr), (format!("{output}\n"), vec![]));
    }
    let shape = json(&["det", "-e", "[[a^2, a*b], [b, a]]", "--shape"]);
    assert_eq!(
        (&shape["factors"][0], &shape["content"]),
        (&json!({"multiplicity": 1, "degrees": [1, 1], "total_degree": 1}), &Value::Null)
    );
    assert_eq!(json(&["factor", "-e", "x^6 - y^4*z^2", "--certify"])["error_bound"], 0.0);
}

#[test]
fn json_keeps_the_true_names_and_quotes_only_what_is_no_name() {
    let answer = json(&["factor", "-e", r#"x2y + Symbol('a-"b"')"#, "--syntax", "plain"]);
    assert_eq!(answer["variables"], json!(["a-\"b\"", "x2y"]));
    assert_eq!(answer["factors"][0]["polynomial"], r#"Symbol('a-"b"') + x2y"#);
}

#[test]
fn text_reads_back() {
    for (command, input) in
        [("factor", "(Symbol('a-b')^2 - 1)/x2y"), ("det", "[[x^2147483647*y^9, 0], [0, x^2000000000*y^2147483647]]")]
    {
        let text = String::from_utf8(run(&[command, "-e", input]).stdout).unwrap();
        let (first, second) = (json(&[command, "-e", input]), json(&["factor", "-e", &text]));
        assert_eq!((&first["variables"], &first["factors"]), (&second["variables"], &second["factors"]));
    }
}

#[test]
fn bad_input_has_status_two() {
    for (arguments, message) in [
        (&["det", "-e", "[[x, y],\n [z]]"][..], "line 2, column 2"),
        (&["det", "-e", "x + 1"], "cmshl factor"),
        (&["factor", "-e", "[[x]]"], "cmshl det"),
        (&["factor", "-e", "1/(x-x)"], "division by zero"),
        (&["factor", "-e", "4x12y2"], "--syntax singular"),
        (&["factor", "-e", "x + y", "--vars", "x"], "`y`"),
        (&["factor", "-e", "(x + y)^20000 + x + 1"], "10,000"),
        (&["factor", "-e", "(2*x + 1)*(3*x*y + 1) - 1 + y*x^2", "--method", "mtshl"], "default method"),
        (&["factor", "no such file"], "cannot read"),
    ] {
        assert_fails(&run(arguments), 2, message);
    }
    #[cfg(not(feature = "mpi"))]
    assert_fails(&run(&["factor", "-e", "x", "--mpi"]), 2, "--features mpi");
}

#[test]
fn factors_that_cannot_fit_end_in_a_message() {
    let rows: Vec<String> = (0..14)
        .map(|i| format!("{:?}", Vec::from_iter((0..14).map(|j| format!("a{i}_{j}")))).replace('"', ""))
        .collect();
    let generic = format!("[{}]", rows.join(","));
    assert_fails(&run(&["det", "-e", &generic, "--max-memory", "100G"]), 1, "at least 87178291200 terms");
    // With one variable used twice, the size shows only on the way.
    assert_fails(&run(&["det", "-e", &generic.replace("a0_1,", "a1_0,"), "--max-memory", "20M"]), 1, "memory");
}

#[test]
fn an_output_file_is_whole_or_absent() {
    let folder = scratch("output");
    let path = folder.join("result").to_str().unwrap().to_string();
    assert!(run(&["factor", "-e", "x^2 - 1", "-o", &path]).status.success());
    assert_fails(&run(&["factor", "-e", "x^", "-o", &path]), 2, "expected");
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap().as_str(), folder.read_dir().unwrap().count()),
        ("(x + 1)*(x - 1)\n", 1)
    );
    assert_fails(&run(&["factor", "-e", "x^", "-o", &format!("{path}/below")]), 1, "cannot write");
}

#[test]
fn the_stored_checkpoint_resumes_and_others_are_refused() {
    let (folder, matrix) = (stored_checkpoint("stored"), fixture("matrices/toeplitz-12.matrix"));
    let (file, changed) =
        (format!("{folder}/checkpoint"), std::fs::read_to_string(&matrix).unwrap().replacen("x3", "x4", 1));
    let mut bytes = std::fs::read(&file).unwrap();
    assert_fails(&run(&["det", "-e", &changed, "--checkpoint", &folder]), 2, "another input");
    assert_fails(&run(&["det", "-e", "[[z]]", "--checkpoint", &folder]), 2, "another input");
    assert_eq!(std::fs::read(&file).unwrap(), bytes);
    let resumed = json(&["det", &matrix, "--checkpoint", &folder, "--stats"]);
    assert_eq!(resumed["factors"], json(&["det", &matrix])["factors"]);
    assert!(resumed["stats"]["steps"].as_array().unwrap().len() < 6 && resumed["stats"]["retries"] == json!([]));

    bytes[1000] ^= 1;
    std::fs::write(&file, &bytes).unwrap();
    assert_fails(&run(&["det", &matrix, "--checkpoint", &folder]), 2, &format!("{file}: it is damaged"));
    assert_eq!(std::fs::read(&file).unwrap(), bytes);
}
