"""Lists the structured inputs on which the binary is slow or wrong: cliffs.py BINARY [FAMILY...]."""

import json
import sys
from dataclasses import dataclass

import harness
from families import FAMILIES, Case

NOTICEABLE = 0.2  # seconds
SLOWER = 3  # times FLINT's time
STEEPER = 10  # times the growth of the job: that of the input and the answer, or of FLINT's time
OUR_LIMIT, PEER_LIMIT = 10.0, 3.0
FLOOR = 0.01  # seconds, below which a time says nothing about growth


@dataclass
class Row:
    ours: float
    flint: float
    size: int
    fault: str


def measure(binary: str, case: Case) -> Row:
    ours = harness.ours(binary, case.command, case.text, OUR_LIMIT)
    flint = harness.theirs(case.peer, max(PEER_LIMIT if ours.seconds > NOTICEABLE else 1.0, ours.seconds / SLOWER))
    fault = ours.message if ours.seconds < OUR_LIMIT else ""
    if ours.result is not None and flint.result is not None:
        found = sorted((f["terms"], f["multiplicity"]) for f in ours.result["factors"])
        fault = "" if found == sorted(flint.result) else f"found {found[:9]}, expected {flint.result[:9]}"
    size = len(case.text) + len(json.dumps(ours.result))
    return Row(ours.seconds, flint.seconds if flint.result is not None else float("inf"), size, fault)


def cliff(row: Row, smaller: Row | None) -> str:
    if row.ours <= NOTICEABLE:
        return ""
    if row.ours > SLOWER * row.flint:
        return f"{row.ours / row.flint:.0f} times FLINT's time"
    if smaller is None:
        return ""
    growth = row.ours / max(smaller.ours, FLOOR)
    needed = max(row.size / smaller.size, row.flint / max(smaller.flint, FLOOR) if row.flint < PEER_LIMIT else 0)
    return f"{growth:.0f} times the time for {needed:.0f} times the job" if growth > STEEPER * needed else ""


def main() -> int:
    binary, *wanted = sys.argv[1:]
    cliffs, faults = [], []
    for name, (make, sizes) in FAMILIES.items():
        smaller = None
        for size in sizes if not wanted or name in wanted else ():
            row = measure(binary, make(size))
            line = f"{name}-{size}: {row.ours:.3f} s, FLINT {row.flint:.3f} s"
            print(line, flush=True)
            if row.fault:
                faults.append(f"{line}: {row.fault}")
            elif why := cliff(row, smaller):
                cliffs.append(f"{line}: {why}")
            if row.ours >= OUR_LIMIT:
                break
            smaller = row
    print(f"\n{len(cliffs)} cliffs", *cliffs, f"{len(faults)} wrong or refused", *faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
