//! Programs from their text to the text of their answers.

use interpreter::{Goal, Outcome, Request};

fn outcome(text: &str, extension: &str, goal: Goal, seed: u64) -> Result<Outcome, String> {
    let (mut reading, mut request) = (syntax::ReadOptions::default(), Request::default());
    let mut options = cmshl::Options::default();
    if !extension.is_empty() {
        reading.extension = syntax::radicals(extension).map_err(|error| error.to_string())?;
    }
    reading.expect = Some(syntax::Kind::Expression);
    (request.goal, options.seed) = (goal, Some(seed));
    let (program, _) = syntax::read_program(text.as_bytes(), &reading).map_err(|error| error.to_string())?;
    interpreter::run(program, &request, &options).map_err(|error| error.to_string())
}

fn written(outcome: &Outcome) -> String {
    let one = |index: usize| {
        let mut text = Vec::new();
        outcome.write(&mut text, index, syntax::Format::Text).unwrap();
        String::from_utf8(text).unwrap()
    };
    Vec::from_iter((0..outcome.answers.len()).map(one)).join(", ")
}

/// The answer does not depend on the seed.
#[track_caller]
fn assert_answer(text: &str, extension: &str, expected: &str) {
    for seed in 0..3 {
        let found = outcome(text, extension, Goal::Factors, seed).unwrap_or_else(|why| panic!("{text}: {why}"));
        assert_eq!(written(&found), expected, "{text}");
        assert!(found.report.error_bound <= 0.5f64.powi(64), "{text}");
    }
}

#[test]
fn calls_have_the_usual_signs_and_true_degrees() {
    for (text, expected) in [
        ("resultant(x^2 - a, b*x - c, x)", "-(a*b^2 - c^2)"),
        ("resultant(x - a, x^3 - b, x)", "(a^3 - b)"),
        ("resultant(x^3 - b, x - a, x)", "-(a^3 - b)"),
        ("resultant(0, x, x)", "0"),
        ("resultant(2*a, x^3 + 1, x)", "8*a^3"),
        ("resultant(x - a + x^5*((a + 1)^2 - a^2 - 2*a - 1), 2*x - b, x)", "(2*a - b)"),
        ("resultant((x - a)/c, x^2 - b, x)", "(a^2 - b)/c^2"),
        ("discriminant(a*x^2 + b*x + c, x)", "-(4*a*c - b^2)"),
        ("discriminant(a*x^2 + b*x + c, y)", "0"),
        ("discriminant((x - a)*(x - b)*(x - c), x)", "(a - b)^2*(a - c)^2*(b - c)^2"),
        ("diff(x^3*y/(x + 1), x)", "x^2*y*(2*x + 3)/(x + 1)^2"),
        ("diff(sin(q)^2*x, q)", "2*sin(q)*cos(q)*x"),
        ("gcd(6*y^2 - 6*x^2, 4*x + 4*y)", "2*(x + y)"),
        ("gcd(0, x - y)", "(x - y)"),
        ("gcd_(x^2 - 2, x - sqrt(2))", "(x - sqrt(2))"),
        ("M = [[a, b], [c, d]]; charpoly(M, x) - det(M)", "-x*(a + d - x)"),
        ("Factor[Resultant[x^2 - a, x^2 - b, x]]", "(a - b)^2"),
        ("f = x + 1; f = f^2; f", "(x + 1)^2"),
        ("det + gcd", "(det + gcd)"),
        ("solve([a*x + y = 1, x - y = b], [x, y])", "(b + 1)/(a + 1), -(a*b - 1)/(a + 1)"),
        ("solve([a*x + y = 1, x - y = b], [x, y], [y])", "-(a*b - 1)/(a + 1)"),
        ("eliminate([x = t^2, y = t^3], [t])", "-(x^3 - y^2)"),
        ("eliminate([x = s*t, y = s*t^2, z = s^2], [s, t])", "(x^4 - y^2*z)"),
        ("[x^2 - 1, 0, 1/(2*x)]", "(x + 1)*(x - 1), 0, 1/2/x"),
    ] {
        assert_answer(text, "", expected);
    }
}

#[test]
fn radicals_mean_their_principal_values() {
    for (text, extension, expected) in [
        ("x^2 + I^2", "", "(I^2 + x^2)"),
        ("x^2 + 1", "I", "(x + I)*(x - I)"),
        ("x^2 + %i^2", "", "(x + 1)*(x - 1)"),
        ("x^2 - 2*1j*x - 1", "", "(x - I)^2"),
        ("x^2 - sqrt(8)*x + 2", "sqrt(2)", "(x - sqrt(2))^2"),
        ("x^2 - sqrt(2)*sqrt(3)*x + sqrt(6)*x - 3", "", "(x + sqrt(3))*(x - sqrt(3))"),
        ("sqrt(-2)*sqrt(-3) + sqrt(6)", "", "0"),
        ("(-8)^(1/3) - 1 - I*sqrt(3)", "I", "0"),
        ("x^3 - 2*y^3", "2^(1/3)", "(x - y*2^(1/3))*(x^2 + x*y*2^(1/3) + y^2*2^(2/3))"),
        ("resultant(x^2 - a^2*2, x - b, x)", "sqrt(2)", "-1/2*(2*a + b*sqrt(2))*(2*a - b*sqrt(2))"),
        ("solve([sqrt(2)*x = a], [x])", "", "1/2*sqrt(2)*a"),
    ] {
        assert_answer(text, extension, expected);
    }
}

