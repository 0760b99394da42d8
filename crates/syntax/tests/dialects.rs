//! What each system writes must read as its plain spelling does, or be refused with its cause.

mod common;

use common::{assert_reads, assert_refuses, options};
use syntax::Syntax::{self, *};

const GENERIC: &str = "[[a, b], [c, d]]";

#[test]
fn preambles_and_trailers_hold_no_value() {
    let squares = [
        "restart: with(LinearAlgebra): interface(rtablesize = 20):\np := x^2 - y^2:\nlprint(p);",
        "ClearAll[\"Global`*\"];\np = x^2 - y^2;",
        "In[1]:= x^2 - y^2 // Factor",
        "Out[12]//InputForm= x^2 - y^2",
        "from sympy import (symbols,\n  Matrix)\nimport numpy as np\nx, y = symbols('x y', real=True)\np = x**2 - y**2\nprint(p)",
        "\"\"\"Two, squares.\"\"\"\nimport sympy as sp\nx = sp.Symbol('x')\ny = sp.Symbol(r'y')\nx**2 - y**2",
        "from sympy import *\nR, x, y = ring('x,y', QQ)\nx**2 - y**2",
        ">>> x**2 - y**2",
        "var('x y')\nf(x, y) = x^2 - y^2",
        "R.<x,y> = PolynomialRing(QQ, 2, order='lex')\nf = R(x^2 - y^2)\nf",
        "sage: R = QQ['x,y']\nsage: x, y = R.gens()\nsage: x^2 - y^2",
        "K = Frac(ZZ['y'])\nR = PolynomialRing(K, 'x')\nR.inject_variables()\nx^2 - y^2",
        "Q := Rationals();\nP<x,y> := PolynomialRing(Q, 2);\nf := P!1*x^2 // first\n - y^2;",
        "clear all; clc; close all\nsyms x y real\nf = x.^2 ... first\n - y.^2; % note\ndisp(f)",
        "x = sym('x'); y = sym('y', 'real');\nf = x^2 - y^2 %note",
        "using Oscar\nR, (x, y) = polynomial_ring(QQ, [:x, :y])\nf = x^2 - y^2",
        "using Symbolics\n@variables x y\n#= a,\nb =#\nf = (x - y)*(x + y)",
        "R, (x, y) = QQ[\"x\", \"y\"]\nx^2 - y^2",
        "default(parisize, 10^8);\n\\\\ a, b\nf = x^2 - y^2; \\\\ c",
        "%1 = x^2 - y^2",
        "display2d: false$ kill(all)$\np: x^2 - y^2$",
        "(%o3) x^2-y^2",
        "needsPackage \"Resultants\"\nR = QQ[x,y, MonomialOrder => Lex]\n-* a *-\nf = x^2 - y^2 --note",
        "R = frac(QQ[x..z])\nx^2 - y^2",
        "#-\n* Squares\nS x,y,a1,...,a9;\nFormat 255;\nOff statistics;\nL F = x^2\n* note\n - y^2;\nPrint +s;\n.end",
        "LIB \"poly.lib\";\nring r = (0,y),x,lp; // note\nshort = 0;\npoly p = x2 // first\n - y2;\np;\nquit;",
        "ring r = QQ[x,y];\npoly p = (x4-y4)/(x2+y2);",
        "x := Indeterminate(Rationals, \"x\");;\ny := Indeterminate(Rationals, \"y\");;\nf := x^2 - y^2;",
        "(* a (* b *) c *) x^2 - y^2",
        "x^2 - y^2 -- two squares",
        "x^2 - y^2 % two squares",
        "x^2 - y^2 // two squares",
        "x*\\\n*2 - y^\\\n  2",
    ];
    assert_reads(Auto, "x^2 - y^2", &squares);
    assert_eq!(syntax::read(b"# Gr\xf6\xdfe\nx\xb2", &options(Auto)), syntax::read(b"x^2", &options(Auto)));
}

