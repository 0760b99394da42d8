//! Programs that give rational functions, and their journal.

use crate::*;

/// Runs `rational_box.py` with these arguments, in a folder.
fn boxed(folder: &Path, options: &str, arguments: &str) -> Output {
    let program = format!("{}/tests/cli/rational_box.py", env!("CARGO_MANIFEST_DIR"));
    shell(folder, &format!("exec \"$0\" box --vars x,y,z --format json {options} -- python3 '{program}' {arguments}"))
}

fn answered(folder: &Path) -> usize {
    std::fs::read_to_string(folder.join("answered")).unwrap().lines().count()
}

fn multiplicities(answer: &Value) -> Vec<i64> {
    answer["factors"].as_array().unwrap().iter().map(|f| f["multiplicity"].as_i64().unwrap()).collect()
}

fn journals(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.join("saved").read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.file_stem().unwrap() == "probes").collect()
}

/// Lets a run get so many answers, and then kills it.
fn kill_after(folder: &Path, answers: usize, options: &str, arguments: &str) {
    std::fs::write(folder.join("limit"), answers.to_string()).unwrap();
    assert_eq!(boxed(folder, &format!("--threads 1 --checkpoint saved {options}"), arguments).status.code(), None);
    std::fs::remove_file(folder.join("limit")).unwrap();
}

#[test]
fn a_program_that_solves_a_system_agrees_with_solve() {
    let [program, system] =
        ["_box.py", ".txt"].map(|end| format!("{}/examples/ladder{end}", env!("CARGO_MANIFEST_DIR")));
    let probed = json(&["box", "--vars", "c,g,h,s", "--outputs", "4", "--", "python3", &program]);
    let solved = json(&["factor", &system]);
    let product = |result: &Value| {
        let factors = result["factors"].as_array().unwrap().iter().map(|f| f["polynomial"].clone());
        (result["content"].clone(), Vec::from_iter(factors), multiplicities(result))
    };
    let [by_probes, by_solve] =
        [&probed, &solved].map(|answer| answer["results"].as_array().unwrap().iter().map(product));
    assert_eq!(Vec::from_iter(by_probes), Vec::from_iter(by_solve));
    assert!(multiplicities(&probed["results"][3]).contains(&-1));
}

#[test]
fn goals_and_candidates_apply_to_each_output() {
    let folder = scratch("rational-goals");
    let results = |options: &str| parse(&boxed(&folder, &format!("--outputs 3 --seed 1 {options}"), "3"));
    let all = results("");
    assert_eq!(all["stats"]["probes"], answered(&folder));
    assert_eq!(multiplicities(&all["results"][0]), [-2, -1, 1]);
    assert_eq!([&all["results"][1]["content"], &all["results"][2]["content"]], ["0", "7"]);
    assert_eq!(parse(&boxed(&folder, "", "1"))["factors"], all["results"][0]["factors"]);
    assert_eq!(multiplicities(&results("--shape")["results"][0]), [-2, -1, 1]);
    assert_eq!(multiplicities(&results("--expand")["results"][0]), [1, -1]);
    assert_eq!(multiplicities(&results("--max-degree 1")["results"][0]), [-2]);

    std::fs::write(folder.join("letters"), "x + 3\n-x + y\n").unwrap();
    let helped = results("--candidates letters --candidate '(x*z + y + 1)*(z - 1)'");
    assert_eq!(helped["results"], all["results"]);
    assert!(helped["stats"]["probes"].as_u64() < all["stats"]["probes"].as_u64());
    assert_fails(&boxed(&folder, "--candidate 'x + w'", "1"), 2, "`w`");
    assert_fails(&boxed(&folder, "--candidate 'sin(x)'", "1"), 2, "--candidate");
    assert_fails(&boxed(&folder, "--candidates nowhere", "1"), 2, "cannot read nowhere");
}

#[test]
fn a_wrong_line_names_its_output() {
    let folder = scratch("rational-lines");
    assert_fails(&boxed(&folder, "--outputs 3", "2"), 1, "no value for output 3 of 3");
    assert_fails(&boxed(&folder, "--outputs 2", "3"), 1, "output 2 is the last");
    assert_fails(&boxed(&folder, "", "3"), 1, "`--outputs`");
    let script = "read p k; echo 1 two";
    assert_fails(&run(&["box", "--vars", "x", "--outputs", "2", "--", "sh", "-c", script]), 1, "\"two\" for output 2");
}

