"""The keywords that every function takes, and checking them."""

import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypedDict

from . import _native
from ._errors import InputError, brief
from ._progress import Progress

# The least value and the greatest.
INTEGERS = {
    "max_degree": (0, 2**64 - 1),
    "seed": (0, 2**64 - 1),
    "threads": (1, 1024),
    "max_memory": (1, 2**64 - 1),
    "prime_bits": (10, 63),
}


class Options(TypedDict, total=False):
    """The keywords that every function takes. None is the default of each.

    A variable is given by its name or as the caller's own symbol.
    """

    variables: str | Iterable[Any] | None
    """All variables, in order. By default the order of the input's ring, or else natural order."""
    syntax: str | None
    """The dialect of strings, such as `maple`. By default, whatever each shows."""
    rationalize: bool | None
    """A decimal or a float of ten digits or more is the small fraction that rounds to it, if there is one."""
    extension: Any
    """Radicals to factor over, beside the input's own: `"I,sqrt(2)"` or `[sympy.I, sympy.sqrt(2)]`."""
    expand: bool | None
    """Do not factor: the only factors are the expanded numerator and denominator."""
    shape: bool | None
    """Find only the degrees and multiplicities of the factors, as `Result.skipped`."""
    max_degree: int | None
    """Only the factors of at most this total degree."""
    containing: Any
    """Only the factors that have this variable, or all of these."""
    vanishing_at: Mapping[Any, Any] | None
    """Only the factors that are zero where these variables have these rational values."""
    seed: int | None
    """Fixes the whole run. The answer does not depend on it."""
    threads: int | None
    """By default, one for each core."""
    error_bound: float | None
    """The greatest chance that the answer is wrong; 2^-64 by default."""
    certify: bool | None
    """Multiply the factors back, for an error bound of zero. Needs an expanded polynomial."""
    method: Literal["auto", "paper", "mtshl", "wang"] | None
    """The algorithm that lifts the factors."""
    prime_bits: int | None
    """The size of the working primes, from 10 to 63."""
    max_memory: int | None
    """In bytes. On Linux the default is most of what the machine has left."""
    progress: bool | Callable[[Progress], object] | None
    """True for a line on standard error, or a function, which is called up to five times a second."""


def checked(options: Options) -> dict[str, Any]:
    """The options that are set, with numbers and radicals in the form that the compiled part takes."""
    for name in options.keys() - Options.__annotations__.keys():
        raise InputError(f"`{name}` is no option; those are {', '.join(Options.__annotations__)}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for name in given.keys() & INTEGERS.keys():
        given[name] = integer(name, given[name], *INTEGERS[name])
    for name in given.keys() & {"rationalize", "expand", "shape", "certify"}:
        given[name] = bool(given[name])
    for name in given.keys() & {"syntax", "method"}:
        given[name] = str(given[name]).lower()
    if not isinstance(given.get("error_bound", 0.5), numbers.Real):
        raise InputError("`error_bound` is a number between 1e-300 and 1")
    if not isinstance(given.get("vanishing_at", {}), Mapping):
        raise InputError("`vanishing_at` is a dictionary from variables to rational numbers")
    if not isinstance(given.get("variables", ""), str):
        given["variables"] = several(given["variables"])
    given["extension"] = [radical for part in several(given.get("extension", ())) for radical in radicals(part)]
    return given


def integer(name: str, value: Any, least: int, greatest: int) -> int:
    if not hasattr(value, "__index__") or not least <= operator.index(value) <= greatest:
        raise InputError(f"`{name}` is an integer from {least} to {greatest}, not {brief(value)}")
    return operator.index(value)


def rational(value: Any) -> Fraction | None:
    """The value, if it is an integer or a fraction of any system."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Integral) or type(value).__name__ in ("bool", "bool_"):
        return Fraction(int(value))
    if isinstance(value, numbers.Rational) or type(value).__name__ in ("fmpz", "fmpq"):
        parts = [part() if callable(part) else part for part in (value.numerator, value.denominator)]
        return Fraction(*map(int, parts))
    if getattr(value, "is_Rational", False) is True:
        return Fraction(int(value.p), int(value.q))
    return None


def radicals(part: object) -> list[tuple[Fraction, int]]:
    return _native.radicals("I" if isinstance(part, complex) and part == 1j else str(part))


def several(value: Any) -> list[Any]:
    """The members of a collection, or else the value alone. A polynomial may be iterable, but is no collection."""
    is_array = type(value).__name__ == "ndarray" and value.ndim > 0
    is_collection = isinstance(value, (list, tuple, set, frozenset, range)) or hasattr(value, "__next__")
    return list(value) if is_array or is_collection or type(value).__name__ in ("Tuple", "dict_keys") else [value]
