"""Sage, in and out, by way of passagemath."""

import pickle
from fractions import Fraction

import pytest
from passagemath_flint import GF, QQ, ZZ, LaurentPolynomialRing, PolynomialRing, QuadraticField
from passagemath_modules import matrix, vector
from passagemath_symbolics import SR, I

import cmshl


def test_factors_come_back_in_the_ring() -> None:
    ring = PolynomialRing(QQ, "y,x")
    y, x = ring.gens()
    f = (y**2 - x**2) * (x * y + 2**80) ** 2 / 6
    result = cmshl.factor(f)
    assert result.content == Fraction(1, 6) and result.variables == ("y", "x")
    assert all(factor.parent() is ring for factor, _ in result.to_sage())
    assert len(result.factors) == 3 and result.to_sage().value() == f
    assert pickle.loads(pickle.dumps(result)).to_sage().value() == f


def test_one_variable() -> None:
    t = PolynomialRing(ZZ, "t").gen()
    assert list(cmshl.factor(t**2 - 1).to_sage()) == [(t + 1, 1), (t - 1, 1)]
    assert str(cmshl.factor("u*v + u").to_sage()) == "u * (v + 1)"


def test_matrices_and_fractions() -> None:
    a, b, x = PolynomialRing(ZZ, "a,b,x").gens()
    rows = [[a, b / (a + 1), 0], [b, a, ZZ(1) / 2], [0, x, a]]
    assert cmshl.det(matrix(rows)).to_sage().value() == matrix(rows).det()
    assert cmshl.det(rows) == cmshl.det(list(map(vector, rows))) == cmshl.det(matrix(rows))
    assert cmshl.det(matrix(ZZ, [[1, 2], [3, 4]])).content == -2
    assert cmshl.discriminant(x**2 + a * x + b, x).to_sage().value() == a**2 - 4 * b


def test_other_rings() -> None:
    a = PolynomialRing(QQ, "a").gen()
    x = PolynomialRing(a.parent(), "x").gen()
    assert cmshl.factor(x**2 - a**2) == cmshl.factor("x^2 - a^2")
    z = LaurentPolynomialRing(QQ, "z").gen()
    assert cmshl.factor(z - 1 / z) == cmshl.factor("z - 1/z")
    field = QuadraticField(2)
    y = PolynomialRing(field, "y").gen()
    assert cmshl.factor((y - field.gen()) * (y + 1)) == cmshl.factor("(y - sqrt(2))*(y + 1)")


def test_symbolic_expressions() -> None:
    x, y, q = SR.var("x y q")
    assert cmshl.det(matrix([[x, I * y], [y / 3, q.sin()]])) == cmshl.factor("x*sin(q) - I*y^2/3", extension="I")
    assert str(cmshl.solve([q * x + y == 1, x == y], [x, y], [x])) == "[1/(q + 1)]"


def test_refusals() -> None:
    for value in (PolynomialRing(GF(5), "x").gen(), GF(5)(2)):
        with pytest.raises(cmshl.InputError, match="characteristic"):
            cmshl.factor(value)
    with pytest.raises(cmshl.InputError, match="characteristic"):
        cmshl.det(matrix(GF(5), [[1]]))
    with pytest.raises(cmshl.InputError, match="no rational function"):
        cmshl.factor(QQ)
