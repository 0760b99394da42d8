//! The writers, on awkward names and at large sizes. Real SymPy and Singular read them in `crates/cli/tests/systems`.

use blackbox::{BlackBox, Expression};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashSet;
use syntax::{Format, ReadOptions, Value};

/// Names that are reserved somewhere, that are respelled alike, or that are code.
#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "x", "x1", "x_1", "x_01", "x01", "x[1]", "x(1)", "x[01]", "x[-1]", "x_m1", "x[1,2]", "x[1][2]", "x(1,2)", "x[1,-2]",
    "x[4294967296]", "Subscript[x, 1]", "Subscript[x, a_b]", "Subscript[x, α]", "Subscript[Quit, in]", "x$1", "x2y",
    "I", "I_", "I__", "I$", "E", "e", "π", "ⅇ", "α", "u03b1", "alpha", "_", "_a", "u_a", "_1", "_Version", "__debug__",
    "rank", "rank_", "max", "max(1)", "sin(1)", "Exit[1]", "quit", "proc", "ring", "restart", "from", "mod", "lambda",
    "Symbol", "Matrix", "nan", "a-b", "a b", "a*b", "a^2", "2", "2x", "1e5", "+", "", " ", "x'", "x\"", "\\alpha", "x\\",
    "a\nb", "a\0b", "a\u{202e}b", "a`b", "x_{1}", "50%", "#", "~", "x);system(\"ls\");(", "'+str(1)+'", "}\\input{a}",
];

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}

fn variable(variables: usize, v: usize) -> Sparse<Int> {
    Sparse::term(variables, &[(v, 1)], Int::ONE)
}

fn polynomial(f: &Sparse<Int>, names: &[String], format: Format) -> String {
    let mut text = Vec::new();
    syntax::write_polynomial(&mut text, f, names, format).unwrap();
    String::from_utf8(text).unwrap()
}

fn product(content: &BigRational, powers: &[(&Sparse<Int>, i64)], names: &[String], format: Format) -> String {
    let mut text = Vec::new();
    syntax::write_product(&mut text, content, powers, names, format).unwrap();
    String::from_utf8(text).unwrap()
}

fn spellings(names: &[&str], format: Format) -> Vec<String> {
    let names = owned(names);
    (0..names.len()).map(|v| polynomial(&variable(names.len(), v), &names, format)).collect()
}

fn parse(text: &str) -> (Sparse<Int>, Vec<String>) {
    let input = syntax::read(text.as_bytes(), &ReadOptions::default()).unwrap();
    let Value::Expression(blackbox::Expr::Polynomial(f)) = input.value else { panic!("not packed") };
    (f, input.variables)
}

/// The variables of a text, and its value at a fixed point.
fn meaning(text: &str) -> (Vec<String>, Option<zp::Elem>) {
    let input = syntax::read(text.as_bytes(), &ReadOptions::default()).unwrap_or_else(|e| panic!("{e}: {text:.200}"));
    let Value::Expression(expr) = input.value else { panic!("a matrix") };
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let field = zp::prime::random(rng, 62, 1);
    let point = Vec::from_iter(input.variables.iter().map(|_| field.random_nonzero(rng)));
    let value = Expression::new(point.len(), expr).unwrap().evaluate(&field, &point);
    (input.variables, value)
}

/// Strings of the characters that mean something in one of the systems.
fn random_names() -> Vec<String> {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let alphabet = Vec::from_iter("xIu01_-[](),$`'\"\\{}%^; \nα".chars());
    let mut name =
        || String::from_iter((0..rng.random_range(1..6)).map(|_| alphabet[rng.random_range(0..alphabet.len())]));
    let mut names = Vec::from_iter((0..300).map(|_| name()).chain(owned(AWKWARD)));
    names.sort();
    names.dedup();
    names
}

