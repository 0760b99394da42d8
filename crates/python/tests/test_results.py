"""What a result and a factor give."""

import pickle
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
import sympy

import cmshl

SMALL = cmshl.factor("3*x^2*z - 5*y + 7").factors[0][0]
LONG = cmshl.factor("-2*(x - y)^2*((x + y + z + w + 1)^20 + x)/3")


def test_terms_and_arrays() -> None:
    assert list(SMALL.terms()) == [((2, 0, 1), 3), ((0, 1, 0), -5), ((0, 0, 0), 7)]
    assert (len(SMALL), SMALL.degrees, SMALL.total_degree) == (3, (2, 1, 1), 3)
    for f, kind in [(SMALL, numpy.int64), (cmshl.factor("x - 2^63*y - 2^64").factors[0][0], object)]:
        exponents, coefficients = f.to_numpy()
        assert coefficients.dtype == kind
        assert list(zip(map(tuple, exponents.tolist()), coefficients.tolist(), strict=True)) == list(f.terms())
    assert len(set(LONG.factors[1][0].terms())) == len(LONG.factors[1][0]) == 10626


def test_values() -> None:
    assert SMALL(2, 1, 10**30) == 12 * 10**30 + 2
    assert SMALL({"x": Fraction(1, 2), sympy.Symbol("y"): 0, "z": sympy.Rational(1, 3)}) == Fraction(29, 4)
    assert SMALL(0.5, 1, 4) == 5.0
    assert LONG.factors[1][0](1, Fraction(1, 2), -2, 3) == Fraction(7, 2) ** 20 + Fraction(1, 2)
    with pytest.raises(cmshl.InputError, match="x, y, z"):
        SMALL(1, 2)
    with pytest.raises(cmshl.InputError, match="`z`"):
        SMALL({"x": 1, "y": 1})
    with pytest.raises(cmshl.LimitError):
        LONG.factors[1][0](2**2**21, 1, 1, 1)


def test_pickles() -> None:
    x = sympy.Symbol("x", positive=True)
    for result in (LONG, cmshl.factor(sympy.sqrt(2) * (x**2 - 2**200) * sympy.sin(x)), cmshl.factor("x*y", shape=True)):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and set(copy.factors) == set(result.factors)
    assert pickle.loads(pickle.dumps(cmshl.factor(x**2 + x))).to_sympy() == x * (x + 1)


def test_a_stored_pickle_opens() -> None:
    stored = pickle.loads((Path(__file__).parents[3] / "fixtures/result-v1.pickle").read_bytes())
    assert str(stored) == f"-3/2*(x + {2**70}*y)^2*(x - 1)/(y + 1)"


def test_long_ones_show_as_a_summary() -> None:
    assert repr(LONG) == "-2/3*(x - y)^2*(w^20 + 20*w^19*x + 20*w^19*y + ... [10,626 terms of degree up to 20])"
    assert len(LONG._repr_latex_()) < 300 and "10,626 terms" in LONG.factors[1][0]._repr_latex_()
    assert cmshl.factor(str(LONG)) == LONG
    many = cmshl.factor("*".join(f"(x + {i})" for i in range(1, 151)))
    assert repr(many).endswith("(x + 101) [100 more factors]")


def test_formats() -> None:
    result = cmshl.factor("x_1^2*y + y")
    assert result._repr_latex_() == r"$\displaystyle y \left(x_{1}^{2} + 1\right)$"
    assert f"{result:mathematica}" == "y*(Subscript[x, 1]^2 + 1)"
    beta = sympy.Symbol(r"\beta_{1}")
    assert cmshl.factor(beta**2 + beta)._repr_latex_() == r"$\displaystyle \beta_{1} \left(\beta_{1} + 1\right)$"
    assert r"\left(\beta_{1}^{300} + 300" in cmshl.factor((beta + 1) ** 300, expand=True)._repr_latex_()
    assert sympy.sympify(result) == result.to_sympy()
    with pytest.raises(cmshl.InputError, match="cobol"):
        format(result, "cobol")
