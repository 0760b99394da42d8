"""Strings, files, lists, arrays and options."""

import io
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import numpy
import pytest

import cmshl

SQUARES = cmshl.factor("x^2 - y^2")


def test_dialects() -> None:
    for text in ("Matrix(2, 2, [[x, y], [y, x]])", "{{x, y}, {y, x}}", "[x y; y x]", b"x,y\ny,x"):
        assert cmshl.det(text) == SQUARES
    assert cmshl.factor("x2-y2", syntax="singular") == SQUARES


def test_read(tmp_path: Path) -> None:
    file = tmp_path / "a (1).txt"
    file.write_text("[[x, y], [y, x]]")
    for source in (file, str(file), io.StringIO("x^2 - y^2"), io.BytesIO(b"x^2 - y^2"), "f = x^2; f - y^2"):
        assert cmshl.read(source) == SQUARES
    assert cmshl.read("solve([2*x - a], [x])") == cmshl.factor(["a/2"], variables="a, x")
    assert cmshl.read("[x^2 - y^2, y^2 - x^2]")[0] == SQUARES
    with pytest.raises(cmshl.InputError, match="cannot read the file"):
        cmshl.read("data/missing")


def test_lists_and_arrays() -> None:
    assert cmshl.det([[Fraction(1, 2), 0.1], [10, 2**70]]).content == 2**69 - 1
    assert cmshl.det(numpy.array([[1, 2], [3, 4]])).content == -2
    assert cmshl.det(numpy.array([[0.5, 1e-20], [0, 3]], dtype=numpy.float32)).content == Fraction(3, 2)
    assert cmshl.det(numpy.array([[1j, 0], [0, 2j]])).content == -2
    assert cmshl.det(numpy.array([["x", "y"], ["y", "x"]])) == SQUARES
    assert cmshl.det([[1 / 3]], rationalize=True).content == Fraction(1, 3)
    assert cmshl.det(numpy.array([[False, True], [True, False]])).content == -1
    assert cmshl.det([]).content == 1 and cmshl.factor([]) == []


def test_texts_with_calls_are_joined() -> None:
    result = cmshl.det([["discriminant(t^2 + x*t, t)", "sqrt(2)*y"], ["y/sqrt(2)", "sin(q)^2 + cos(q)^2"]])
    assert str(result) == "(x + y)*(x - y)"
    assert str(cmshl.resultant(SQUARES, SQUARES.factors[0][0], "x")) == "0"


def test_variables() -> None:
    assert (
        cmshl.det([["x10", "x2"], [1, "a"]]).variables == cmshl.factor("x10 + x2 + a").variables == ("a", "x2", "x10")
    )
    assert str(cmshl.factor("x - y", variables=iter(["y", "x", "z"]))) == "-(y - x)"
    with pytest.warns(cmshl.InputWarning, match="f"):
        assert cmshl.factor("f(t) - x", variables="x, f(t)").variables == ("x", "f(t)")


def test_the_imaginary_unit() -> None:
    with pytest.warns(cmshl.InputWarning, match="`I`") as caught:
        assert len(cmshl.factor("x^2 + I^2").factors) == 1
    assert caught[0].filename == __file__
    assert len(cmshl.factor("x^2 + I^2", extension="I").factors) == 2


def test_selections() -> None:
    text = "4*(x - 2*y)*(y + z + 1)^2*(x^3 + z)"
    assert str(cmshl.factor(text, max_degree=1, containing="x")) == "(x - 2*y)"
    assert str(cmshl.factor(text, vanishing_at={"x": 1, "y": Fraction(1, 2)})) == "(x - 2*y)"
    assert sorted(cmshl.factor(text, shape=True).skipped) == [((0, 1, 1), 1, 2), ((1, 1, 0), 1, 1), ((3, 0, 1), 3, 1)]
    assert str(cmshl.factor("2*(x + y)*(x - y)/z", expand=True)) == "2*(x^2 - y^2)/z"


def test_settings() -> None:
    result = cmshl.factor("x^2 - y^2", seed=7, threads=1, certify=True, method="paper", prime_bits=40, max_degree=None)
    assert (result, result.seed, result.error_bound) == (SQUARES, 7, 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cmshl.factor("x +\n* y"), "line 2, column 1"),
        (lambda: cmshl.factor("f = x;\nsolve([f^2], [x])"), "line 2"),
        (lambda: cmshl.factor(""), "empty|nothing|no "),
        (lambda: cmshl.factor("\ud800"), "."),
        (lambda: cmshl.factor("1/(x - x)"), "zero"),
        (lambda: cmshl.factor(None), "NoneType"),
        (lambda: cmshl.factor(float("nan")), "finite"),
        (lambda: cmshl.factor([["x"]]), "is a list"),
        (lambda: cmshl.det("x"), "not a matrix"),
        (lambda: cmshl.det(3), "not a matrix"),
        (lambda: cmshl.det([[1, 2], [3]]), "not square"),
        (lambda: cmshl.det(["xy", "zw"]), "no row"),
        (lambda: cmshl.det(numpy.zeros((2, 2, 2))), "is a list"),
        (lambda: cmshl.gcd(), "at least one"),
        (lambda: cmshl.resultant("x", "y", "x + 1"), "not a name"),
        (lambda: cmshl.resultant("x", "y", "x, y"), "not one variable"),
        (lambda: cmshl.eliminate(["x", "y"], ["x", "y"]), "equations"),
        (lambda: cmshl.eliminate([False, "y"], ["x"]), "compares"),
        (lambda: cmshl.solve(["x + y", "2*x + 2*y = 1"], "x, y"), "singular"),
        (lambda: cmshl.solve(["x - 1"], ["x"], ["y"]), "unknown"),
        (lambda: cmshl.solve(["x", "x - 1"], ["x", "x"]), "twice|distinct"),
        (lambda: cmshl.factor(cmshl.factor("x", shape=True)), "skipped"),
        (lambda: cmshl.factor("x*y", variables=["x"]), "`y` occurs"),
        (lambda: cmshl.factor("x", variables=["x", "x"]), "twice"),
        (lambda: cmshl.factor("x", containing="y"), "no variable `y`"),
        (lambda: cmshl.factor("x", vanishing_at={"x": 0.5}), "fractions"),
        (lambda: cmshl.factor("x", shape=True, expand=True), "exclude"),
        (lambda: cmshl.factor("x", thread=1), "no option"),
        (lambda: cmshl.factor("x", threads=-1), "integer from"),
        (lambda: cmshl.factor("x", error_bound=2), "bound"),
        (lambda: cmshl.factor("x", error_bound="small"), "bound"),
        (lambda: cmshl.factor("x", syntax="cobol"), "no syntax"),
        (lambda: cmshl.factor("x", method="guess"), "methods"),
        (lambda: cmshl.factor("x", extension="y"), "radical"),
        (lambda: cmshl.factor("x", progress=3), "progress"),
    ],
)
def test_refusals(call: Callable[[], object], words: str) -> None:
    with pytest.raises(cmshl.InputError, match=words):
        call()
