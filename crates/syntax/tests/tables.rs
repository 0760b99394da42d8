//! Tables, triples and exchange formats, as people and programs save them.

mod common;

use common::{assert_reads, assert_refuses};
use syntax::Syntax::*;

const GENERIC: &str = "[[a, b], [c, d]]";

#[test]
fn titles_and_labels_are_taken_off() {
    let tables = [
        "Matrix A\na,b\nc,d",
        "Local stiffness matrix\na,b\nc,d",
        "Jacobian,\n,\na,b\n,\nc,d\n,\n",
        "The matrix, 2x2\n\na;b\nc;d",
        "Exported: 2024-03-05 10:00\nSource: model 3\na\tb\nc\td",
        "/* one, two\n three */\n% note\na,b # first\nc,d",
        ",,\n,a,b\n,c,d",
        "A =\n\n   a   b\n   c   d\n",
        "2×2 Matrix{Num}:\n a  b\n c  d",
        "2\na b\nc d",
        "Model 3; final, too\na b\nc d",
        "2 2\na b\nc d",
        ",0,1\n0,a,b\n1,c,d",
        "0,1\na,b\nc,d",
        "0,a,b\n1,c,d",
        "   0  1\n0  a  b\n1  c  d",
        "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"c\",\"d\"",
        "\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"c\" \"d\"",
        "A,B\na,b\nc,d",
        "Var1,Var2\na,b\nc,d",
        ",x,y\nx,a,b\ny,c,d",
        "index,p,q\nr,a,b\ns,c,d",
        "M,col1,col2\nrow1,a,b\nrow2,c,d",
        "Matrix A,,\n,1,2\n1,a,b\n2,c,d",
        "| a | b |\n|---|---|\n| c | d |",
        "|   | 0 | 1 |\n|--:|:--|:--|\n| 0 | `a` | b |\n| 1 | c | d |",
        "a, b;\nc, d;",
        "'a,\tb\nc,\td",
    ];
    assert_reads(Auto, GENERIC, &tables);
}

#[test]
fn entries_that_look_like_labels_are_kept() {
    for rows in [
        ["0,1,2", "1,0,1", "2,1,0"],
        ["x,1,2", "1,x,1", "2,1,x"],
        ["a0,a1,a2", "a1,a2,a3", "a2,a3,a4"],
        ["a,b1,b2", "c1,d1,0", "c2,0,d2"],
        ["A,B,C", "D,E,F", "G,H,K"],
        ["i,j,x", "1,1,y", "2,2,z"],
        ["mass g,1,0", "0,1,x", "1,1,1"],
    ] {
        let plain = format!("{{{{{}}}}}", rows.join("},{"));
        assert_reads(Auto, &plain, &[&rows.join("\n")]);
    }
    assert_reads(Table, "[[M, A, B], [1, a, b], [2, c, d]]", &["M,A,B\n1,a,b\n2,c,d"]);
}

#[test]
fn cells_follow_the_spreadsheet() {
    let tables = [
        "0,5*x;1,25\n-2;x[1,2]",
        "\"0,5*x\",\"1,25\"\n-2,\"x[1,2]\"",
        "0.5*x 1.25e+00\n-2 x[1,2]",
        "x / 2   1 + 1//4\n-2 x[1,2]",
    ];
    assert_reads(Auto, "[[x/2, 5/4], [-2, x[1,2]]]", &tables);
    assert_refuses(
        Auto,
        &[
            ("a,#DIV/0!\nc,d", "spreadsheet's error"),
            ("a,b\n#N/A,1\nc,d", "spreadsheet's error"),
            ("1,1,a\n#WERT!,2,b\n2,2,d", "spreadsheet's error"),
            ("a,NaN\nc,d", "`NaN`"),
            ("a,n/a\nc,d", "missing"),
            ("a,TRUE\nc,d", "`TRUE`"),
            ("a,=A1*2\nc,d", "formula"),
            ("a,Jan-02\nc,d", "date"),
            ("a,2024-01-02\nc,d", "date"),
            ("a,1/2/2024\nc,d", "date"),
            ("a,(5)\nc,d", "negative"),
            ("a,50%\nc,d", "`%`"),
            ("a;1,234\nc;d", "thousands"),
            ("a;0,5\n1.234;d", "decimal commas"),
            ("a,b\n,d", "empty"),
            (",a\nb,c", "empty"),
            ("a,,b\n,,\nc,,d", "may be zeros"),
            ("a,b\nc,d\ne,f", "not square"),
            ("1,2\n3,4\n5,6", "not square"),
            ("M,A,B\n1,a,b\n2,c,d", "may be labels"),
            ("col1,col2,col3\na,b,c\nd,e,f", "may be labels"),
            ("Matrix 3x3\na,b\nc,d", "title says 3"),
            ("Matrix over GF(7)\n1,2\n3,4", "GF(7)"),
            ("A =\n 1.0e+03 *\n 1 2\n 3 4", ""),
        ],
    );
}

