"""Showing where a run stands."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ._errors import InputError

QUIET_SECONDS = 0.5


class Progress(NamedTuple):
    """Where a run stands, for the option `progress`."""

    stage: str
    """`first image`, `lifting`, `interpolating`, `expanding` or `checking`."""
    lifted: int
    """Variables lifted so far."""
    variables: int
    """Variables to lift in all, for the present factors."""
    terms: int
    """Terms in the partial factors."""
    fraction: float
    """The share of this step that is done, from 0 to 1."""
    probes: int
    """Values obtained from the box."""

    def __str__(self) -> str:
        step = (
            f" variable {min(self.lifted + 1, self.variables)} of {self.variables}" if self.stage == "lifting" else ""
        )
        return f"{self.stage}{step}: {self.fraction:.0%}, {self.terms:,} terms, {self.probes:,} probes"


class Line:
    """One line on standard error, rewritten in place, as terminals and notebooks both allow."""

    def __init__(self) -> None:
        self.started, self.width = time.monotonic(), 0

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self.started >= QUIET_SECONDS:
            text = str(progress).ljust(self.width)
            self.width = len(text)
            print("\r" + text, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)


@contextmanager
def watcher(option: object) -> Iterator[Callable[..., Any] | None]:
    """What the compiled part calls with the fields of a `Progress`."""
    if option is None or option is False:
        yield None
    elif option is True:
        line = Line()
        try:
            yield lambda *fields: line(Progress(*fields))
        finally:
            line.clear()
    elif callable(option):
        yield lambda *fields: option(Progress(*fields))
    else:
        raise InputError("`progress` is True, False, or a function of one argument")
