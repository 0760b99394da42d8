"""Three rational functions, or the first of them, from a program that notes its answers and can kill its run.

It appends each point that it has answered to the file `answered`. If there is a file `limit`, it kills its parent
when asked for one answer more than that says. The file `shift` changes the first function.
"""

import os
import signal
import sys
import time
from pathlib import Path


def number(name: str, default: int) -> int:
    return int(Path(name).read_text()) if Path(name).exists() else default


def kill_run() -> None:
    # The run has to read what is in the pipe first.
    time.sleep(0.3)
    os.kill(os.getppid(), signal.SIGKILL)
    sys.exit()


def main() -> None:
    outputs, left, shift = int(sys.argv[1]), number("limit", -1), number("shift", 0)
    power = int(sys.argv[2]) if sys.argv[2:] else -1
    with Path("answered").open("a") as log:
        for header in sys.stdin:
            prime, count = map(int, header.split())
            for _ in range(count):
                point = sys.stdin.readline()
                if left == 0:
                    kill_run()
                x, y, z = map(int, point.split())
                first = ((x + y + z) ** 5 + x * y + 2 + shift) * pow((x - y) ** 2 * (x * z + y + 1), power, prime)
                print(*[first % prime, 0, 7 * z * pow(x - y, -1, prime) % prime][:outputs], flush=True)
                print(prime, point.strip(), file=log, flush=True)
                left -= 1


main()
