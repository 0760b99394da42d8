"""A box that stands still until a test lets it go on.

It writes its process id to the file `waiting` at its first request, or at the first after the file that is named as
its argument exists. It goes on when there is a file `go`, and slowly while there is a file `slow`.
"""

import os
import sys
import time
from pathlib import Path


def wait_at_gate() -> None:
    Path("pid").write_text(str(os.getpid()))
    Path("pid").rename("waiting")
    # It does not outlive a failed test for long, nor end soon enough to make one pass.
    for _ in range(12_000):
        if Path("go").exists():
            return
        time.sleep(0.01)
    sys.exit("nobody opened the gate")


def main() -> None:
    for header in sys.stdin:
        if not Path("go").exists() and all(Path(name).exists() for name in sys.argv[1:]):
            wait_at_gate()
        if Path("slow").exists():
            time.sleep(0.02)
        prime, count = map(int, header.split())
        for _ in range(count):
            a, b, c, d, e, f = map(int, sys.stdin.readline().split())
            print(((a + b + c + d + e + f) ** 3 + 1 + a) * (a * b * c - d * e * f + 2) % prime)
        sys.stdout.flush()


main()
