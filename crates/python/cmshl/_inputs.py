"""Telling what an input is, and handing it to the reader of its system."""

import decimal
import numbers
import re
from typing import Any

from . import _native
from ._errors import InputError, brief, unreadable
from ._graph import Graph, Node
from ._options import rational, several
from ._polynomial import Polynomial
from ._result import Result
from ._symbols import Space, Symbol
from ._systems import flint, sage, trees

SYSTEMS = ("sympy", "symengine", "flint", "sage", "numpy")
WRONG_KIND = {"expression": "a polynomial", "matrix": "a matrix", "list": "a list"}


def system_of(value: object) -> str | None:
    # Classes that a system makes on the fly, such as SymPy's unknown functions, may have no module.
    packages = (str(kind.__module__).partition(".")[0] for kind in type(value).__mro__)
    return next((package for package in packages if package in SYSTEMS), None)


def is_sequence(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or (system_of(value) == "numpy" and getattr(value, "ndim", 0) > 0)


class Inputs:
    """Reads the arguments of one call into one graph, so that they share their variables."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.trees = {system: trees.Reader(graph, system) for system in ("sympy", "symengine")}

    def expression(self, value: Any) -> Node:
        return self.of_kind(value, "expression")

    def matrix(self, value: Any) -> Node:
        return self.of_kind(value, "matrix")

    def of_kind(self, value: Any, kind: str) -> Node:
        if is_sequence(value) and kind == "expression":
            raise InputError(f"{brief(value)} is a list, not a polynomial")
        node = self.rows(value) if is_sequence(value) else self.read(value, kind)
        if self.graph.kind(node) != kind:
            raise InputError(f"{brief(value)} is {WRONG_KIND[self.graph.kind(node)]}, not {WRONG_KIND[kind]}")
        return node

    def rows(self, value: Any) -> Node:
        rows = value.__array__() if system_of(value) == "numpy" else value
        for row in rows:
            if not is_sequence(row) and not hasattr(row, "is_vector"):
                raise InputError(f"a matrix is a list of rows, and {brief(row)} is no row")
            if len(row) != len(rows):
                raise InputError(f"the matrix is not square: it has {len(rows)} rows, and one has {len(row)} entries")
        cells = ((i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row))
        entries = ((i, j, self.expression(cell)) for i, j, cell in cells if not (type(cell) is int and cell == 0))
        return self.graph.matrix(len(rows), len(rows), entries)

    def equations(self, values: Any) -> list[Node]:
        """Each as an expression that is zero."""
        is_vector = getattr(values, "is_Matrix", False) and 1 in values.shape
        return [self.equation(value) for value in (list(values) if is_vector else several(values))]

    def equation(self, value: Any) -> Node:
        if system_of(value) == "sage" and hasattr(value, "is_relational"):
            value = value._sympy_()
        if isinstance(value, str):
            sides = re.split("==?", value)
        else:
            sides = value.args if type(value).__name__ == "Equality" else [value]
        if len(sides) > 2:
            raise InputError(f"{brief(value)} is more than one equation; give a list of them")
        nodes = [self.expression(side) for side in sides]
        return self.graph.difference(*nodes) if len(nodes) == 2 else nodes[0]

    def symbols(self, values: Any) -> list[Symbol]:
        """Variables, from one, a collection, or a string such as `x, y`."""
        parts = _native.split_names(values) if isinstance(values, str) else several(values)
        return [self.symbol(part) for part in parts]

    def symbol(self, value: Any) -> Symbol:
        if not isinstance(value, str):
            return self.graph.symbol_of(self.expression(value), value)
        known = (symbol for symbol in self.graph.variables if symbol[0] != "name" and _native.name_of(symbol) == value)
        return ("name", value) if value.isidentifier() else next(known, ("name", value))

    def variables(self, values: Any) -> list[Node]:
        return [self.graph.variable(symbol) for symbol in self.symbols(values)]

    def variable(self, value: Any) -> list[Node]:
        nodes = self.variables(value)
        if len(nodes) != 1:
            raise InputError(f"{brief(value)} is not one variable")
        return nodes

    def read(self, value: Any, kind: str | None) -> Node:
        """Anything but a list. `kind` is what a text is expected to hold."""
        graph, system = self.graph, system_of(value)
        if isinstance(value, (str, bytes)):
            return graph.text(value.encode(errors="replace") if isinstance(value, str) else value, kind)
        if isinstance(value, bool):
            raise InputError(f"`{value}` is no polynomial; `==` compares, so write an equation as a difference")
        if system in self.trees:
            return self.trees[system].read(value)
        if (exact := rational(value)) is not None:
            return graph.number(exact)
        if isinstance(value, (numbers.Real, decimal.Decimal)):
            return graph.decimal(str(value))
        if system == "sage":
            return sage.read(graph, value, self.expression)
        if system == "flint":
            return flint.read(graph, value)
        if isinstance(value, numbers.Complex):
            return graph.complex(self.expression(value.real), self.expression(value.imag))
        if isinstance(value, Polynomial):
            return graph.add("terms", value._terms, self.generators(value._space))
        if isinstance(value, Result):
            content, powers = value._whole()
            nodes = [graph.power(self.expression(base), exponent) for base, exponent in powers]
            return graph.add("product", [graph.number(content), *nodes])
        raise unreadable(value)

    def generators(self, space: Space) -> list[Node]:
        """The variables of an earlier answer, with the objects and the rings that they came from."""
        graph = self.graph
        own = {symbol: graph.adopt(system, value, symbol) for (system, symbol), value in space.origin.objects.items()}
        graph.origin.rings += [ring for ring in space.origin.rings if ring not in graph.origin.rings]
        graph.given_order = [own.get(symbol, symbol) for symbol in space.symbols if symbol[0] in ("name", "function")]

        def node(symbol: Symbol) -> Node:
            if symbol[0] == "radical":
                return graph.add(*symbol)
            if symbol[0] == "elementary":
                angle = [graph.number(symbol[2]), *(graph.power(node(base), e) for base, e in symbol[3])]
                return graph.add("elementary", symbol[1], graph.add("product", angle))
            return graph.variable(own.get(symbol, symbol))

        return [node(symbol) for symbol in space.symbols]
