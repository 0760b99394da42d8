"""SymPy and SymEngine, whose expressions are trees of the same kinds."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from importlib import import_module
from typing import Any

from .._errors import InputError, brief, unreadable, wrong_characteristic
from .._graph import Graph, Node
from .._symbols import Space, Symbol

ELEMENTARY = {"sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "exp"}
SYMENGINE_UNKNOWN = ("AppliedUndef", "FunctionSymbol")
MAX_ROOT_INDEX = 2**32 - 1

# The parts of an expression, and what makes its node from theirs.
Plan = tuple[Sequence[Any], Callable[[list[Node]], Node]]


class Reader:
    """Reads each distinct subexpression once, and without recursion."""

    def __init__(self, graph: Graph, system: str) -> None:
        self.graph, self.system = graph, system
        self.done: dict[Any, Node] = {}

    def read(self, value: Any) -> Node:
        kind = type(value).__name__
        if kind == "PolyElement":
            return self.polynomial(value, value.ring.domain, value.ring.symbols, lambda: value)
        if getattr(value, "is_Poly", False):
            return self.polynomial(value, value.domain, value.gens, lambda: value.as_dict(native=True))
        if kind == "FracElement":
            return self.graph.add("product", [self.read(value.numer), self.graph.power(self.read(value.denom), -1)])
        if kind == "DomainMatrix":
            check_characteristic(value.domain)
            return self.matrix(value.to_Matrix())
        if getattr(value, "is_Matrix", False) or kind.endswith(("DenseMatrix", "NDimArray")):
            return self.matrix(value)
        if not hasattr(value, "is_Add"):
            raise unreadable(value)
        return self.expression(value)

    def polynomial(self, value: Any, domain: Any, generators: Sequence[Any], terms: Callable[[], Any]) -> Node:
        check_characteristic(domain)
        if not (domain.is_ZZ or domain.is_QQ):
            return self.expression(value.as_expr())
        nodes, own = [self.expression(generator) for generator in generators], terms()
        self.graph.given_order = [
            self.graph.nodes[node][1] for node in nodes if self.graph.nodes[node][0] == "variable"
        ]
        scale = 1 if domain.is_ZZ else math.lcm(*(int(c.denominator) for c in own.values()))
        integers = own.values() if domain.is_ZZ else [(c * scale).numerator for c in own.values()]
        return self.graph.terms(nodes, own.keys(), integers, scale)

    def matrix(self, value: Any) -> Node:
        if len(value.shape) != 2 or not all(hasattr(size, "__index__") for size in value.shape):
            raise InputError(f"{brief(value)} is no matrix of a known size")
        rows, columns = map(int, value.shape)
        if hasattr(value, "todok"):
            cells = value.todok().items()
        else:
            explicit = value.as_explicit() if hasattr(value, "as_explicit") else value
            cells = (((i, j), explicit[i, j]) for i in range(rows) for j in range(columns))
        return self.graph.matrix(rows, columns, ((i, j, self.expression(cell)) for (i, j), cell in cells))

    def expression(self, root: Any) -> Node:
        pending: list[tuple[Any, Plan | None]] = [(root, None)]
        while pending:
            value, plan = pending.pop()
            if plan:
                self.done[value] = plan[1]([self.done[part] for part in plan[0]])
            elif value not in self.done:
                plan = self.plan(value)
                pending.append((value, plan))
                pending.extend((part, None) for part in plan[0])
        return self.done[root]

    def plan(self, value: Any) -> Plan:
        graph, kind = self.graph, type(value).__name__
        if value.is_Add or value.is_Mul:
            return value.args, lambda parts: graph.add("sum" if value.is_Add else "product", parts)
        if value.is_Pow:
            return self.power(*value.args)
        if kind in ELEMENTARY and not is_unknown_function(value):
            return value.args, lambda parts: graph.add("elementary", kind, *parts)
        if kind == "Derivative" and not is_unknown_function(value.expr):
            return (value.expr, *value.variables), lambda parts: graph.add("diff", parts[:1], parts[1:])
        if kind == "UnevaluatedExpr":
            return value.args, lambda parts: parts[0]
        return (), lambda _: self.leaf(value, kind)

    def power(self, base: Any, exponent: Any) -> Plan:
        graph = self.graph
        if type(base).__name__ == "Exp1":
            return (exponent,), lambda parts: graph.add("elementary", "exp", *parts)
        if exponent.is_Integer:
            return (base,), lambda parts: graph.power(parts[0], int(exponent))
        if exponent.is_Rational and base.is_Rational and exponent.q <= MAX_ROOT_INDEX:
            return (), lambda _: graph.power(graph.add("radical", fraction(base), int(exponent.q)), int(exponent.p))
        raise InputError(
            f"{brief(base)} has the exponent {brief(exponent)}, which must be an integer, or a fraction above a "
            "rational number; put a variable in the place of the power"
        )

    def leaf(self, value: Any, kind: str) -> Node:
        graph = self.graph
        if value.is_Rational:
            return graph.add("number", int(value.p), int(value.q))
        if is_name(value) or is_unknown_function(value) or kind == "Derivative":
            return graph.variable(self.symbol(value))
        if kind == "ImaginaryUnit":
            return graph.imaginary_unit()
        if kind == "Exp1":
            return graph.add("elementary", "exp", graph.number(1))
        if kind == "Pi":
            return graph.variable(graph.adopt(self.system, value, ("name", "pi")))
        if kind in ("Float", "RealDouble", "RealMPFR"):
            return graph.decimal(str(value))
        if kind in ("Complex", "ComplexDouble"):
            return graph.complex(self.expression(value.real_part()), self.expression(value.imaginary_part()))
        if kind == "Determinant":
            return graph.add("det", [self.matrix(value.arg)], [])
        if getattr(value, "is_Poly", False):
            return self.read(value)
        if kind == "AlgebraicNumber":
            return self.expression(value.as_expr())
        if value.is_Function:
            raise InputError(
                f"`{kind}` is a function whose identities cannot be applied; "
                "if they do not matter here, put a variable in the place of the call"
            )
        raise unreadable(value)

    def symbol(self, value: Any) -> Symbol:
        if getattr(value, "is_commutative", True) is False:
            raise InputError(f"`{value}` does not commute")
        if is_name(value):
            # An indexed name is spelled as a text spells it.
            name = value.name if value.is_Symbol else str(value).replace(", ", ",")
            return self.graph.adopt(self.system, value, ("name", name))
        if type(value).__name__ == "Derivative":
            by = tuple(sorted(self.argument(variable, value) for variable in value.variables))
            return self.graph.adopt(self.system, value, (*self.symbol(value.expr)[:3], by))
        name = value.get_name() if hasattr(value, "get_name") else value.name
        arguments = tuple(self.argument(argument, value) for argument in value.args)
        return self.graph.adopt(self.system, value, ("function", name, arguments, ()))

    def argument(self, argument: Any, call: Any) -> str:
        if not (argument.is_Integer or is_name(argument)):
            raise InputError(
                f"the arguments of an unknown function must be variables or integers, unlike in {brief(call)}"
            )
        return str(argument if argument.is_Integer else self.symbol(argument)[1])


def is_name(value: Any) -> bool:
    return bool(value.is_Symbol) or type(value).__name__ in ("Indexed", "MatrixElement")


def is_unknown_function(value: Any) -> bool:
    return type(type(value)).__name__ == "UndefinedFunction" or type(value).__name__ in SYMENGINE_UNKNOWN


def fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def check_characteristic(domain: Any) -> None:
    while domain.is_Composite:
        domain = domain.domain
    if domain.is_FiniteField:
        raise wrong_characteristic(domain)


def latex(expression: Any) -> str:
    """By SymPy, whose users give their symbols names in LaTeX."""
    return str(import_module("sympy").latex(expression))


class Writer:
    """Makes expressions in the caller's own symbols."""

    def __init__(self, space: Space, system: str) -> None:
        self.module, self.system, self.objects = import_module(system), system, space.origin.objects
        self.generators = [self.symbol(symbol) for symbol in space.symbols]

    def number(self, value: Fraction | int) -> Any:
        return self.module.Rational(value.numerator, value.denominator)

    def symbol(self, symbol: Symbol) -> Any:
        module, (kind, first, *rest) = self.module, symbol
        if (self.system, symbol) in self.objects:
            return self.objects[self.system, symbol]
        if kind == "name":
            return module.Symbol(first)
        if kind == "radical":
            return self.number(first) ** module.Rational(1, rest[0])
        if kind == "elementary":
            powers = (self.symbol(base) ** exponent for base, exponent in rest[1])
            return getattr(module, first)(module.Mul(self.number(rest[0]), *powers))
        if rest[1]:
            return self.symbol((kind, first, rest[0], ())).diff(*map(self.argument, rest[1]))
        return module.Function(first)(*map(self.argument, rest[0]))

    def argument(self, name: str) -> Any:
        return self.module.Integer(int(name)) if name.lstrip("-").isdecimal() else self.symbol(("name", name))

    def polynomial(self, terms: Iterable[tuple[tuple[int, ...], int]]) -> Any:
        module, powers = self.module, list[dict[int, Any]]({1: generator} for generator in self.generators)

        def monomial(exponents: tuple[int, ...]) -> Iterable[Any]:
            for known, exponent in zip(powers, exponents, strict=True):
                if exponent:
                    yield known[exponent] if exponent in known else known.setdefault(exponent, known[1] ** exponent)

        return module.Add(*[module.Mul(module.Integer(c), *monomial(exponents)) for exponents, c in terms])

    def product(self, content: Fraction | int, powers: Iterable[tuple[Any, int]]) -> Any:
        product = self.module.Mul(*[base**exponent for base, exponent in powers])
        if self.system == "sympy" and product.is_Add and abs(content) != 1:
            # SymPy would multiply the content into the sum.
            return self.module.Mul(self.number(content), product, evaluate=False)
        return self.number(content) * product
