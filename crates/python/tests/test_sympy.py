"""SymPy and SymEngine, in and out."""

import random
from typing import Any

import pytest
import symengine
import sympy
from sympy import I, Matrix, Rational, cos, exp, sin, sqrt

import cmshl

a, b, q, t, x, y = sympy.symbols("a b q t x y")


def is_zero(value: Any) -> bool:
    return bool(sympy.simplify(sympy.expand(value.rewrite(exp))) == 0)


def random_expression(rng: random.Random, depth: int) -> Any:
    if depth == 0:
        return rng.choice([a, x, y, x * y**2, Rational(rng.randint(1, 9), rng.randint(1, 4)), sympy.Integer(-(2**70))])
    left, right = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    return rng.choice([left + right, left - right, left * right, left**2, left / (right**2 + 1)])


@pytest.mark.parametrize("seed", range(40))
def test_random_expressions_agree_with_sympy(seed: int) -> None:
    value = random_expression(random.Random(seed), 3)
    result = cmshl.factor(value, variables=[a, x, y])
    assert sympy.cancel(result.to_sympy() - value) == 0
    assert len(result.factors) == sum(len(sympy.factor_list(side)[1]) for side in sympy.fraction(sympy.cancel(value)))
    assert cmshl.factor(symengine.sympify(value), variables=[a, x, y]) == result
    assert cmshl.factor(str(value), variables=[a, x, y]) == result


def test_symbols_come_back_as_they_went_in() -> None:
    odd = [sympy.Symbol("x", positive=True), x, sympy.Dummy("x"), sympy.Symbol("a + b"), sympy.Symbol("I")]
    odd += [sympy.IndexedBase("c")[1, 2], sympy.MatrixSymbol("M", 2, 2)[0, 1], sympy.Symbol(r"\alpha"), sympy.pi]
    value = sympy.Mul(*[symbol + i + 1 for i, symbol in enumerate(odd)])
    result = cmshl.factor(value.expand())
    assert result.to_sympy() == value
    assert cmshl.factor(result).to_sympy() == value


def test_the_content_stays_outside() -> None:
    assert cmshl.factor(2 * x + 2 * y).to_sympy().args == (2, x + y)


def test_polys() -> None:
    expected = cmshl.factor((x**2 - y**2) / 6)
    _, u, v = sympy.ring("x,y", sympy.QQ)
    _, r, s = sympy.field("x,y", sympy.ZZ)
    for value in (
        sympy.Poly((x**2 - y**2) / 6),
        sympy.Poly((x**2 - y**2) / 6, x),
        (u**2 - v**2) / 6,
        (r**2 - s**2) / 6,
    ):
        assert cmshl.factor(value) == expected
    assert cmshl.factor(sympy.Poly(x - y, y, x)).variables == ("y", "x")
    assert cmshl.factor(sympy.Poly(1 - sin(q) ** 2, sin(q))).to_sympy() == cos(q) ** 2
    assert cmshl.factor(sympy.Poly(0, x)).content == 0


def test_matrices() -> None:
    matrix = Matrix([[a, b, 0], [b, a, 1 / x], [0, x, a]])
    expected = cmshl.factor(matrix.det(), variables=[a, b, x])
    forms = [matrix, matrix.as_immutable(), sympy.SparseMatrix(matrix), matrix.to_DM(), sympy.Array(matrix)]
    for form in (*forms, matrix.tolist(), symengine.Matrix(matrix), str(matrix)):
        assert cmshl.det(form) == expected
    assert cmshl.factor(sympy.Determinant(matrix) * 2).content == 2
    assert len(cmshl.det(sympy.MatrixSymbol("M", 3, 3)).factors[0][0]) == 6
    assert cmshl.det(Matrix(0, 0, [])).content == 1


def test_operations() -> None:
    f, g, matrix = a * x**3 + b * x + 1, x**2 - a * b, Matrix([[a, b], [b, a]])
    assert is_zero(cmshl.resultant(f, g, x).to_sympy() - sympy.resultant(f, g, x))
    assert is_zero(cmshl.discriminant(f, x).to_sympy() - sympy.discriminant(f, x))
    assert is_zero(cmshl.charpoly(matrix, t).to_sympy() - matrix.charpoly(t).as_expr())
    assert is_zero(cmshl.gcd([(f * g).expand(), 2 * f * (x + 1)]).to_sympy() - f)
    assert is_zero(cmshl.factor(sympy.Derivative(f * g, x, 2)).to_sympy() - (f * g).diff(x, 2))
    assert cmshl.eliminate([sympy.Eq(x, t**2), y - t**3], [t]).factors[0][0].to_sympy() == x**3 - y**2
    equations = matrix * Matrix([x, y]) - Matrix([1, t])
    solution = sympy.solve(equations, [x, y])
    assert all(is_zero(r.to_sympy() - solution[v]) for r, v in zip(cmshl.solve(equations, [x, y]), [x, y], strict=True))


@pytest.mark.parametrize("convert", [sympy.sympify, symengine.sympify])
@pytest.mark.parametrize(
    ("value", "count"),
    [
        (x**2 + 2 * I * x - 1, 1),
        (sqrt(2) * x**2 - sqrt(8), 2),
        (x**3 - 2 + (x - 2 ** Rational(1, 3)) * y, 2),
        (sin(q + t) - sin(q) * cos(t), 2),
        (exp(2 * x) - y**2, 2),
        (sympy.E * x + sympy.E, 2),
        (sympy.Function("f")(t) ** 2 - sympy.Function("f")(t).diff(t) ** 2, 2),
        (x**2 / 4 - 0.25 * y**2, 2),
    ],
)
def test_numbers_and_functions(value: Any, count: int, convert: Any) -> None:
    result = cmshl.factor(convert(value))
    assert len(result.factors) == count
    assert is_zero(result.to_sympy() - sympy.nsimplify(value))
    assert is_zero(sympy.sympify(result.to_symengine()) - sympy.nsimplify(value))
    assert is_zero(cmshl.factor(result).to_sympy() - result.to_sympy())


def test_extensions_and_angles() -> None:
    assert len(cmshl.factor(x**4 + 1, extension=[I, sqrt(2)]).factors) == 4
    assert cmshl.det(Matrix([[cos(q), -sin(q)], [sin(q), cos(q)]])).to_sympy() == 1
    angle = sympy.Function("theta")(t)
    assert cmshl.factor(1 - cos(angle) ** 2).to_sympy() == sin(angle) ** 2


def test_shared_parts_are_not_copied_without_end() -> None:
    with sympy.evaluate(False):
        value = x + y
        for _ in range(17):
            value = value * a + value * b
    result = cmshl.factor(value)
    assert result.to_sympy() == (a + b) ** 17 * (x + y)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (sympy.log(x), "`log`"),
        (sympy.Abs(x), "`Abs`"),
        (symengine.log(symengine.Symbol("x")), "`log`"),
        (sqrt(x), "exponent"),
        (x**y, "exponent"),
        (x ** (10**30), "limit"),
        (sympy.Function("f")(x + 1), "must be variables"),
        (sympy.Symbol("A", commutative=False), "commute"),
        (sympy.Poly(x**2 + 1, modulus=5), "characteristic"),
        (sympy.oo * x, "no rational function"),
        (sympy.Integral(x, x), "no rational function"),
        (x > 1, "no rational function"),
        (sympy.true, "no rational function"),
        (Matrix([[x]]), "use det"),
    ],
)
def test_refusals(value: Any, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        cmshl.factor(value)
