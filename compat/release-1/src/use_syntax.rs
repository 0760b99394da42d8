//! `syntax`.

use crate::support::{first, implement, second};
use blackbox::{Expr, Matrix};
use std::fmt::Debug;
use syntax::{Error, Format, Input, Kind, Location, ReadOptions, Syntax, Value};

pub fn check() {
    implement!(Error => Clone + Eq + std::error::Error + Send + Sync);
    implement!(Format, Syntax => Copy + Debug + Default + Eq);
    implement!(Kind => Copy + Debug + Eq);
    implement!(Input, Location, Value => Clone + Debug + Eq + Send + Sync);
    implement!(ReadOptions => Clone + Debug + Default + Send + Sync);
    reading();
    refusing();
    writing();
}

fn names() -> Vec<String> {
    syntax::variable_names("x, y, z").unwrap()
}

fn reading() {
    for (syntax, text, kind) in [
        (Syntax::Auto, "x - y*z + 2", Kind::Expression),
        (Syntax::Plain, "2 + x - z*y", Kind::Expression),
        (Syntax::Singular, "x-yz+2", Kind::Expression),
        (Syntax::Auto, "[[x + y, 0], [0, z]]", Kind::Matrix),
        (Syntax::Table, "x + y, 0\n0, z\n", Kind::Matrix),
        (Syntax::Triples, "1 1 x+y\n2 2 z\n", Kind::Matrix),
    ] {
        let mut options = ReadOptions::default();
        (options.syntax, options.variables, options.expect) = (syntax, Some(names()), Some(kind));
        let Input { variables, value, .. } = syntax::read(text.as_bytes(), &options).unwrap();
        assert_eq!(variables, ["x", "y", "z"]);
        match (value, kind) {
            (Value::Expression(expr), Kind::Expression) => assert_eq!(expr, Expr::Polynomial(second())),
            (Value::Matrix(Matrix { size, entries }), Kind::Matrix) => {
                assert!(size == 2 && entries.len() == 2 && entries.contains(&(0, 0, Expr::Polynomial(first()))));
            }
            (Value::Expression(_), Kind::Matrix) | (Value::Matrix(_), Kind::Expression) => panic!("{text}"),
        }
    }
}

fn refusing() {
    let mut options = ReadOptions::default();
    let error = syntax::read(b"x +\n y^)", &options).unwrap_err();
    let Location { line, column, excerpt, span, .. } = error.location().unwrap();
    assert_eq!((*line, *column, &excerpt[span.clone()], error.found()), (2usize, 4usize, ")", None));
    assert!(syntax::read(b"4x12y2", &options).unwrap_err().hint().is_some_and(|hint| hint.contains("singular")));
    options.expect = Some(Kind::Matrix);
    assert_eq!(syntax::read(b"x + 1", &options).unwrap_err().found(), Some(Kind::Expression));
}

fn writing() {
    let mut text = Vec::new();
    syntax::write_polynomial(&mut text, &second(), &names(), Format::default()).unwrap();
    assert_eq!(text, b"x - y*z + 2");
    let names = syntax::variable_names("I, x[1], z").unwrap();
    for (format, expected) in [
        (Format::Text, "-3/2*(I + x[1])^2"),
        (Format::Maple, "-3/2*(I_ + x[1])^2"),
        (Format::Mathematica, "-3/2*(I$ + x[1])^2"),
        (Format::Singular, "-3/2*(I + x(1))^2"),
        (Format::Python, "-Rational(3, 2)*(Symbol('I') + Symbol('x[1]'))**2"),
        (Format::Latex, r"-\frac{3}{2} \left(I + x_{1}\right)^{2}"),
    ] {
        text.clear();
        syntax::write_product(&mut text, &"-3/2".parse().unwrap(), &[(&first(), 2)], &names, format).unwrap();
        assert_eq!(String::from_utf8_lossy(&text), expected);
    }
}
