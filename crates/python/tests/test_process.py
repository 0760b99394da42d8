"""Being a guest in the interpreter: threads, signals, memory, forks, and the command.

The time limits here only turn a hang into a failure.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest

import cmshl
from cmshl import _native, _progress

HANG = 120
FORK = multiprocessing.get_context("fork")
# Long enough to be sorted on several threads, by the general reader.
LONG_TEXT = "(x - y)*(" + " + ".join(f"x^{i % 50}*y^{i // 50 % 50}*z^{i // 2500}" for i in range(50**3)) + ")"


def toeplitz(size: int) -> list[list[str]]:
    return [[f"x{abs(i - j)}" for j in range(size)] for i in range(size)]


# It would take hours.
ENDLESS = toeplitz(22)


def test_other_threads_run_and_ctrl_c_stops_the_work() -> None:
    started = threading.Event()

    def interrupt() -> None:
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        cmshl.det(ENDLESS, progress=lambda _: started.set())
    assert len(cmshl.det(toeplitz(4)).factors) == 2


def test_progress() -> None:
    def stop_when_lifting(progress: cmshl.Progress) -> None:
        if progress.stage == "lifting" and progress.probes > 0:
            raise LookupError(progress)

    with pytest.raises(LookupError) as caught:
        cmshl.det(ENDLESS, progress=stop_when_lifting)
    assert str(caught.value).startswith("lifting variable")


def test_the_line_of_progress(capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    cmshl.factor_box(lambda p, point: point[0] ** 2 - point[1] ** 2, "x, y", progress=True)
    _, first, *_, last, end = capsys.readouterr().err.split("\r")
    assert "probes" in first and last.isspace() and not end


def test_calls_from_several_threads() -> None:
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(cmshl.det, [toeplitz(7)] * 12, timeout=HANG))
    assert results == [cmshl.det(toeplitz(7))] * 12


def test_the_memory_limit() -> None:
    with pytest.raises(MemoryError, match="memory"):
        cmshl.det(ENDLESS, max_memory=1 << 22)
    with pytest.raises(cmshl.MemoryLimitError):
        cmshl.det([[f"x{i}_{j}" for j in range(12)] for i in range(12)], max_memory=1 << 30)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the size of a process")
def test_growth_that_no_estimate_foresaw() -> None:
    hoard = []

    def greedy(p: int, point: tuple[int, ...]) -> int:
        hoard.append(b"x" * (1 << 22))
        time.sleep(0.01)
        return pow(sum(point), 100, p)

    with pytest.raises(cmshl.MemoryLimitError, match="outgrown"):
        cmshl.factor_box(greedy, "x, y, z", max_memory=1 << 24)


def test_a_panic_is_an_exception() -> None:
    with pytest.raises(cmshl.InternalError, match="a bug"):
        _native.write_polynomial(_native.Terms(1, [(1,)], [1]), [], "text", None)
    assert str(cmshl.factor("x")) == "x"


def in_child(_: object) -> tuple[Any, ...]:
    return cmshl.det(toeplitz(8)), cmshl.factor(LONG_TEXT, expand=True).factors[0][0].degrees


def test_after_fork() -> None:
    expected = in_child(None)
    with FORK.Pool(2) as pool:
        assert pool.map_async(in_child, range(2)).get(HANG) == [expected] * 2


def test_a_fork_during_a_call_is_refused() -> None:
    def fork(p: int, point: tuple[int, ...]) -> None:
        with FORK.Pool(1) as pool:
            pool.apply_async(cmshl.factor, ["x"]).get(HANG)

    with pytest.raises(cmshl.InternalError, match="forked"):
        cmshl.factor_box(fork, "x")


def test_no_other_package_is_imported() -> None:
    script = "import cmshl, sys; repr(cmshl.det([['x', 1], [1, 0.5]])); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=HANG, check=True)
    assert not {"numpy", "sympy", "symengine", "flint", "sage", "typing_extensions"} & set(done.stdout.split())


def test_the_command() -> None:
    def run(text: str) -> subprocess.CompletedProcess[str]:
        command = [str(Path(sysconfig.get_path("scripts")) / "cmshl"), "det", "-"]
        return subprocess.run(command, input=text, capture_output=True, text=True, timeout=HANG, check=False)

    good, bad = run("[[x, y], [y, x]]"), run("[[x")
    assert (good.returncode, good.stdout, bad.returncode) == (0, "(x + y)*(x - y)\n", 2)
