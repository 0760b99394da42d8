//! Every spelling must read as the plain one does, or be refused with its cause.

use blackbox::{BlackBox, Determinant, Expression};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syntax::{Format, Input, ReadOptions, Syntax, Value};

fn read(text: impl AsRef<[u8]>) -> Result<Input, syntax::Error> {
    syntax::read(text.as_ref(), &ReadOptions::default())
}

/// The number of variables, and the value at a fixed point.
fn value(input: Input) -> Option<(usize, u64)> {
    let (field, n) = (zp::Field::new((1 << 61) - 1).unwrap(), input.variables.len());
    let point: Vec<_> =
        field.powers(field.from_u64(123_456_789_123)).skip(1).map(|x| field.add(x, field.one())).take(n).collect();
    let value = match input.value {
        Value::Expression(expr) => Expression::new(n, expr).ok()?.evaluate(&field, &point),
        Value::Matrix(matrix) => Determinant::new(n, matrix).ok()?.evaluate(&field, &point),
    };
    Some((n, field.to_u64(value?)))
}

const SAME: &[(&str, &[&str])] = &[
    (
        "x^2 - 3*x*y + 1/4",
        &[
            "\u{feff}x**2 − 3·x·y + 0.25;\r\n",
            "# note\n\np := x² - 3 x y + 25.0e-2: ",
            "x*x - y*3*x + (1//2)^2",
            "(* c *) x^2 -\n 3*y*x + 2^-2",
            "x^2 - 3x*y + .25",
            "ring r = 0,(x,y),dp; poly p = x2-3xy+1/4;",
            "x^(1+1) + -3*x*y + 1/2^2",
            "p: x^2-3*x*y+1/4$",
            "x^2 - 3*x*y + 1/4 # end",
        ],
    ),
    ("-(x^2) + 2^(3^2)/y/y", &["-x^2 + 512*y^-2", "-x^2 + 2^3^2/y^2", "(512 - (x*y)^2)/(y*y)"]),
    ("1000*x - 12345*e", &["1e3*x - 123\\\n   45*e"]),
    (
        "x*w - y*z",
        &[
            "[[x, y], [z, w]]",
            "x,y\nz,w\n",
            "```csv\nx,,y\nz,,w\n```\n",
            "\"x\";\"y\"\r\n\"z\";\"w\"\r\n",
            "x\ty\nz\tw",
            "x,y,\nz,w,\n,,\n",
            "1 1 x\n1 2 y\n2 1 z\n2 2 w",
            "[x, y; z, w]",
            "row,col,entry\n0,0,x\n0,1,y\n1,0,z\n1,1,w",
            "[(1,1,x),(2,2,w),(1,2,y),(2,1,z)]",
            "[[x, y], // first\n [z, w],]",
            "<<x,z>|<y,w>>",
        ],
    ),
    (
        "x*w - y^2",
        &[
            "Matrix(2,2,{(1,1)=x,(1,2)=y,(2,2)=w},storage=triangular[upper],shape=[symmetric])",
            "Matrix([[x],[y,w]],shape=symmetric)",
        ],
    ),
    ("y^2", &["Matrix(2,2,{(1,2)=y},shape=[antisymmetric])"]),
];

#[test]
fn spellings_agree() {
    for (plain, others) in SAME {
        let expected = value(read(plain).unwrap());
        let utf16: Vec<u8> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert!(expected.is_some() && value(read([&[0xff, 0xfe], &utf16[..]].concat()).unwrap()) == expected);
        for other in *others {
            assert_eq!(read(other).map(value), Ok(expected), "{other}");
        }
    }
}

#[test]
fn runs_of_zeros_keep_their_length() {
    let cell = |i: usize, j: usize| if (7 * i + 3) % 30 == j { format!("x + {i}") } else { "0".into() };
    let rows: Vec<String> = (0..30).map(|i| Vec::from_iter((0..30).map(|j| cell(i, j))).join(",")).collect();
    let triples: String = (0..30).map(|i| format!("{i} {} x + {i}\n", (7 * i + 3) % 30)).collect();
    for text in [format!("[[{}]]", rows.join("],[")), format!("Matrix(30, 30, [{}])", rows.join(",")), rows.join("\n")]
    {
        assert_eq!(read(text), read(&triples));
    }
}

#[test]
fn names_survive_in_natural_order() {
    let names = read("x10 + x2*α + x[1, 2]*x(3) + Subscript[y, 1] + x_1").unwrap().variables;
    assert_eq!(names, ["Subscript[y, 1]", "x2", "x10", "x(3)", "x[1,2]", "x_1", "α"]);
    assert_eq!(syntax::variable_names("b, x[1, 2],a").unwrap(), ["b", "x[1,2]", "a"]);
    assert!(["a,a", "a,,b", "a+b", "2"].iter().all(|list| syntax::variable_names(list).is_err()));
    let mut options = ReadOptions::default();
    options.syntax = Syntax::Singular;
    assert_eq!(syntax::read(b"4x12y2", &options).unwrap(), read("4*x^12*y^2").unwrap());
}

