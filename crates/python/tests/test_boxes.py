"""Functions as boxes."""

import random
import threading
from fractions import Fraction
from typing import Any

import numpy
import pytest
import sympy

import cmshl

EXPECTED = cmshl.factor("(x*y - 2^70*z)*(x + y + z + 1)^2/3")


def one(p: int, point: tuple[int, ...]) -> Fraction:
    assert threading.current_thread() is threading.main_thread()
    assert all(type(n) is int and 0 <= n < p for n in point)
    x, y, z = point
    return Fraction((x * y - 2**70 * z) * (x + y + z + 1) ** 2, 3)


def many(p: int, points: Any) -> Any:
    x, y, z = points.T
    total = (x + y + z + 1) % p
    return (x * y - 2**70 % p * z) % p * total % p * total % p * pow(3, -1, p)


def test_one_point_at_a_time() -> None:
    assert cmshl.factor_box(one, "x, y, z") == EXPECTED
    assert cmshl.factor_box(lambda p, point: 5, []).content == 5
    x = sympy.Symbol("x", real=True)
    assert cmshl.factor_box(lambda p, point: point[0] ** 2 + point[0], [x]).to_sympy() == x * (x + 1)
    assert len(cmshl.factor_box(one, "x, y, z", max_degree=1).skipped) == 1


@pytest.mark.parametrize("bits", [None, 49])
def test_batches(bits: int | None) -> None:
    assert cmshl.factor_box(many, "x, y, z", batch=True, prime_bits=bits) == EXPECTED


def test_points_without_a_value() -> None:
    first = iter([None])
    assert cmshl.factor_box(lambda p, point: next(first, one(p, point)), "x, y, z") == EXPECTED
    masks = iter([True])

    def masked(p: int, points: Any) -> Any:
        mask = next(masks, False)
        return numpy.ma.array(many(p, points) + mask, mask=mask)

    assert cmshl.factor_box(masked, "x, y, z", batch=True) == EXPECTED


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt(), StopIteration()])
def test_an_exception_comes_back_as_itself(error: BaseException) -> None:
    calls = []

    def failing(p: int, point: tuple[int, ...]) -> Fraction:
        calls.append(point)
        if len(calls) == 10:
            raise error
        return one(p, point)

    with pytest.raises(type(error)) as caught:
        cmshl.factor_box(failing, "x, y, z")
    assert caught.value is error and len(calls) == 10


def test_rational_functions_and_outputs() -> None:
    def three(p: int, point: Any) -> list[Fraction | int] | None:
        x, y = map(int, point)
        return [Fraction(x - y, (x * y + 1) ** 2), 0, x * (x * y + 1)] if (x * y + 1) % p else None

    expected = cmshl.factor(["(x - y)/(x*y + 1)^2", "0", "x*(x*y + 1)"])
    assert cmshl.factor_box(lambda p, point: (three(p, point) or [None])[0], "x, y") == expected[0]
    assert cmshl.factor_box(three, "x, y", outputs=3) == expected
    assert cmshl.factor_box(three, "x, y", outputs=3, candidates=["x*y + 1", "x^2 - 9*y^2"]) == expected
    assert cmshl.factor_box(lambda p, rows: [three(p, row) for row in rows], "x, y", outputs=3, batch=True) == expected
    with pytest.raises(cmshl.BoxError, match="3 values"):
        cmshl.factor_box(three, "x, y", outputs=2)
    with pytest.raises(ZeroDivisionError):
        cmshl.factor_box(lambda p, point: 1 // 0, "x, y", outputs=2)
    for candidate in ("z", "x + sqrt(2)"):
        with pytest.raises(cmshl.InputError, match="candidate"):
            cmshl.factor_box(three, "x, y", outputs=3, candidates=[candidate])


def test_candidates_spare_probes() -> None:
    def box(p: int, point: tuple[int, ...]) -> Fraction | None:
        below = ((sum(point) + 1) ** 5 + point[0]) % p
        return Fraction(point[1], below) if below else None

    plain = cmshl.factor_box(box, "x, y, z")
    helped = cmshl.factor_box(box, "x, y, z", candidates=["(x + y + z + 1)^5 + x"])
    assert helped == plain and helped.probes < plain.probes


def test_a_function_may_call_the_package() -> None:
    result = cmshl.factor_box(lambda p, point: cmshl.det([point, point[::-1]], threads=1).content, "x, y", threads=1)
    assert result == cmshl.factor("x^2 - y^2")


@pytest.mark.parametrize(
    ("function", "batch", "words"),
    [
        (lambda p, point: 0.5, False, "no integer"),
        (lambda p, point: random.randrange(p), False, "deterministic|polynomial|rational"),
        (lambda p, point: None, False, "value|zero|polynomial"),
        (lambda p, points: points, True, "shape"),
        (lambda p, points: points[:, 0] / 2, True, "no integer"),
        ("x", False, "cannot be called"),
    ],
)
def test_refusals(function: Any, batch: bool, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        cmshl.factor_box(function, "x, y", batch=batch)
