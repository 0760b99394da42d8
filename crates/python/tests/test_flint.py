"""python-flint, in and out."""

from fractions import Fraction
from typing import Any

import flint
import pytest

import cmshl


@pytest.mark.parametrize("kind", [flint.fmpz_mpoly_ctx, flint.fmpq_mpoly_ctx])
@pytest.mark.parametrize("ordering", ["lex", "degrevlex"])
def test_factors_come_back_in_the_ring(kind: Any, ordering: str) -> None:
    z, y, x = kind.get(("z", "y", "x"), ordering).gens()
    f, g = z * x - 2**80 * y + 1, (x + y + z + 1) ** 30 + x
    result = cmshl.factor(-6 * f**2 * g)
    assert (result.content, result.variables) == (-6, ("z", "y", "x"))
    assert [(factor.to_flint(), multiplicity) for factor, multiplicity in result.factors] == [(f, 2), (g, 1)]


def test_operations() -> None:
    x, a, b = flint.fmpz_mpoly_ctx.get(("x", "a", "b"), "lex").gens()
    f, g = x**3 + a * x + b, a * x**2 - b
    for result, expected in [
        (cmshl.resultant(f, g, x), f.resultant(g, "x")),
        (cmshl.det([[f, 1], [g, "a"]]), f * a - g),
    ]:
        product = result.content
        for factor, multiplicity in result.factors:
            product *= factor.to_flint() ** multiplicity
        assert product == expected
    with pytest.raises(cmshl.InputError, match="not a variable"):
        cmshl.discriminant(f, 2 * x)


def test_other_types() -> None:
    (x,) = flint.fmpq_mpoly_ctx.get(("x",), "lex").gens()
    assert cmshl.factor(x**2 / 4 - flint.fmpq(1, 9)) == cmshl.factor("x^2/4 - 1/9")
    assert cmshl.factor(flint.fmpz_poly([-1, 0, 1])) == cmshl.factor("x^2 - 1")
    assert cmshl.factor(flint.fmpq_poly([-1, 0, 1], 3)).content == Fraction(1, 3)
    assert cmshl.factor("α + 1").factors[0][0].to_flint().coeffs() == [1, 1]
    assert cmshl.factor(flint.fmpz_poly([])).content == 0
    assert cmshl.det(flint.fmpz_mat([[1, 2], [3, 4]])).content == -2
    assert cmshl.det(flint.fmpq_mat([[flint.fmpq(1, 2), 0], [3, 3]])).content == Fraction(3, 2)
    assert cmshl.det([[flint.fmpz(2), 0], [0, flint.fmpq(1, 3)]]).content == Fraction(2, 3)


def test_refusals() -> None:
    with pytest.raises(cmshl.InputError, match="characteristic"):
        cmshl.factor(flint.nmod_poly([1, 1], 5))
    with pytest.raises(cmshl.InputError, match="limit"):
        cmshl.factor(flint.fmpz_mpoly_ctx.get(("x",), "lex").gen(0) ** 2**40)
    with pytest.raises(cmshl.InputError, match="sqrt"):
        cmshl.factor("x - sqrt(2)").factors[0][0].to_flint()
