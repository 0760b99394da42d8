"""Running the binary and a peer on one case, each with a time limit."""

import json
import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar

T = TypeVar("T")
Json = dict[str, Any]

sys.set_int_max_str_digits(0)


@dataclass
class Timed(Generic[T]):
    """A result and the time that it took. Without a result, the time is the limit or that to the failure."""

    result: T | None
    seconds: float
    message: str = ""


def ours(binary: str, command: str, text: str, limit: float, flags: Sequence[str] = ()) -> Timed[Json]:
    """The whole process, with the input on standard input."""
    arguments = [binary, command, "-", "--format", "json", *flags]
    started = time.perf_counter()
    try:
        done = subprocess.run(arguments, input=text, capture_output=True, text=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return Timed(None, limit, "no answer in time")
    seconds = time.perf_counter() - started
    if done.returncode != 0:
        return Timed(None, seconds, f"status {done.returncode}: {done.stderr.strip()}")
    return Timed(json.loads(done.stdout), seconds)


def _answer(work: Callable[[], T], pipe: Connection) -> None:
    started = time.perf_counter()
    result = work()
    pipe.send(Timed(result, time.perf_counter() - started))


def theirs(work: Callable[[], T], limit: float) -> Timed[T]:
    """A peer's work, in a process of its own: FLINT cannot be interrupted, and can spoil its own memory."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_answer, args=(work, sender))
    process.start()
    sender.close()
    try:
        answer: Timed[T] = receiver.recv() if receiver.poll(limit) else Timed(None, limit, "no answer in time")
    except EOFError:
        answer = Timed(None, limit, "the peer failed")
    process.kill()
    process.join()
    return answer