#[test]
fn triples_have_headings_and_sizes() {
    let lists = [
        "Value;Col;Row\na;1;1\nb;2;1\nc;1;2",
        ",row,col,data\n0,0,0,a\n1,0,1,b\n2,1,0,c",
        "Report,,\n,,\nrow,column,entry,remarks\n1,1,a,seen\n1,2,b\n2,1,c,\"yes, twice\"",
        "i j value\n1 1 a\n1 2 2*b - b\n2 1 c",
        "1.0,1.0,a\n1e+00,2,b\n2,1,c\n2,2,0",
        "2 2\n1 1 a\n1 2 b\n2 1 c",
        "2\n1 1 a\n1 2 b\n2 1 c",
        "2 2 4\n1 1 a\n1 2 b\n2 1 c\n2 2 0",
        "2 2 M\n1 1 a\n1 2 b\n2 1 c\n0 0 0",
        "%%MatrixMarket matrix coordinate real general\n%\n2 2 3\n1 1 a\n1 2 b\n2 1 c",
        "%%MatrixMarket matrix array real general\n2 2\na\nc\nb\n0",
    ];
    assert_reads(Auto, "[[a, b], [c, 0]]", &lists);
    assert_reads(Auto, "[[a, 0], [0, 0]]", &["2 2 M\n1 1 a\n0 0 0", "2,2\n1,1,a"]);
    assert_refuses(
        Auto,
        &[
            ("2 2 3\n1 1 a\n1 2 b\n2 1 c", "may give the size"),
            ("2 3 4\n1 1 a\n1 2 b\n2 1 c\n2 3 d", "not square"),
            ("row,col,entry\n1,1,a\n2,3,b\n1,2,c", "not square"),
            ("row,col,real,imag\n1,1,1,2", "`imag`"),
            ("row,col,entry\n1,1,a\n1,1,0", "twice"),
            ("row,col,entry\n1,1,a\n2,2", "empty"),
            ("1 1 x y\n1 2 y x\n2 1 x -y\n2 2 y y", "4x4 matrix, or 4 triples"),
            ("2 2 M\n1 1 a\n1 2 b\n2 1 c", "cut short"),
        ],
    );
}

#[test]
fn matrix_market_obeys_its_banner() {
    let file = |banner: &str, body: &str| format!("%%MatrixMarket matrix {banner}\n{body}");
    for (plain, banner, body) in [
        ("[[1, 2], [2, 3]]", "array integer symmetric", "2 2\n1\n2\n3"),
        ("[[0, -2], [2, 0]]", "array real skew-symmetric", "2 2\n2.0e+00"),
        ("[[0, -2], [2, 0]]", "coordinate real skew-symmetric", "2 2 1\n2 1 2"),
        ("[[0, 1], [1, 0]]", "Coordinate Pattern Symmetric", "2 2 1\n2 1"),
    ] {
        assert_reads(Auto, plain, &[&file(banner, body)]);
    }
    for (banner, body, cause) in [
        ("coordinate complex general", "1 1 1\n1 1 1 2", "`complex`"),
        ("coordinate real general", "2 2 2\n1 1 1", "declares 2 entries"),
        ("coordinate real general", "2 3 1\n1 1 1", "not square"),
        ("coordinate real general", "2 2 1\n0 1 1", "outside"),
        ("coordinate real skew-symmetric", "2 2 1\n1 1 1", "symmetry"),
    ] {
        assert_refuses(Auto, &[(&file(banner, body), cause)]);
    }
}