#[test]
fn a_field_of_degree_16_splits_its_minimal_polynomial() {
    let shifted = "(x + sqrt(2) + sqrt(3) + sqrt(5) + y*sqrt(7))";
    let found = outcome(&format!("{shifted}^2*x - 30*y^2*x"), "", Goal::Expansion, 1).unwrap();
    let again = outcome(&written(&found), "", Goal::Factors, 1).unwrap();
    assert_eq!(Vec::from_iter(again.answers[0].factors.iter().map(|f| f.total_degree)), [1, 1, 1]);
}

#[test]
fn angles_obey_their_identities() {
    for (text, expected) in [
        ("sin(x)^2 + cos(x)^2", "1"),
        ("sin(2*x)", "2*sin(x)*cos(x)"),
        ("cos(3*x) - 4*cos(x)^3 + 3*cos(x)", "0"),
        ("sin(x + y) - sin(x - y)", "2*sin(y)*cos(x)"),
        ("cos(x) - cos(y)", "(cos(x) - cos(y))"),
        ("tan(x)^2 + 1", "1/cos(x)^2"),
        ("2*sin(x/2)^2 - 1 + cos(x)", "0"),
        ("sin(x + pi/2) - cos(x)", "0"),
        ("2*cos(x - pi/3) - cos(x)", "sqrt(3)*sin(x)"),
        ("cosh(x)^2 - sinh(x)^2 - y^2", "-(y + 1)*(y - 1)"),
        ("cosh(2*x) - 1 - 2*sinh(x)^2", "0"),
        ("exp(2*x) - 1", "(exp(x) + 1)*(exp(x) - 1)"),
        ("exp(1j*k) - cos(k) - 1j*sin(k)", "0"),
        ("det([[r*cos(t), -sin(t)], [r*sin(t), cos(t)]])", "r"),
        ("M_z(x)^2 - f(t)^2", "(M_z(x) + f(t))*(M_z(x) - f(t))"),
    ] {
        assert_answer(text, "", expected);
    }
}

#[test]
fn every_goal_works_for_every_kind_of_input() {
    let mut linear = cmshl::Selection::default();
    linear.max_degree = Some(1);
    for (text, expansion, selected) in [
        ("gcd(6*(x^2 - y^2)*(x^3 + y), 4*(x + y)*(x^3 + y))", "2*x^4 + 2*x^3*y + 2*x*y + 2*y^2", "(x + y)"),
        ("discriminant(a*x^3 + b*x + c, x)", "-27*a^2*c^2 - 4*a*b^3", "a"),
        ("(x - sqrt(2))*(x^2 + 1)", "x^3 - x^2*sqrt(2) + x - sqrt(2)", "(x - sqrt(2))"),
        ("sin(q)*(x^2 + 1)", "x^2*sin(q) + sin(q)", "sin(q)"),
    ] {
        assert_eq!(written(&outcome(text, "", Goal::Expansion, 1).unwrap()), expansion);
        assert_eq!(written(&outcome(text, "", Goal::Selected(linear.clone()), 1).unwrap()), selected);
        let shape = &outcome(text, "", Goal::Shape, 1).unwrap().answers[0].factors;
        assert!(shape.len() == 2 && shape[0].total_degree == 1 && shape[1].terms.is_none(), "{text}");
    }
}

#[test]
fn a_refusal_points_at_its_call() {
    let (program, _) = syntax::read_program(b"1 + resultant(1/x, x - 1, x)", &Default::default()).unwrap();
    let Err(interpreter::Error::Input(error)) = interpreter::run(program, &Default::default(), &Default::default())
    else {
        panic!("it was not refused");
    };
    assert_eq!(error.location().map(|place| (place.line, place.column)), Some((1, 5)));
}

#[test]
fn refusals_name_their_cause() {
    for (text, expected) in [
        ("g = x - 1; resultant(f, g, x)", "`f` is not defined"),
        ("resultant(x + 1, x - 1)", "too few arguments"),
        ("resultant(x + 1, x - 1, x + y)", "`resultant` needs a variable"),
        ("1 + resultant(1/x, x - 1, x)", "an argument is no polynomial"),
        ("diff(f(t)*t, t)", "`t` is also inside `f(t)`"),
        ("discriminant(x*sin(x) + 1, x)", "`x` is also inside"),
        ("gcd(1/x, x + 1)", "a gcd takes polynomials"),
        ("f = g + 1; g = f; f", "`g` is used before it is defined"),
        ("f = x; g = y; f", "`g` is never used"),
        ("det([[a, b, c], [c, d, e]])", "not square"),
        ("solve([x + y = 1, 2*x + 2*y = b], [x, y])", "singular"),
        ("solve([x*y = 1, x - y = b], [x, y])", "equation 1 is not linear"),
        ("solve([x + y = 1], [x, y])", "not square"),
        ("solve([a*x = 1], [x])*2", "must be the whole input"),
        ("eliminate([x = s + t, y = s*t], [s, t])", "takes 3 equations, not 2"),
        ("eliminate([s - t, 2*s - 2*t, a*(s - t)], [s, t])", "Dixon's method fails"),
        ("x - 2^(1/64)", "limit of 32"),
        ("x - sqrt(2) - sqrt(3) - sqrt(5) - sqrt(7) - sqrt(11) - sqrt(13)", "limit of 32"),
        ("1/(sqrt(8) - 2*sqrt(2))", "zero"),
        ("sqrt(x)*x", "only of a rational number"),
        ("log(x)*x", "`log` is a function"),
        ("sin(sin(x))", "an angle must be"),
        ("sin(pi/5)", "multiple of `pi`"),
        ("a(b + c)", "`a` is a function"),
        ("a(b)*a", "`a(b)` may be a product"),
    ] {
        let why = outcome(text, "", Goal::Factors, 1).map(|found| written(&found)).unwrap_err();
        assert!(why.contains(expected), "{text}: {why}");
    }
}
