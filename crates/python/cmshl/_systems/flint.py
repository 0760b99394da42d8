"""The polynomials and matrices of python-flint."""

import math
from importlib import import_module
from typing import Any

from .._errors import unreadable, wrong_characteristic
from .._graph import Graph, Node
from .._native import Terms
from .._symbols import Ring, Space


def read(graph: Graph, value: Any) -> Node:
    kind = type(value).__name__
    if kind in ("fmpz_mpoly", "fmpq_mpoly"):
        context = value.context()
        ring = Ring("flint", tuple(context.names()), (f"{kind}_ctx", context.ordering().value))
        return polynomial(graph, graph.generators(ring), value.monoms(), value.coeffs(), kind)
    if kind in ("fmpz_poly", "fmpq_poly"):
        monomials = ((exponent,) for exponent in range(value.length()))
        return polynomial(graph, [graph.variable(("name", "x"))], monomials, value.coeffs(), kind)
    if kind in ("fmpz_mat", "fmpq_mat"):
        cells = ((i, j, cell) for i, row in enumerate(value.tolist()) for j, cell in enumerate(row) if cell)
        entries = ((i, j, graph.add("number", int(cell.numerator), int(cell.denominator))) for i, j, cell in cells)
        return graph.matrix(value.nrows(), value.ncols(), entries)
    raise wrong_characteristic(kind) if kind.startswith(("nmod", "fmpz_mod", "fq_")) else unreadable(value)


def polynomial(graph: Graph, generators: list[Node], monomials: Any, coefficients: list[Any], kind: str) -> Node:
    if kind.startswith("fmpz"):
        return graph.terms(generators, monomials, coefficients)
    scale = math.lcm(*{int(c.q) for c in coefficients})
    return graph.terms(generators, monomials, [(c if scale == 1 else c * scale).p for c in coefficients], scale)


def write(space: Space, terms: Terms) -> Any:
    ring = space.ring_of("flint") or Ring("flint", space.names, ("fmpz_mpoly_ctx", "lex"))
    context, ordering = ring.parent
    context = getattr(import_module("flint"), context).get(tuple(map(in_ascii, ring.names)), ordering)
    return context.from_dict(terms.to_dict(space.columns(ring.names)))


def in_ascii(name: str) -> str:
    """FLINT takes no other names."""
    return name.encode("ascii", "backslashreplace").decode()