#[test]
fn numbers_have_many_spellings() {
    let quarters = [
        "S(1)/4",
        "S('1/4')",
        "S.Half**2",
        "sp.Rational(1, 4)",
        "Rational('1/4')",
        "Rational[1, 4]",
        "Fraction(1, 4)",
        "Decimal('0.25')",
        "Float('0.25', precision=53)",
        "Float(25, -2)",
        "HFloat(.25)",
        "np.float64(0.25)",
        "mpq(1,4)",
        "QQ(1, 4)",
        "ZZ(1)/4",
        "Integer('1')/4",
        "big(1)//4",
        "sym(1)/4",
        "sym('1/4')",
        "rat(1,4)",
        "25e-2",
        "25E-02",
        "2.5`*^-1",
        "0.25`20.",
        "25*^-2",
        "2.5000 E-1",
        "2.5b-1",
        "2.5D-01",
        "2.5e\\\n-1",
        ".25p53",
        "1_000/4_000",
        "1⁄4",
    ];
    let texts = quarters.map(|quarter| format!("x + {quarter}"));
    assert_reads(Auto, "x + 1/4", &texts.each_ref().map(String::as_str));
    assert_reads(Auto, "3/2*a + 5/2*b - 1", &["1.5a+2.5b-1"]);
    assert_reads(Python, "e + 1/500", &["e + 2e-3"]);
    assert_reads(Mathematica, "2*e - 3", &["2e-3"]);
    assert_reads(Maxima, "b/1000", &["1b-3*b"]);
    assert_reads(Julia, "x/4", &["2.5f-1x"]);
    assert_reads(Maple, "1500", &["Float(15, 2)"]);
}

#[test]
fn each_dialect_has_its_own_arithmetic() {
    for (syntax, plain, text) in [
        (Auto, "x^8", "x^2^3"),
        (Matlab, "x^6", "x^2^3"),
        (Macaulay2, "x^6", "x^2^3"),
        (Auto, "x^6", "syms x\nx^2^3"),
        (Julia, "1/(2*x)", "1/2x"),
        (Julia, "y/(2*x^2)*alpha", "y/2x^2*1alpha"),
        (Mathematica, "x/2", "1/2x"),
        (Mathematica, "a*(b + c) + 2*a", "a(b + c) + a(2)"),
        (Auto, "x/2", "1/2 x"),
        (Auto, "(x + 1)/y", "(x + 1)//y"),
        (Julia, "x/y + 1", "x // y + 1"),
        (Magma, "x", "x // y + 1"),
        (Macaulay2, "x", "x -- y"),
        (Plain, "x + y + 2*i", "x -- y + 2i"),
        (Auto, "x + y", "x--y"),
        (Singular, "4*x^2 + x^2/4 + x^2*y^2", "2x^2 + 1/2x^2 + xy^2"),
        (Auto, "x/a", "ring r = (0,a),(x),dp; poly p = 1/(a)*x;"),
        (Form, "x/y", "rat(x, y)"),
        (Maxima, "x", "rat(x, y)"),
        (Auto, "x^2 + 2*y", "Plus[Power[x, 2], Times[2, y]]"),
        (Auto, "x", "Add(x, Mul(1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, x))"),
        (Auto, "x^2", "Poly(x**2, x, domain='ZZ[a]')"),
        (Auto, "x^2", "PurePoly(x**2, x, domain=QQ)"),
    ] {
        assert_reads(syntax, plain, &[text]);
    }
}

