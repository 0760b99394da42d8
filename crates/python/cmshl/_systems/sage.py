"""Sage's polynomials, fractions and matrices."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from importlib import import_module
from typing import Any

from .._errors import unreadable, wrong_characteristic
from .._graph import Graph, Node
from .._native import Terms
from .._symbols import Ring, Space


def read(graph: Graph, value: Any, read_any: Callable[[Any], Node]) -> Node:
    """`read_any` takes the entries and the coefficients."""
    kinds = {kind.__name__ for kind in type(value).__mro__}
    if "Element" not in kinds:
        raise unreadable(value)
    if "Matrix" in kinds:
        check_characteristic(value.base_ring())
        entries = ((i, j, read_any(cell)) for (i, j), cell in value.dict().items())
        return graph.matrix(value.nrows(), value.ncols(), entries)
    check_characteristic(value.parent())
    if kinds & {"Polynomial", "MPolynomial", "LaurentPolynomial"}:
        return polynomial(graph, value, read_any, is_laurent="LaurentPolynomial" in kinds)
    if "FractionFieldElement" in kinds:
        return graph.add("product", [read_any(value.numerator()), graph.power(read_any(value.denominator()), -1)])
    if "NumberFieldElement_quadratic" in kinds:
        return quadratic(graph, value, read_any)
    if "Expression" in kinds:
        return read_any(value._sympy_())
    raise unreadable(value)


def check_characteristic(ring: Any) -> None:
    if hasattr(ring, "characteristic") and ring.characteristic() != 0:
        raise wrong_characteristic(ring)


def polynomial(graph: Graph, value: Any, read_any: Callable[[Any], Node], is_laurent: bool) -> Node:
    parent, terms = value.parent(), value.dict()
    generators = graph.generators(Ring("sage", tuple(parent.variable_names()), parent))
    monomials = [key if hasattr(key, "__len__") else (key,) for key in terms]
    if str(parent.base_ring()) in ("Integer Ring", "Rational Field") and not is_laurent:
        scale = math.lcm(*{int(c.denominator()) for c in terms.values()})
        return graph.terms(generators, monomials, [(c * scale).numerator() for c in terms.values()], scale)

    def term(monomial: Iterable[int], coefficient: Any) -> Node:
        powers = [graph.power(x, int(e)) for x, e in zip(generators, monomial, strict=True) if e]
        return graph.add("product", [read_any(coefficient), *powers])

    return graph.add("sum", list(map(term, monomials, terms.values())))


def quadratic(graph: Graph, value: Any, read_any: Callable[[Any], Node]) -> Node:
    """An element of `QuadraticField(d)` with its usual embedding, where the generator is the principal root."""
    field = value.parent()
    constant, linear, _ = field.polynomial().monic().list()
    root = complex(field.gen()) if field.coerce_embedding() is not None else 0
    if linear != 0 or root.real + root.imag <= 0:
        raise unreadable(value)
    radical = graph.add("radical", Fraction(-int(constant.numerator()), int(constant.denominator())), 2)
    first, second = map(read_any, value.list())
    return graph.add("sum", [first, graph.add("product", [second, radical])])


def write(space: Space, terms: Terms) -> Any:
    ring = space.ring_of("sage")
    if ring:
        names, parent = ring.names, ring.parent
    else:
        constructor = import_module("sage.rings.polynomial.polynomial_ring_constructor").PolynomialRing
        names = space.names
        parent = constructor(import_module("sage.rings.integer_ring").ZZ, len(names), names)
    own = terms.to_dict(space.columns(names))
    is_univariate = len(names) == 1 and not hasattr(parent, "term_order")
    return parent({exponent: c for (exponent,), c in own.items()} if is_univariate else own)


def factorization(content: Fraction | int, powers: list[tuple[Any, int]]) -> Any:
    unit = import_module("sage.rings.rational_field").QQ((content.numerator, content.denominator))
    return import_module("sage.structure.factorization").Factorization(powers, unit=unit, sort=False, simplify=False)
