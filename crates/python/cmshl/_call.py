"""One call, from its options and its inputs to its results."""

from collections.abc import Callable
from typing import Any

from . import _native
from ._errors import InputError, brief, warn
from ._graph import Graph, Node
from ._inputs import Inputs
from ._options import Options, checked, rational
from ._progress import watcher
from ._result import Result, results
from ._symbols import Symbol


class Call(Inputs):
    """The caller reads its arguments with the methods of `Inputs`, and then runs."""

    def __init__(self, options: Options) -> None:
        self.options = checked(options)
        super().__init__(Graph(self.options))
        if "variables" in self.options:
            self.graph.declared = list(map(_native.name_of, distinct(self.symbols(self.options["variables"]))))

    def run(self, root: Node) -> list[Result]:
        order = self.order()
        nodes = self.graph.nodes[: root + 1]
        return self.finish(order, lambda settings: _native.factor(order, nodes, settings))

    def operation(self, name: str, arguments: list[Node], variables: list[Node]) -> Result:
        return self.run(self.graph.add(name, arguments, variables))[0]

    def finish(self, order: list[Symbol], work: Callable[[dict[str, Any]], "_native._Answers"]) -> list[Result]:
        with watcher(self.options.get("progress")) as progress:
            answers = work({**self.options, **self.selection(order), "progress": progress})
        warn(answers[3])
        return results(answers, self.graph.origin)

    def order(self) -> list[Symbol]:
        if "variables" not in self.options:
            return self.graph.order()
        # Only now is it known which of the names are functions.
        order = self.symbols(self.options["variables"])
        for symbol in self.graph.variables.keys() - set(order):
            raise InputError(f"the variable `{_native.name_of(symbol)}` occurs, but is not in the list of variables")
        return order

    def selection(self, order: list[Symbol]) -> dict[str, Any]:
        """The options that name variables, with their places instead."""

        def place(symbol: Symbol) -> int:
            if symbol not in order:
                raise InputError(f"the input has no variable `{_native.name_of(symbol)}`")
            return order.index(symbol)

        point = []
        for variable, value in self.options.get("vanishing_at", {}).items():
            if (exact := rational(value)) is None:
                raise InputError(f"`vanishing_at` takes integers and fractions, not {brief(value)}")
            point.append((place(self.symbol(variable)), exact))
        return {"containing": list(map(place, self.symbols(self.options.get("containing", ())))), "vanishing_at": point}


def distinct(symbols: list[Symbol]) -> list[Symbol]:
    seen = set()
    for symbol in symbols:
        if symbol in seen:
            raise InputError(f"the variable `{_native.name_of(symbol)}` is listed twice")
        seen.add(symbol)
    return symbols