#[test]
fn names_are_kept() {
    for (text, names) in [
        (r#"Symbol('a-b')*Symbol("it's") + Symbol('\u03b1\n\\\'')"#, &["a-b", "it's", "α\n\\'"][..]),
        ("Symbol('x2y') + Symbol('nan')", &["nan", "x2y"]),
        (r"\[Alpha] \[CapitalOmega]1", &["Ω1", "α"]),
        ("I$*a$b + I$", &["I$", "a$b"]),
        ("`a b`^2 + `α`[1]", &["a b", "α[1]"]),
        (r"x_{1}**2 + \alpha_{i,j}", &["alpha[i,j]", "x_1"]),
        ("R = QQ[x_(1,1)..x_(2,2)]\nx_(1,2)", &["x_(1,2)"]),
        ("theta(2)*mass(1)*mass(2)*Z(1)*Z(2)", &["Z(1)", "Z(2)", "mass(1)", "mass(2)", "theta(2)"]),
        ("ring r = 0,(S(1..2)),dp; poly p = S(1)/2;", &["S(1)"]),
        ("R, x = polynomial_ring(QQ, 2)\nx[1]*x[2]", &["x[1]", "x[2]"]),
        ("inf*format + e", &["e", "format", "inf"]),
    ] {
        assert_eq!(
            syntax::read(text.as_bytes(), &options(Auto)).map(|input| input.variables).unwrap(),
            names,
            "{text}"
        );
    }
}

#[test]
fn matrices_have_many_constructors() {
    let generic = [
        "[a b; c d]",
        "A = [a, b % first\n  c, d];",
        "[a, b,\n c, d]",
        "[[a, b]; [c, d]]",
        "[a  b]\n[c  d]",
        "[[a b]\n [c d]]",
        "sym([a, b; ...\n c, d])",
        "str2sym('[a, b; c, d]')",
        "R, (a, b, c, d) = QQ[:a, :b, :c, :d]\nM = R[a b; c d]",
        "Num[a b; c d]",
        "matrix {{a, b},\n {c, d}}",
        "using Oscar\nmatrix(QQ, 2, 2, [a,\n b, c, d])",
        "matrix(SR, 2, [a, b, c, d], sparse=True)",
        "matrix(QQ['a,b,c,d'], {(0, 0): a, (0, 1): b, (1, 0): c, (1, 1): d})",
        "P<a,b,c,d> := PolynomialRing(Integers(), 4);\nMatrix(P, 2, 2, [P | a, b, c, d]);",
        "P<a,b,c,d> := PolynomialRing(Integers(), 4);\nSparseMatrix(P, 2, 2, [<1,1,a>, <1,2,b>, <2,1,c>, <2,2,d>]);",
        "np.array([[a, b], [c, d]], dtype=object)",
        "DomainMatrix([[a, b], [c, d]], (2, 2), ZZ[a,b,c,d])",
        "ImmutableSparseMatrix(2, 2, {(0, 0): a, (0, 1): b, (1, 0): c, (1, 1): d})",
        "Array(0 .. 1, 0 .. 1, {(0, 0) = a, (0, 1) = b, (1, 0) = c, (1, 1) = d})",
        "MatrixForm[{{a, b}, {c, d}}]",
        "List[List[a, b], List[c, d]] // Normal // TableForm",
        "SparseArray[Automatic, {2, 2}, 0, {1, {{0, 2, 4}, {{2}, {1}, {1}, {2}}}, {b, a, c, d}}]",
        "R = QQ[a..d]\nmatrix(R, {{a, b}, -- first\n {c, d}})",
        "return [ [ a, b ], [ c, d ] ];",
        "[[a, b], [c, d]] // generic",
    ];
    assert_reads(Auto, GENERIC, &generic);
    assert_reads(Auto, "[[a, -b], [c - 1, (d)]]", &["[a -b; c - 1 (d)]"]);
    assert_reads(Auto, "[[a, b], [-c, d]]", &["[a, b\n -c, d]"]);
    assert_reads(Auto, "[[a, b - c], [d, e - f]]", &["[a, b -c; d, e -f]"]);
    let padded = [
        "ring r = 0,(a,b),dp; matrix m[3][3] = a,b,0,b;",
        "with(LinearAlgebra): Matrix(3, 3, [[a, b], [b]]);",
        "Matrix(3, {(1, 1) = a, (2, 1) = b}, shape = [symmetric, band[1]])",
        "array(sparse, 1 .. 3, 1 .. 3, [(1, 1) = a, (1, 2) = b, (2, 1) = b])",
        "SparseArray[{{1, 1} -> a, {1, 2} -> b, {2, 1} -> b}, {3, 3}]",
    ];
    assert_reads(Auto, "[[a, b, 0], [b, 0, 0], [0, 0, 0]]", &padded);
}

#[test]
fn latex_has_its_own_grammar() {
    let polynomials = [
        r"\frac{x^{2} y}{2} - 3 \alpha \left(x_{1} + 1\right)^{2}",
        r"$$p(x) = \tfrac12 x^2y - 3\,\alpha\cdot(x_1+1)^2.$$",
        r"\[ {{x^2\,y}\over{2}} - 3\text{alpha}{\left(x_1 + 1\right)}^2 \] % note",
    ];
    assert_reads(Auto, "x^2*y/2 - 3*alpha*(x_1 + 1)^2", &polynomials);
    let matrices = [
        r"\left[\begin{matrix}a & b\\c & d\end{matrix}\right]",
        "\\begin{equation}\nM = \\begin{bmatrix}\n a & b \\\\\n c & d \\\\\n\\end{bmatrix}\n\\end{equation}",
        r" \left[ \begin {array}{cc} a&b\\ \noalign{\medskip}c&d\end {array} \right] ",
        r"$$\pmatrix{a&b\cr c&d\cr }$$",
    ];
    assert_reads(Auto, GENERIC, &matrices);
    assert_reads(Latex, "a*b - c", &["ab - c"]);
    assert_reads(Auto, "ab^2*c", &["ab^{2}*c"]);
}

#[test]
fn other_rings_are_refused_by_name() {
    assert_refuses(
        Auto,
        &[
            ("matrix(GF(7), [[3, 1], [1, 5]])", "`GF(7)`"),
            ("Matrix(Integers(8), 1, 1, [3]);", "`Integers(8)`"),
            ("matrix(ZZ/7, {{3}})", "`ZZ/7`"),
            ("matrix(F7, [[3]])", "`F7`"),
            ("matrix([[3]], ring=Zmod(7))", "`Zmod(7)`"),
            ("K = GF(7)\nR.<x> = K[]\nx^2 + 1", "`GF(7)`"),
            ("R.<x> = Unheard(3)[]\nx^2 + 1", "`Unheard(3)`"),
            ("R.<x> = PolynomialRing(K)\nx^2 + 1", "`K`"),
            ("R.<x> = RR[]\nx^2 - 2", "`RR`"),
            ("R.<x> = QQ[[]]\nx", "`QQ[[]]`"),
            ("R.<x> = QQ[I][]\nx^2 + 1", "QQ[I]"),
            ("K.<a> = NumberField(t^2 + 1)\na^2", "`NumberField"),
            ("R.<x> = QQ[]\nS.<y> = R.quotient(x^2)\ny", "quotient"),
            ("R, x = polynomial_ring(GF(2), :x)\nx^2 + 1", "`GF(2)`"),
            ("R, x = ring('x', FF(2))\nx**2 + 1", "`FF(2)`"),
            ("R = ZZ/101[x]\nx^2 + 1", "`ZZ/101`"),
            ("R = QQ[x]/(x^2)\nx", "`QQ[x]/(x^2)`"),
            ("R = QQ[x, y, SkewCommutative => true]\nx*y", "`SkewCommutative`"),
            ("ring r = (integer, 7),(x),dp; poly p = x2+1;", "integer, 7"),
            ("ring r = real,(x),dp; poly p = x2-2;", "`real`"),
            ("ring r; poly p = x2+1;", "32003"),
            ("ring r = (0,a),(x),dp; minpoly = a2+1; poly p = x2+1;", "minpoly"),
            ("ring r = 0,(x),dp; qring q = std(x2); poly p = x;", "qring"),
            ("modulus: 7$ x^2 + 1;", "modulus"),
            ("Symbols x;\nModulus 7;\nLocal F = x^2 + 1;", "Modulus"),
            ("x := Indeterminate(GF(7), \"x\");; x^2 + 1;", "`GF(7)`"),
            ("Z(2^3)*x", "GF(8)"),
            ("Mod(1, 7)*x^2 + Mod(3, 7)", "`Mod`"),
            ("Poly(x**2 + 1, x, modulus=2)", "`modulus`"),
            ("Poly(x**2 + 1, x, domain='QQ<I>')", "QQ<I>"),
            ("A, B = symbols('A B', commutative=False)\nA*B - B*A", "`commutative`"),
            ("Symbol('A', commutative=False)*x", "`commutative`"),
        ],
    );
}

#[test]
fn what_is_not_understood_is_refused_by_name() {
    assert_refuses(
        Auto,
        &[
            ("fibonacci(10)*x", "`fibonacci`"),
            ("Complex(1, 2)*x + Complex(1, 1)", "`Complex`"),
            ("Prime[5] x", "`Prime`"),
            ("E(4)*x", "`E`"),
            ("x + O(1)", "`O`"),
            ("from fractions import Fraction as F\nF(1, 2)*x", "`F`"),
            ("sin x", "`sin`"),
            ("sqrt (2)*x", "`sqrt`"),
            ("int(2.5)*x", "`int`"),
            ("Poly([1, 2], x)", "expected a polynomial"),
            ("{{a, b}, {c, d}} // Inverse", "`Inverse`"),
            ("x + 1 // Sqrt", "`Sqrt`"),
            ("Matrix([[a, b], [c, d]]).inv()", "`inv`"),
            ("[a, b; c, d]'", "transpose"),
            ("[[a, b], [c, d]]^-1", "not a list"),
            ("2*Matrix([[a]])", "arithmetic on matrices"),
            ("M = [[a, b], [c, d]]\ninv(M)", "`inv`"),
            ("Symbols x;\nLocal F = x^2;\nid x = 1;", "`id`"),
            ("Symbols x(:2);\nLocal F = x^3;", "plain symbol"),
            ("A = sym('a', [2 2]);\nA", "plain symbols"),
            ("Matrix(2, 2, [[a, b], [c, d]], scan = columns)", "`scan`"),
            ("Matrix(2, 2, {(1, 2) = a}, shape = hermitian)", "`shape`"),
            ("Matrix([[a, b], [c, d]], shape = diagonal)", "outside the declared shape"),
            ("Matrix([[a, b], [c, d]], shape = symmetric)", "symmetry"),
            ("Matrix(2, 2, {(0, 1) = a})", "outside the matrix"),
            ("Matrix(3, 3, [[a, b], [c, d]])", "declared with size 3"),
            ("Matrix(1, 4, [a, b, c, d])", "not square"),
            ("array(1 .. 2, 1 .. 2, [(1, 1) = a])", "not assigned"),
            ("array([[0.5, 1], [1, 2]], dtype=int)", "not an integer"),
            ("array([[1, 2, ..., 3],\n [4, 5, ..., 6]])", "left out"),
            ("array([[1., nan], [2., 3.]])", "`nan`"),
            ("SparseArray[{{1, 1} -> a}, {2, 2}, 1]", "default"),
            ("SparseArray[{{1, 1} -> a, {2, 3} -> b}]", "not square"),
            ("ring r = 0,(x),dp; matrix m[1][1] = x,x;", "do not fit"),
            ("ring r = 0,(x,y),dp; poly p = (x2+y)/x;", "remainder"),
            ("x**2 + 2j*S(1)/2", "imaginary"),
            ("%i*x + 1\n + y", "`i`"),
            (r"\sin{\left(x \right)}", r"`\sin`"),
            (r"f{\left(t + 1 \right)} x^{2}", "`f`"),
            (r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}^{-1}", "`^`"),
            ("`x^2 - 1`", "backquotes"),
        ],
    );
    assert_refuses(Python, &[("x // 2", "remainder"), ("x % 2", "remainder"), ("2 x", "needs an operator")]);
    assert_refuses(Maple, &[("x^2^3", "no meaning in Maple")]);
    assert_refuses(Matlab, &[("[a, b -c; d, e -f]", "not square"), (GENERIC, "one row")]);
}

#[test]
fn disagreements_are_refused_with_the_way_to_choose() {
    for text in [
        "1/2(x + y)",
        "1/2x",
        "x // y",
        "x**2//3",
        "x % y",
        "x -- y",
        "[x^2^3, 1; 1, 1]",
        "x + 2i",
        "S(2)*x",
        "e + 2e-3",
        "b^2 - 2.5b-1",
        "Float(15, 2)",
        "rat(x, y)",
    ] {
        let error = syntax::read(text.as_bytes(), &options(Auto)).expect_err(text);
        assert!(error.hint().is_some_and(|hint| hint.contains("the syntax `")), "{text}: {error:?}");
    }
    assert_refuses(Auto, &[(r"2\frac{1}{2} x", "mixed number"), ("1/2 x^{2}", "above or below")]);
}

#[test]
fn displays_are_not_read_line_by_line() {
    assert_refuses(
        Auto,
        &[
            ("x\n-\ny", "a fraction"),
            ("    x \ny + - \n    z ", "a fraction"),
            ("x + 1\n─────\n  y", "a fraction"),
            ("  2  \n-x *y", "a power"),
            ("2\n- x  y", "a power"),
            ("[ 2    2]\n[x    y ]", "a power"),
        ],
    );
    assert_reads(Auto, "2 - x*y", &["2\n- x*y", "2\n-\nx*y"]);
}

#[test]
fn long_decimals_are_rationalized_on_request() {
    let mut rationalize = options(Auto);
    rationalize.rationalize = true;
    let read = |text: &str, options| syntax::read_with_report(text.as_bytes(), options).unwrap();
    let exact = options(Auto);
    for (decimal, fraction) in [
        ("0.333333333333333", "1/3"),
        ("0.6666666667", "2/3"),
        ("3.142857142857143", "22/7"),
        ("0.10000000000000001", "1/10"),
        ("3.333333333333333148e-01", "1/3"),
        ("0.00033333333333333333333333333333333333333", "1/3000"),
    ] {
        assert_eq!(read(decimal, &rationalize).0, read(fraction, &exact).0, "{decimal}");
        assert!(read(decimal, &exact).1.notes[0].ends_with(&format!("reads it as {fraction}")));
    }
    for decimal in ["0.333333333", "0.6666666666", "3.141592653589793", "1.414213562373095", "0.500000000000000"] {
        assert_eq!(read(decimal, &rationalize), read(decimal, &exact), "{decimal}");
    }
}

#[test]
fn the_report_names_the_form() {
    let report = |text: &str, syntax: Syntax| syntax::read_with_report(text.as_bytes(), &options(syntax)).unwrap().1;
    for (text, form) in [
        ("x^2", "plain text"),
        ("{{x}}", "Mathematica"),
        ("[a, b; c, d]", "MATLAB, Julia or PARI"),
        ("a,b\nc,d", "a table"),
    ] {
        assert_eq!(report(text, Auto).form, form);
        assert!(report(text, Auto).notes.is_empty());
    }
    for (text, syntax) in [("I*x", Auto), ("{{I}}", Auto), ("I,1\n1,I", Auto), ("x + i", Matlab), ("x + 2im", Julia)] {
        assert!(report(text, syntax).notes[0].contains("imaginary unit"), "{text}");
    }
}
