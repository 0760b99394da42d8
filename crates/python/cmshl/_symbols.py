"""What the variables of a polynomial stand for, and the caller's own objects for them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from . import _native
from ._errors import InputError

# One of these, with tuples for the lists:
#   ("name", name)
#   ("radical", radicand, index)
#   ("function", name, arguments, arguments that it is differentiated by)
#   ("elementary", name, coefficient of the angle, [(symbol, exponent), ...])
Symbol = tuple[Any, ...]


class Ring(NamedTuple):
    """The polynomial ring of an input. `parent` is whatever its system needs to make it again."""

    system: str
    names: tuple[str, ...]
    parent: Any


@dataclass
class Origin:
    """What the inputs of a call brought with them, for the answer to go back in."""

    objects: dict[tuple[str, Symbol], Any] = field(default_factory=dict)
    """The object of each system for each symbol."""
    rings: list[Ring] = field(default_factory=list)


@dataclass(frozen=True)
class Space:
    """The variables that the polynomials of an answer share."""

    symbols: tuple[Symbol, ...]
    origin: Origin

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(map(_native.name_of, self.symbols))

    @property
    def is_from_sympy(self) -> bool:
        return any(system == "sympy" for system, _ in self.origin.objects)

    def ring_of(self, system: str) -> Ring | None:
        """The ring of an input that has all these variables, which must be independent of each other."""
        for symbol, name in zip(self.symbols, self.names, strict=True):
            if symbol[0] not in ("name", "function"):
                raise InputError(f"a polynomial ring of {system} has no `{name}`: use to_sympy() or terms()")
        rings = (ring for ring in self.origin.rings if ring.system == system and set(ring.names) >= set(self.names))
        return next(rings, None)

    def columns(self, names: tuple[str, ...]) -> list[int | None]:
        """The place here of each name."""
        places = {name: place for place, name in enumerate(self.names)}
        return [places.get(name) for name in names]
