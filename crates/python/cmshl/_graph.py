"""The inputs of a call as a list of nodes, which the compiled part turns into a program."""

import re
import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError, brief, warn
from ._symbols import Origin, Ring, Symbol

Node = int

# Too short for the reader to take it for a rounded fraction.
SHORT_DECIMAL = re.compile(r"-?\d{1,4}\.\d{1,5}0*")


class Graph:
    """Each node is a tuple that starts with its kind, and refers to earlier nodes by their places.

    crates/python/src/nodes.rs lists the kinds.
    """

    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options
        self.nodes: list[tuple[Any, ...]] = []
        self.origin = Origin()
        self.variables: dict[Symbol, Node] = {}
        self.given_order: list[Symbol] = []
        self.declared: list[str] | None = None
        self._symbols: dict[tuple[str, Any], Symbol] = {}
        self._texts: dict[tuple[bytes, str | None], Node] = {}

    def add(self, *node: Any) -> Node:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def kind(self, node: Node) -> str:
        """`expression`, `matrix` or `list`."""
        kind, first, *_ = self.nodes[node]
        return str(first.kind if kind == "text" else kind if kind in ("matrix", "list") else "expression")

    def number(self, value: Fraction | int) -> Node:
        return self.add("number", value.numerator, value.denominator)

    def imaginary_unit(self) -> Node:
        return self.add("radical", Fraction(-1), 2)

    def complex(self, real: Node, imaginary: Node) -> Node:
        return self.add("sum", [real, self.add("product", [imaginary, self.imaginary_unit()])])

    def power(self, base: Node, exponent: int) -> Node:
        if abs(exponent) >= 2**62:
            raise InputError("an exponent exceeds the limit of 2^62")
        return self.add("power", base, exponent)

    def difference(self, left: Node, right: Node) -> Node:
        return self.add("sum", [left, self.add("product", [self.number(-1), right])])

    def decimal(self, digits: str) -> Node:
        """A float is the decimal that it prints as."""
        if SHORT_DECIMAL.fullmatch(digits):
            return self.number(Fraction(digits))
        if not re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d+)?", digits):
            raise InputError(f"`{digits}` is not a finite number")
        return self.text(digits.encode(), "expression", syntax="python")

    def variable(self, symbol: Symbol) -> Node:
        if symbol not in self.variables:
            self.variables[symbol] = self.add("variable", symbol)
        return self.variables[symbol]

    def adopt(self, system: str, own: Any, symbol: Symbol) -> Symbol:
        """The symbol for an object of a system. Distinct objects of one name stay distinct, by trailing `_`."""
        if (system, own) not in self._symbols:
            while (system, symbol) in self.origin.objects:
                symbol = (symbol[0], symbol[1] + "_", *symbol[2:])
            self._symbols[system, own] = symbol
            self.origin.objects[system, symbol] = own
        return self._symbols[system, own]

    def generators(self, ring: Ring) -> list[Node]:
        if ring not in self.origin.rings:
            self.origin.rings.append(ring)
        return [self.variable(("name", name)) for name in ring.names]

    def terms(
        self, generators: Sequence[Node], monomials: Iterable[Any], integers: Iterable[Any], scale: int = 1
    ) -> Node:
        """A polynomial in the generators, divided by `scale`."""
        node = self.add("terms", _native.Terms(len(generators), monomials, integers), generators)
        return node if scale == 1 else self.add("product", [self.number(Fraction(1, scale)), node])

    def matrix(self, rows: int, columns: int, entries: Iterable[tuple[int, int, Node]]) -> Node:
        if rows != columns:
            raise InputError(f"the matrix is not square: it has {rows} rows and {columns} columns")
        return self.add("matrix", rows, list(entries))

    def text(self, text: bytes, kind: str | None, syntax: str | None = None) -> Node:
        if (text, kind) not in self._texts:
            options = self.options
            syntax = syntax or options.get("syntax", "auto")
            read = _native.Text(
                text, kind, syntax, options.get("rationalize", False), options["extension"], self.declared
            )
            warn(read.notes)
            self.given_order = read.symbols
            self._texts[text, kind] = self.add("text", read, [self.variable(symbol) for symbol in read.symbols])
        return self._texts[text, kind]

    def symbol_of(self, node: Node, given: object) -> Symbol:
        """The variable that a node is."""
        kind, *parts = self.nodes[node]
        if kind == "terms" and len(parts[0]) == 1 and parts[0].total_degree() == 1 == parts[0].slice(0, 1)[0][1]:
            return self.symbol_of(parts[1][parts[0].degrees().index(1)], given)
        if kind != "variable":
            raise InputError(f"{brief(given)} is not a variable")
        return tuple(parts[0])

    def order(self) -> list[Symbol]:
        """The variables in the order of an input that has them all, or else in natural order."""
        rings = [[("name", name) for name in ring.names] for ring in self.origin.rings]
        for order in (*rings, self.given_order):
            if set(order) == self.variables.keys():
                return list(order)
        return sorted(self.variables, key=natural_key)


def natural_key(symbol: Symbol) -> tuple[list[tuple[int, bytes]], str]:
    """Runs of digits compare as numbers, so x2 comes before x10: the order in which texts have their variables."""
    name = symbol[1] if symbol[0] == "name" else _native.name_of(symbol)
    runs = re.findall(rb"([0-9]+)|([^0-9]+)", name.encode())
    return [
        (sys.maxsize, other) if other else (len(digits.lstrip(b"0")), digits.lstrip(b"0")) for digits, other in runs
    ], name
