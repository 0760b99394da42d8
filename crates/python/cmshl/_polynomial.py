"""A polynomial of an answer, which stays in Rust until it is asked for."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from importlib import import_module
from typing import Any

from . import _native
from ._errors import InputError
from ._options import rational
from ._symbols import Space
from ._systems import flint, sage, trees

# Up to this many terms are shown in full; of more, only the first few.
SHOWN_TERMS = 200
LEADING_TERMS = 3
TERMS_AT_A_TIME = 4096


def simplest(value: Fraction) -> Fraction | int:
    return value.numerator if value.denominator == 1 else value


class Polynomial:
    """A polynomial with integer coefficients. `len` counts its terms, and `str` writes them all."""

    __slots__ = ("_space", "_terms")

    def __init__(self, terms: _native.Terms, space: Space) -> None:
        self._terms, self._space = terms, space

    @property
    def variables(self) -> tuple[str, ...]:
        """The name of each variable, which may also be a radical or a function, as `sqrt(2)` or `sin(q)`."""
        return self._space.names

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degree in each variable."""
        return tuple(self._terms.degrees())

    @property
    def total_degree(self) -> int:
        """The degree in all variables together."""
        return self._terms.total_degree()

    def terms(self) -> Iterator[tuple[tuple[int, ...], int]]:
        """The exponents and the coefficient of each term, in falling lexicographic order, a few at a time."""
        for start in range(0, len(self), TERMS_AT_A_TIME):
            yield from self._terms.slice(start, start + TERMS_AT_A_TIME)

    def __call__(self, *point: Any) -> Any:
        """The value at a point: one value for each variable, or a dictionary of those that occur.

        Integers and fractions give an exact value, worked out in Rust. Anything else is added and multiplied in Python.
        """
        if len(point) == 1 and isinstance(point[0], Mapping):
            point = self._coordinates(point[0])
        if len(point) != len(self.variables):
            raise InputError(
                f"a point has one value for each of {', '.join(self.variables)}, and this has {len(point)}"
            )
        exact = [value for value in map(rational, point) if value is not None]
        if len(exact) == len(point):
            return simplest(self._terms.value(exact))
        return sum(
            c * math.prod(x**e for x, e in zip(point, exponents, strict=True) if e) for exponents, c in self.terms()
        )

    def _coordinates(self, values: Mapping[Any, Any]) -> tuple[Any, ...]:
        own = {value: _native.name_of(symbol) for (_, symbol), value in self._space.origin.objects.items()}
        named = {key if isinstance(key, str) else own.get(key, str(key)): value for key, value in values.items()}
        for name, degree in zip(self.variables, self.degrees, strict=True):
            if degree and name not in named:
                raise InputError(f"the point has no value for `{name}`")
        return tuple(named.get(name, 0) for name in self.variables)

    def to_numpy(self) -> tuple[Any, Any]:
        """The exponents, a row of `uint32` for each term, and the coefficients: `int64` if all fit, else `object`."""
        numpy, words = import_module("numpy"), self._terms.coefficient_words()
        exponents = numpy.frombuffer(self._terms.exponent_words(), numpy.uint32).reshape(len(self), len(self.variables))
        if words is None:
            return exponents, numpy.array([coefficient for _, coefficient in self.terms()], dtype=object)
        return exponents, numpy.frombuffer(words, numpy.int64)

    def to_sympy(self) -> Any:
        """A SymPy expression in the caller's own symbols."""
        return trees.Writer(self._space, "sympy").polynomial(self.terms())

    def to_symengine(self) -> Any:
        """A SymEngine expression in the caller's own symbols."""
        return trees.Writer(self._space, "symengine").polynomial(self.terms())

    def to_flint(self) -> Any:
        """A polynomial of python-flint: in the ring of the input if it had one, else an `fmpz_mpoly`."""
        return flint.write(self._space, self._terms)

    def to_sage(self) -> Any:
        """A polynomial of Sage: in the ring of the input if it had one, else over the integers."""
        return sage.write(self._space, self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __eq__(self, other: object) -> bool:
        """Equal terms in the same list of variables."""
        if not isinstance(other, Polynomial):
            return NotImplemented
        return self._terms == other._terms and self._space.symbols == other._space.symbols

    def __hash__(self) -> int:
        return hash((self._terms, self._space.symbols))

    def __format__(self, syntax: str) -> str:
        """In the syntax `text`, `maple`, `mathematica`, `singular`, `python` or `latex`: `f"{f:maple}"`."""
        return _native.write_polynomial(self._terms, self._space.symbols, syntax or "text", None)

    def __str__(self) -> str:
        return format(self)

    def _summary(self, syntax: str, most_terms: int = SHOWN_TERMS) -> str:
        shown = len(self) if len(self) <= most_terms else LEADING_TERMS
        if syntax == "latex" and self._space.is_from_sympy:
            start = trees.latex(trees.Writer(self._space, "sympy").polynomial(self._terms.slice(0, shown)))
        else:
            start = _native.write_polynomial(self._terms, self._space.symbols, syntax, shown)
        if shown >= len(self):
            return start
        size = f"{len(self):,} terms of degree up to {self.total_degree}"
        return rf"{start} + \cdots\ \text{{[{size}]}}" if syntax == "latex" else f"{start} + ... [{size}]"

    def __repr__(self) -> str:
        return self._summary("text")

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._summary('latex')}$"

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle, (self._terms.to_bytes(), self._space)


def unpickle(terms: bytes, space: Space) -> Polynomial:
    return Polynomial(_native.Terms.from_bytes(terms), space)