#[test]
fn names_are_respelled_as_documented() {
    let check = |format, pairs: &[(&str, &str)]| {
        let (names, expected): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        assert_eq!(spellings(&names, format), expected);
    };
    check(Format::Text, &[("a-b", "Symbol('a-b')"), ("x'\n", r"Symbol('x\'\u000a')"), ("x[1]", "x[1]"), ("I", "I")]);
    check(Format::Json, &[("x2y", "x2y"), ("α(1)", "α(1)"), ("a-b", "Symbol('a-b')"), ("\\\"", r#"Symbol('\\\\\"')"#)]);
    check(Format::Maple, &[("I", "I__"), ("I_", "I_"), ("proc", "proc_"), ("a-b", "`a-b`"), ("a`b", "`au0060b`")]);
    check(Format::Maple, &[("x(1)", "x_[1]"), ("x[1]", "x[1]"), ("Subscript[x, in]", "x[in_]"), ("+", "`+_`")]);
    check(Format::Mathematica, &[("x_1", "Subscript[x, 1]"), ("x_01", "x$01"), ("E_1", "Subscript[E, 1]")]);
    check(Format::Mathematica, &[("Exit[1]", "Exit$[1]"), ("Quit_1", "Subscript[Quit$, 1]"), ("_Line", "$Line$")]);
    check(Format::Mathematica, &[("π", "π$"), ("Infinity", "Infinity$"), ("Omega", "Omega"), ("Vin", "Vin")]);
    check(Format::Singular, &[("rank", "rank_"), ("max(1)", "max_(1)"), ("_a", "u_a"), ("a-b", "au002db")]);
    check(Format::Singular, &[("x[1,-2]", "x_1_m2"), ("x[-1,2]", "x_m1(2)"), ("x[2147483648]", "x_2147483648")]);
    check(Format::Python, &[("2", "Symbol('2')"), ("nan", "Symbol('nan')"), ("if", "Symbol('if')"), ("_a", "_a")]);
    check(Format::Latex, &[("x1", "x_{1}"), ("x_1", "{x_{1}'}"), ("mu2", r"\mu_{2}"), ("a_b", r"\text{a\_b}")]);
    check(Format::Latex, &[("2", r"\text{``2''}"), ("\\a^", r"\text{``\textbackslash{}a\textasciicircum{}''}")]);
}

#[test]
fn no_two_names_become_one_and_none_becomes_code() {
    let is_word = |text: &str, extra: char| {
        text.starts_with(|c: char| !c.is_ascii_digit()) && text.chars().all(|c| c.is_alphanumeric() || c == extra)
    };
    let is_number = |text: &str| text.parse::<i64>().is_ok_and(|n| n.to_string() == text);
    // A symbol, perhaps with numbers or symbols in one pair of square brackets.
    let is_indexed = |text: &str, is_symbol: &dyn Fn(&str) -> bool| {
        is_symbol(text)
            || text.strip_suffix(']').and_then(|text| text.split_once('[')).is_some_and(|(stem, inside)| {
                is_symbol(stem) && inside.split(',').map(str::trim).all(|index| is_number(index) || is_symbol(index))
            })
    };
    let in_maple = |text: &str| match text.strip_prefix('`').and_then(|text| text.strip_suffix('`')) {
        Some(quoted) => !quoted.replace("\\\\", "").contains(['`', '\\', '\n']),
        None => text.is_ascii() && is_word(text, '_'),
    };
    let in_singular = |text: &str| {
        let mut parts = text.split('(');
        parts.next().is_some_and(|stem| stem.is_ascii() && is_word(stem, '_') && !stem.starts_with('_'))
            && parts.all(|index| index.strip_suffix(')').is_some_and(|index| index.parse::<u32>().is_ok()))
    };
    let in_latex = |text: &str| {
        let known = r"\textbackslash \textasciicircum \textasciitilde \text \alpha \lambda \_ \# \$ \% \& \{ \}";
        let rest = known.split(' ').chain([r"\ "]).fold(text.to_string(), |text, command| text.replace(command, ""));
        !rest.contains(['\\', '$', '%', '#', '^', '~', '\n']) && rest.matches('{').count() == rest.matches('}').count()
    };
    let names = random_names();
    let check = |format, is_name: &dyn Fn(&str) -> bool| {
        let spelled = spellings(&Vec::from_iter(names.iter().map(String::as_str)), format);
        assert_eq!(HashSet::<&String>::from_iter(&spelled).len(), names.len(), "{format:?}");
        assert_eq!(spelled.iter().find(|text| !is_name(text)), None, "{format:?}");
    };
    check(Format::Maple, &|text| is_indexed(text, &in_maple));
    check(Format::Mathematica, &|text| is_indexed(text, &|symbol| is_word(symbol, '$')));
    check(Format::Singular, &in_singular);
    check(Format::Latex, &in_latex);
}

#[test]
fn text_gives_every_name_back() {
    let (x, one) = (variable(1, 0), BigRational::from_integer(1.into()));
    let sum = x.add(&Sparse::term(1, &[], Int::ONE), &Integers);
    for name in random_names() {
        let names = [name];
        for powers in [&[(&x, 1)][..], &[(&sum, 1)], &[(&x, 1), (&sum, -1)], &[(&x, 1), (&sum, 2)], &[(&x, 3)]] {
            let text = product(&one, powers, &names, Format::Text);
            let plain = meaning(&product(&one, powers, &owned(&["x"]), Format::Text));
            assert_eq!(meaning(&text), (names.to_vec(), plain.1), "{text}");
        }
        assert_eq!(meaning(&polynomial(&sum, &names, Format::Text)).0, names);
    }
    let names = owned(AWKWARD);
    let all = (1..names.len()).fold(variable(names.len(), 0), |f, v| f.add(&variable(names.len(), v), &Integers));
    let read = meaning(&polynomial(&all, &names, Format::Text)).0;
    assert_eq!(HashSet::<String>::from_iter(read), HashSet::from_iter(names));
}

#[test]
fn a_short_form_is_quoted_only_where_it_is_ambiguous() {
    let names = owned(&["x2y", "z"]);
    assert_eq!(polynomial(&parse("a - b + 2").0, &names, Format::Text), "Symbol('x2y') - z + 2");
    assert_eq!(polynomial(&parse("a - 2*b").0, &names, Format::Text), "x2y - 2*z");
}

#[test]
fn a_multiplicity_beyond_a_written_exponent_reads_back() {
    let ((f, names), one) = (parse("x + 2*y"), BigRational::from_integer(1.into()));
    let text = product(&one, &[(&f, -3_000_000_000)], &names, Format::Text);
    assert_eq!(meaning(&text), meaning("1/((x + 2*y)^2000000000*(x + 2*y)^1000000000)"));
}

/// The most operators in one chain, and the most digits in a row.
fn longest_chain_and_number(text: &str) -> (usize, usize) {
    let (mut open, mut longest) = (vec![0], 0);
    for c in text.replace("**", "^").chars() {
        match c {
            '(' => open.push(0),
            ')' => longest = longest.max(open.pop().unwrap()),
            '+' | '-' | '*' => *open.last_mut().unwrap() += 1,
            _ => {}
        }
    }
    (longest.max(open[0]), text.split(|c: char| !c.is_ascii_digit()).map(str::len).max().unwrap())
}

#[test]
fn python_stays_shallow_and_its_integers_short() {
    let sum = |len: i32| parse(&String::from_iter((0..len).map(|i| format!("{:+}*x^{i}", (i % 5 - 2) * 2 + 1))));
    let monomial = Vec::from_iter((0..700).map(|i| format!("x{i}^{}", 1 + i % 2))).join("*");
    let long = BigInt::from(7).pow(6000) * BigInt::from(10).pow(9000) + 1;
    let content = -BigRational::new(BigInt::from(3).pow(10_000), BigInt::from(2).pow(15_000));
    let check = |powers: &[(&Sparse<Int>, i64)], names: &[String]| {
        let text = product(&content, powers, names, Format::Python);
        let (chain, digits) = longest_chain_and_number(&text);
        assert!(chain < 50 && digits <= 4300, "{chain} operators, {digits} digits");
        assert_eq!(meaning(&text), meaning(&product(&content, powers, names, Format::Text)));
    };
    let others = [format!("{monomial} - 1"), format!("x0 - 3*{monomial}"), format!("{long}*x - {long}")];
    for (f, names) in [1001, 1024, 4096, 4097, 9001].map(sum).into_iter().chain(others.map(|text| parse(&text))) {
        check(&[(&f, 2)], &names);
    }
    let lines = Vec::from_iter((1..1200).map(|i| parse(&format!("2*x + {i}")).0));
    check(&Vec::from_iter(lines.iter().zip([1, -2].into_iter().cycle())), &owned(&["x"]));

    let (f, names) = sum(1000);
    assert_eq!(polynomial(&f, &names, Format::Python), polynomial(&f, &names, Format::Text).replace('^', "**"));
}

#[test]
fn latex_lines_fit_the_buffer_of_tex() {
    let terms = String::from_iter((2..30_000).rev().map(|i| format!("x^{i} + ")));
    let digits = "1234567890".repeat(25_000);
    let (f, names) = parse(&format!("{terms}{digits}"));
    let text = polynomial(&f, &names, Format::Latex);
    assert!(text.lines().all(|line| line.len() < 101_000));
    assert!(text.replace("%\n", "").replace(['{', '}'], "") == terms + &digits);
}
