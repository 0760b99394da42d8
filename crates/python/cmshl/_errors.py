"""The exceptions and the warning."""

import reprlib
import sys
import warnings


class Error(Exception):
    """The base of all that cmshl raises."""


class InputError(Error, ValueError):
    """An input or an option is malformed, or is no rational function."""


class BoxError(InputError):
    """The values of a callable fit no rational function within the limits."""


class LimitError(Error, ValueError):
    """The input is beyond a limit of the implementation, or every attempt failed."""


class MemoryLimitError(Error, MemoryError):
    """The run would need more memory than `max_memory`, or than the machine has left."""


class InternalError(Error, RuntimeError):
    """A bug in cmshl, or a process in which it cannot run."""


class InputWarning(UserWarning):
    """An input was read, or an answer holds, in a way that the caller may not expect."""


def warn(notes: list[str]) -> None:
    """Gives each note as a warning, at the line that called this package."""
    for note in notes:
        frame, depth = sys._getframe(), 1
        while frame.f_back and str(frame.f_globals.get("__package__")).partition(".")[0] == __package__:
            frame, depth = frame.f_back, depth + 1
        warnings.warn(note, InputWarning, stacklevel=depth)


def brief(value: object) -> str:
    """A value, short enough for a message."""
    return f"`{reprlib.repr(value)}`"


def unreadable(value: object) -> InputError:
    return InputError(f"{brief(value)}, of type {type(value).__name__}, is no rational function that cmshl can read")


def wrong_characteristic(ring: object) -> InputError:
    return InputError(f"`{ring}` has nonzero characteristic, and cmshl factors only in characteristic zero")
