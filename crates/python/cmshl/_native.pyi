"""The compiled part. Only this package uses it."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, final

from ._symbols import Symbol

_Radical: TypeAlias = tuple[Fraction, int]
_Product: TypeAlias = tuple[Fraction | None, Terms | None, list[tuple[Terms, int]], list[tuple[list[int], int, int]]]
_Answers: TypeAlias = tuple[list[Symbol], list[_Product], tuple[float, int, float, int], list[str]]

__all__ = [
    "Terms",
    "Text",
    "__version__",
    "command",
    "factor",
    "factor_box",
    "name_of",
    "radicals",
    "split_names",
    "write_polynomial",
    "write_product",
]
__version__: str

@final
class Terms:
    def __new__(cls, variables: int, monomials: Iterable[Iterable[Any]], coefficients: Iterable[Any]) -> Terms: ...
    def __len__(self) -> int: ...
    def degrees(self) -> list[int]: ...
    def total_degree(self) -> int: ...
    def slice(self, start: int, stop: int) -> list[tuple[tuple[int, ...], int]]: ...
    def to_dict(self, columns: Sequence[int | None]) -> dict[tuple[int, ...], int]: ...
    def exponent_words(self) -> bytearray: ...
    def coefficient_words(self) -> bytearray | None: ...
    def value(self, point: Sequence[Fraction]) -> Fraction: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(data: bytes) -> Terms: ...

@final
class Text:
    symbols: list[Symbol]
    notes: list[str]
    kind: str
    def __new__(
        cls,
        text: bytes,
        kind: str | None,
        syntax: str,
        rationalize: bool,
        extension: Sequence[_Radical],
        variables: Sequence[str] | None,
    ) -> Text: ...

def radicals(text: str) -> list[_Radical]: ...
def split_names(text: str) -> list[str]: ...
def name_of(symbol: Symbol) -> str: ...
def write_polynomial(terms: Terms, symbols: Sequence[Symbol], syntax: str, most_terms: int | None) -> str: ...
def write_product(
    content: Fraction, powers: Sequence[tuple[Terms, int]], symbols: Sequence[Symbol], syntax: str
) -> str: ...
def factor(symbols: Sequence[Symbol], nodes: Sequence[tuple[Any, ...]], settings: dict[str, Any]) -> _Answers: ...
def factor_box(
    evaluate: Callable[[int, int, bytes], bytes],
    outputs: int,
    candidates: Sequence[Terms],
    symbols: Sequence[Symbol],
    settings: dict[str, Any],
) -> _Answers: ...
def command(arguments: Sequence[str]) -> None: ...
