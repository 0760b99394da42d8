"""The operations whose values can be factored."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, overload

from ._call import Call
from ._errors import InputError, brief
from ._inputs import is_sequence
from ._options import Options, several
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A string without these is taken for the name of a file, even if there is no such file.
MARKS_OF_TEXT = re.compile(r"[\n*+^=()\[\]{},;]")


@overload
def factor(polynomial: list[Any] | tuple[Any, ...], /, **options: Unpack[Options]) -> list[Result]: ...  # type: ignore[overload-overlap]
@overload
def factor(polynomial: object, /, **options: Unpack[Options]) -> Result: ...
def factor(polynomial: Any, /, **options: Unpack[Options]) -> Result | list[Result]:
    """The irreducible factors of a polynomial or a rational function, which need not be expanded.

    A list gives a list of results, and a factor that is found in one entry is tried on the others first.
    A string may hold definitions and calls, as a file for the command may.

    >>> factor("x^4 - y^4").factors
    [(x + y, 1), (x - y, 1), (x^2 + y^2, 1)]
    """
    call = Call(options)
    if is_sequence(polynomial):
        return call.run(call.graph.add("list", [call.expression(entry) for entry in polynomial]))
    root = call.read(polynomial, "expression")
    if call.graph.kind(root) == "matrix":
        raise InputError("this is a matrix, not a polynomial: use det")
    return call.run(root) if call.graph.kind(root) == "list" else call.run(root)[0]


def det(matrix: object, /, **options: Unpack[Options]) -> Result:
    """The factors of the determinant of a square matrix, which is not expanded on the way.

    >>> det("[[x, 1], [1, x]]")
    (x + 1)*(x - 1)
    """
    call = Call(options)
    return call.run(call.matrix(matrix))[0]


def charpoly(matrix: object, variable: object = "x", /, **options: Unpack[Options]) -> Result:
    """The factors of the characteristic polynomial, `det(variable*1 - matrix)`.

    >>> charpoly([[0, "a"], ["a", 0]], "t")
    -(a + t)*(a - t)
    """
    call = Call(options)
    return call.operation("charpoly", [call.matrix(matrix)], call.variable(variable))


def resultant(f: object, g: object, variable: object, /, **options: Unpack[Options]) -> Result:
    """The factors of the resultant of two polynomials in a variable.

    >>> resultant("x^2 - a^2", "x - b", "x")
    -(a + b)*(a - b)
    """
    call = Call(options)
    return call.operation("resultant", [call.expression(f), call.expression(g)], call.variable(variable))


def discriminant(f: object, variable: object, /, **options: Unpack[Options]) -> Result:
    """The factors of the discriminant of a polynomial in a variable.

    >>> discriminant("x^3 + p*x + q", "x")
    -(4*p^3 + 27*q^2)
    """
    call = Call(options)
    return call.operation("discriminant", [call.expression(f)], call.variable(variable))


def gcd(*polynomials: object, **options: Unpack[Options]) -> Result:
    """The factors of the greatest common divisor of some polynomials, or of a list. Only those are lifted.

    >>> gcd("x^2 - y^2", "x^3 - y^3")
    (x - y)
    """
    call = Call(options)
    arguments = [call.expression(f) for f in (several(polynomials[0]) if len(polynomials) == 1 else polynomials)]
    if not arguments:
        raise InputError("gcd takes at least one polynomial")
    return call.operation("gcd", arguments, [])


def eliminate(equations: object, unknowns: object, /, **options: Unpack[Options]) -> Result:
    """The factors of a nonzero multiple of the eliminant of n + 1 equations in n unknowns.

    An equation is an expression that is zero, an `Eq`, or a string with `=`.

    >>> eliminate(["x = t^2", "y = t^3"], ["t"]).factors
    [(x^3 - y^2, 1)]
    """
    call = Call(options)
    return call.operation("eliminate", call.equations(equations), call.variables(unknowns))


def solve(equations: object, unknowns: object, wanted: object = None, /, **options: Unpack[Options]) -> list[Result]:
    """The solution of a square linear system: a factored fraction for each unknown, or for those that are wanted.

    >>> solve(["a*x + y = 1", "x + a*y = 1"], ["x", "y"], ["x"])
    [1/(a + 1)]
    """
    call = Call(options)
    nodes, variables = call.equations(equations), call.variables(unknowns)
    return call.run(call.graph.add("solve", nodes, variables, variables if wanted is None else call.variables(wanted)))


def read(source: str | bytes | os.PathLike[str] | IO[Any], /, **options: Unpack[Options]) -> Result | list[Result]:
    """Reads what the command reads, and factors it: a polynomial, a matrix for its determinant, calls, or a list.

    `source` is a path, an open file, or the text itself.

    >>> read("f = x^2 - a^2; discriminant(f, x)")
    4*a^2
    """
    call, text = Call(options), contents(source)
    try:
        root = call.read(text, None)
    except InputError as error:
        # Only where an expression is expected does the reader take a flat list.
        try:
            root = call.read(text, "expression")
        except InputError:
            raise error from None
    return call.run(root) if call.graph.kind(root) == "list" else call.run(root)[0]


def contents(source: Any) -> str | bytes:
    if isinstance(source, os.PathLike) or (
        isinstance(source, str) and (not MARKS_OF_TEXT.search(source) or os.path.isfile(source))
    ):
        try:
            return Path(source).read_bytes()
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read the file {brief(os.fspath(source))}: {error}") from error
    text = source.read() if hasattr(source, "read") else source
    if not isinstance(text, (str, bytes)):
        raise InputError(f"{brief(source)} is no path, file or text")
    return text