#[test]
fn a_killed_run_pays_again_for_one_probe() {
    // Many outputs, a lone fraction, and a polynomial.
    for (options, arguments) in [("--outputs 3", "3"), ("", "1"), ("", "1 1")] {
        let (whole, folder) = (scratch("rational-whole"), scratch("rational-killed"));
        let expected = parse(&boxed(&whole, &format!("--seed 4 {options}"), arguments));
        kill_after(&folder, 70, &format!("--seed 4 {options}"), arguments);
        kill_after(&folder, 70, options, arguments);
        let resumed = parse(&boxed(&folder, &format!("--threads 3 --checkpoint saved {options}"), arguments));
        assert_eq!((&resumed["factors"], &resumed["results"]), (&expected["factors"], &expected["results"]));
        assert!(answered(&folder) <= answered(&whole) + 2, "{} for {}", answered(&folder), answered(&whole));
        assert_eq!(folder.join("saved").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_journal_survives_torn_records_and_refuses_another_input() {
    let folder = scratch("rational-journal");
    kill_after(&folder, 100, "--outputs 3", "3");
    let (path, resume) = (journals(&folder).remove(0), || boxed(&folder, "--outputs 3 --checkpoint saved", "3"));
    let bytes = std::fs::read(&path).unwrap();

    std::fs::write(folder.join("shift"), "1").unwrap();
    assert_fails(&resume(), 2, "the program no longer gives its values");
    std::fs::remove_file(folder.join("shift")).unwrap();
    assert_fails(&boxed(&folder, "--outputs 2 --checkpoint saved", "2"), 2, "other variables or outputs");
    assert_fails(&shell(&folder, "\"$0\" factor -e 'x*y*z' --checkpoint saved"), 2, "which is a program");
    assert_eq!(std::fs::read(&path).unwrap(), bytes);
    std::fs::write(&path, [b"cmshl probes 2", &bytes[14..]].concat()).unwrap();
    assert_fails(&resume(), 2, "from a later release");

    let (mut damaged, before) = (bytes[..bytes.len() - 5].to_vec(), answered(&folder));
    damaged[bytes.len() / 2] ^= 1;
    std::fs::write(&path, damaged).unwrap();
    let answer = parse(&resume());
    assert_eq!(multiplicities(&answer["results"][0]), [-2, -1, 1]);
    assert_eq!(answer["stats"]["probes"], 98 + answered(&folder) - before - 1);
}

#[test]
fn only_a_polynomial_resumes_without_its_journal() {
    let folder = scratch("rational-lost");
    kill_after(&folder, 140, "--seed 4", "1 1");
    std::fs::remove_file(journals(&folder).remove(0)).unwrap();
    assert_fails(&boxed(&folder, "--outputs 3 --checkpoint saved", "3"), 2, "has lost its journal");
    assert_fails(&boxed(&folder, "--checkpoint saved", "1 2"), 2, "another input");
    assert_eq!(journals(&folder).len(), 0);
    assert_eq!(multiplicities(&parse(&boxed(&folder, "--checkpoint saved", "1 1"))), [2, 1, 1]);
}

#[test]
fn a_stored_journal_is_read() {
    let folder = scratch("rational-stored");
    std::fs::create_dir(folder.join("saved")).unwrap();
    let stored = format!("{}/tests/cli/probes-v1", env!("CARGO_MANIFEST_DIR"));
    std::fs::copy(stored, folder.join("saved/probes.0123456789abcdef")).unwrap();
    std::fs::write(folder.join("shift"), "1").unwrap();
    assert_fails(&boxed(&folder, "--outputs 3 --checkpoint saved", "3"), 2, "no longer gives its values");
    std::fs::remove_file(folder.join("shift")).unwrap();
    let output = boxed(&folder, "--outputs 3 --checkpoint saved --stats", "3");
    assert!(String::from_utf8_lossy(&output.stderr).contains("seed 4") && output.status.success());
}
