"""A function that is known only by its values."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._call import Call, distinct
from ._errors import BoxError, InputError, brief
from ._options import Options, integer, rational, several
from ._result import Result
from ._symbols import Symbol

if TYPE_CHECKING:
    from typing_extensions import Unpack

NO_VALUE = 2**64 - 1
MAX_OUTPUTS = 10**6
# A sum of two products of such residues fits an int64.
BATCH_PRIME_BITS = 31


Function = Callable[[int, Any], Any]


@overload
def factor_box(
    function: Function,
    variables: object,
    /,
    *,
    outputs: None = None,
    candidates: object = (),
    batch: bool = False,
    **options: Unpack[Options],
) -> Result: ...
@overload
def factor_box(
    function: Function,
    variables: object,
    /,
    *,
    outputs: int,
    candidates: object = (),
    batch: bool = False,
    **options: Unpack[Options],
) -> list[Result]: ...
def factor_box(
    function: Function,
    variables: object,
    /,
    *,
    outputs: int | None = None,
    candidates: object = (),
    batch: bool = False,
    **options: Unpack[Options],
) -> Result | list[Result]:
    """The factors of a polynomial or a rational function that is known by its values modulo primes.

    `function(p, point)` takes a prime and a tuple of residues, as plain ints. It gives an integer or a fraction,
    which need not be reduced, or None where there is no value. It is called only on the caller's thread.

    With `outputs=n` it gives a sequence of n such values, or None for all, and the result is a list.
    `candidates` are polynomials whose factors may occur. They are checked and never trusted, and spare probes.

    With `batch=True` it takes a NumPy array with a row for each point, and gives an array or a list with a value or
    a row for each. The working primes then have 31 bits, so that two residues can be multiplied as `int64`. For any
    longer prime, as in the final check, the array holds Python's ints.

    >>> factor_box(lambda p, point: point[0] ** 2 - point[1] ** 2, ["x", "y"])
    (x + y)*(x - y)
    """
    call = Call(options)
    if not callable(function):
        raise InputError(f"{brief(function)} cannot be called")
    order = distinct(call.symbols(variables))
    count = 1 if outputs is None else integer("outputs", outputs, 1, MAX_OUTPUTS)
    known = factors_of(candidates, order, call)
    if batch:
        call.options.setdefault("prime_bits", BATCH_PRIME_BITS)
    evaluator = Evaluator(function, len(order), () if outputs is None else (count,))
    evaluate = evaluator.in_batch if batch else evaluator.one_by_one
    results = call.finish(order, lambda settings: _native.factor_box(evaluate, count, known, order, settings))
    return results[0] if outputs is None else results


def factors_of(candidates: object, order: list[Symbol], call: Call) -> list[_native.Terms]:
    nodes = [call.expression(candidate) for candidate in several(candidates)]
    if not nodes:
        return []
    if call.graph.variables.keys() <= set(order):
        call.graph.add("list", nodes)
        symbols, products, *_ = _native.factor(order, call.graph.nodes, {})
        if symbols == order:
            return [terms for _, _, factors, _ in products for terms, _ in factors]
    raise InputError("a candidate must be rational in the variables of the function")


class Evaluator:
    """Gives the compiled part the values at some points. Both cross as arrays of words."""

    def __init__(self, function: Function, variables: int, shape: tuple[int, ...]) -> None:
        """`shape` is that of the values at one point."""
        self.function, self.variables, self.shape = function, variables, shape

    def one_by_one(self, p: int, count: int, words: bytes) -> bytes:
        points = zip(*[iter(array("Q", words))] * self.variables, strict=True) if self.variables else [()] * count
        # In a generator, a StopIteration from the function would become another exception.
        values = [self.function(p, point) for point in points]
        return residues([value for row in values for value in self.row(row)] if self.shape else values, p)

    def row(self, values: Any) -> Iterable[Any]:
        row = [None] * self.shape[0] if values is None else several(values)
        if len(row) != self.shape[0]:
            raise BoxError(f"the function gave {len(row)} values, and `outputs` is {self.shape[0]}")
        return row

    def in_batch(self, p: int, count: int, words: bytes) -> bytes:
        numpy = import_module("numpy")
        points = numpy.frombuffer(words, numpy.int64).reshape(count, self.variables)
        values = self.function(p, points.astype(numpy.int64 if p >> BATCH_PRIME_BITS == 0 else object))
        if not isinstance(values, numpy.ndarray):
            values = numpy.array(values, dtype=object)
        if values.shape != (count, *self.shape):
            raise BoxError(f"the function gave an array of shape {values.shape}, not {(count, *self.shape)}")
        if type(values) is numpy.ndarray and values.dtype == numpy.int64:
            return bytes((values % p).tobytes())
        return residues(values.ravel().tolist(), p)


def residues(values: Iterable[Any], p: int) -> bytes:
    return array("Q", [value % p if type(value) is int else residue(value, p) for value in values]).tobytes()


def residue(value: Any, p: int) -> int:
    if value is None:
        return NO_VALUE
    exact = rational(int(value) if type(value).__name__ in ("nmod", "fmpz_mod") else value)
    if exact is None:
        raise BoxError(f"the function gave {brief(value)}, which is no integer, fraction or None")
    return exact.numerator * pow(exact.denominator, -1, p) % p if exact.denominator % p else NO_VALUE