#[test]
fn refusals_name_their_cause_and_place() {
    let deep = "(".repeat(1_000_000);
    for (text, cause, line, column) in [
        ("x +\n  * y", "expected a number", 2, 3),
        ("[[x, y],\n [z]]", "ragged", 2, 2),
        ("[[1, 2, x], [2, 1, y]]", "not square", 1, 1),
        (&deep, "nesting", 1, 2501),
        ("9^9^9^9", "constant is longer", 1, 4),
        ("x^99999999999999999999", "exponent exceeds", 1, 2),
        ("x^(1/2)", "whole number", 1, 2),
        ("x/0", "division by zero", 1, 3),
        ("1 + sin(x)", "`sin` is a function", 1, 5),
        ("sqrt(2)", "`sqrt` is a function", 1, 1),
        ("4x12y2", "no operator", 1, 2),
        ("x2y - xy2", "one variable or a product", 1, 1),
        ("3x^2 + xy", "one variable or a product", 1, 8),
        ("x + 1\ny + 2", "second value", 2, 1),
        ("x = x^2 + 1", "both sides", 1, 5),
        ("[[x y], [z w]]", "comma", 1, 5),
        ("1,1,x\n2,2,y\n3,3,z", "3x3 matrix, or three triples", 1, 1),
        ("x,   m[1,2],\ny,   z", "placeholder", 1, 6),
        ("ring r = 7,(x),dp; poly p = x2-1;", "rationals", 1, 10),
        ("Matrix(2,2,{(1,1)=x},fill=1)", "option `fill`", 1, 22),
        ("x +\n%phi*y\n+ 1", "found `%`", 2, 1),
        ("x mod 7", "`mod`", 1, 3),
    ] {
        let error = read(text).unwrap_err();
        let place = error.location().unwrap();
        assert!(error.to_string().contains(cause) && (place.line, place.column) == (line, column), "{error:?}");
        assert!(place.excerpt.len() < 100);
    }
    assert!(read(" \n").is_err() && read(b"x + \xe9").is_err());
    assert_eq!(value(read("1/(1/(x - x))").unwrap()), None);
}

#[test]
fn the_fast_reader_matches_the_parser_and_the_writer() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for len in [3, 50, 40_000] {
        let term = |_| {
            format!(
                " {} {}*y^{}*x10^{}*x2",
                ["+", "-"][rng.random_range(0..2)],
                rng.random::<u128>() >> rng.random_range(0..127),
                rng.random_range(0..90),
                rng.random_range(1..9)
            )
        };
        let text: String = (0..len).map(term).collect();
        let input = read(&text).unwrap();
        assert_eq!(input, read(format!("p = {text}")).unwrap());
        let Value::Expression(blackbox::Expr::Polynomial(f)) = &input.value else { panic!("not packed") };
        let mut written = Vec::new();
        syntax::write_polynomial(&mut written, f, &input.variables, Format::Text).unwrap();
        assert_eq!(read(written).unwrap(), input);
    }
}

#[test]
fn each_format_has_its_own_spelling() {
    let input = read("I*x_1^2 - 3*x[2] + α").unwrap();
    let Value::Expression(blackbox::Expr::Polynomial(f)) = &input.value else { panic!("not packed") };
    let variable = poly::Sparse::term(4, &[(1, 1)], 1.into());
    for (format, expected) in [
        (Format::Text, "-3/2*(I*x_1^2 - 3*x[2] + α)^2/x[2]^3"),
        (Format::Maple, "-3/2*(I_*x_1^2 - 3*x[2] + `α`)^2/x[2]^3"),
        (Format::Mathematica, "-3/2*(I$*Subscript[x, 1]^2 - 3*x[2] + α)^2/x[2]^3"),
        (Format::Singular, "-3/2*(I*x_1^2 - 3*x(2) + u03b1)^2/x(2)^3"),
        (Format::Python, "-Rational(3, 2)*(Symbol('I')*x_1**2 - 3*Symbol('x[2]') + Symbol('α'))**2/Symbol('x[2]')**3"),
        (Format::Latex, r"-\frac{\frac{3}{2} \left(I x_{1}^{2} - 3 x_{2} + \text{α}\right)^{2}}{x_{2}^{3}}"),
    ] {
        let mut text = Vec::new();
        syntax::write_product(
            &mut text,
            &"-3/2".parse().unwrap(),
            &[(f, 2), (&variable, -3)],
            &input.variables,
            format,
        )
        .unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}

/// `SYNTAX_FUZZ=10000000 cargo test -p syntax mutations` runs it for longer.
#[test]
fn mutations_are_read_or_refused_without_a_panic() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/written")).unwrap();
    let mut paths = Vec::from_iter(folder.map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension().unwrap() != "json");
    paths.sort();
    let mut texts = Vec::from_iter(paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()));
    texts.extend(SAME.iter().flat_map(|(_, others)| *others).map(|text| text.to_string()));
    let chosen = [Syntax::Plain, Syntax::Singular, Syntax::Table, Syntax::Triples, Syntax::Matlab, Syntax::Latex];
    let rounds = std::env::var("SYNTAX_FUZZ").map_or(5000, |rounds| rounds.parse().unwrap());
    let accepted = (0..rounds).filter(|_| {
        let mut text: Vec<char> = texts[rng.random_range(0..texts.len())].chars().collect();
        for _ in 0..rng.random_range(1..4) {
            let (other, at) =
                (Vec::from_iter(texts[rng.random_range(0..texts.len())].chars()), rng.random_range(0..=text.len()));
            let patch = other.iter().skip(rng.random_range(0..other.len())).take(rng.random_range(0..4)).copied();
            text.splice(at..text.len().min(at + rng.random_range(0..3)), patch.collect::<Vec<_>>());
        }
        let text = String::from_iter(text);
        let mut options = ReadOptions::default();
        options.syntax = chosen.get(rng.random_range(0..3 * chosen.len())).copied().unwrap_or_default();
        std::panic::catch_unwind(|| syntax::read(text.as_bytes(), &options).map(value).is_ok())
            .unwrap_or_else(|_| panic!("{text:?} with {options:?}"))
    });
    assert!(accepted.count() > rounds / 20);
}
