"""An answer: a content times powers of factors."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from . import _native
from ._errors import InputError
from ._polynomial import SHOWN_TERMS, Polynomial, simplest
from ._symbols import Origin, Space
from ._systems import sage, trees

SHOWN_FACTORS = 50


class Shape(NamedTuple):
    """A factor whose terms were not asked for."""

    degrees: tuple[int, ...]
    total_degree: int
    multiplicity: int


@dataclass(frozen=True, repr=False)
class Result:
    """The input as `content` times `unit` times the powers in `factors`. `str` writes that product in full."""

    content: Fraction | int
    """The sign and the rational content. It is one if a factor is skipped, since it depends on the terms of all."""
    factors: list[tuple[Polynomial, int]]
    """Each irreducible factor and its multiplicity, which is negative in the denominator; by rising degree."""
    unit: Polynomial | None
    """What else the content has, over a number field: a polynomial in the radicals."""
    skipped: list[Shape]
    """The factors that `shape`, `max_degree`, `containing` or `vanishing_at` left out."""
    error_bound: float = field(compare=False)
    """The greatest chance that the answer is wrong. Like the next three, it is for the whole call."""
    probes: int = field(compare=False)
    seconds: float = field(compare=False)
    seed: int = field(compare=False)
    _space: Space = field(compare=False)

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables of every factor, as `Polynomial.variables`."""
        return self._space.names

    def _powers(self) -> list[tuple[Polynomial, int]]:
        return self.factors if self.unit is None else [(self.unit, 1), *self.factors]

    def _whole(self) -> tuple[Fraction | int, list[tuple[Polynomial, int]]]:
        if self.skipped:
            raise InputError("a result with skipped factors is not a whole polynomial; take its `factors`")
        return self.content, self._powers()

    def _tree(self, system: str) -> Any:
        writer = trees.Writer(self._space, system)
        return writer.product(self.content, [(writer.polynomial(f.terms()), e) for f, e in self._powers()])

    def to_sympy(self) -> Any:
        """The unexpanded product, in the caller's own symbols."""
        return self._tree("sympy")

    def to_symengine(self) -> Any:
        """The unexpanded product, in the caller's own symbols."""
        return self._tree("symengine")

    def to_sage(self) -> Any:
        """A `Factorization`, with the factors as `Polynomial.to_sage` gives them."""
        return sage.factorization(self.content, [(f.to_sage(), e) for f, e in self._powers()])

    def __format__(self, syntax: str) -> str:
        """In the syntax `text`, `maple`, `mathematica`, `singular`, `python` or `latex`: `f"{result:maple}"`."""
        powers = [(f._terms, exponent) for f, exponent in self._powers()]
        return _native.write_product(Fraction(self.content), powers, self._space.symbols, syntax or "text")

    def __str__(self) -> str:
        return format(self)

    def _summary(self, syntax: str) -> str:
        powers, is_latex = self._powers(), syntax == "latex"
        remarks = [f"{len(self.skipped)} skipped"] if self.skipped else []
        if sum(len(f) for f, _ in powers) <= SHOWN_TERMS:
            product = trees.latex(self.to_sympy()) if is_latex and self._space.is_from_sympy else format(self, syntax)
        else:
            bracket, raised = (r"\left({}\right)", "^{{{}}}") if is_latex else ("({})", "^{}")
            share = SHOWN_TERMS // len(powers)
            parts = [
                bracket.format(f._summary(syntax, share)) + raised.format(e) * (e != 1)
                for f, e in powers[:SHOWN_FACTORS]
            ]
            if self.content != 1:
                parts.insert(0, _native.write_product(Fraction(self.content), [], [], syntax))
            product = (" " if is_latex else "*").join(parts)
            remarks += [f"{len(powers) - SHOWN_FACTORS} more factors"] * (len(powers) > SHOWN_FACTORS)
        return product + "".join(rf"\ \text{{[{remark}]}}" if is_latex else f" [{remark}]" for remark in remarks)

    def __repr__(self) -> str:
        return self._summary("text")

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._summary('latex')}$"

    def _sympy_(self) -> Any:
        return self.to_sympy()


def results(answers: _native._Answers, origin: Origin) -> list[Result]:
    symbols, products, report, _ = answers
    space = Space(tuple(symbols), origin)
    return [
        Result(
            1 if content is None else simplest(content),
            [(Polynomial(terms, space), multiplicity) for terms, multiplicity in factors],
            None if unit is None else Polynomial(unit, space),
            [Shape(tuple(degrees), total, multiplicity) for degrees, total, multiplicity in skipped],
            *report,
            space,
        )
        for content, unit, factors, skipped in products
    ]
