"""What the tests against other systems share."""

import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[4]
BINARY = os.environ.get("CMSHL", str(ROOT / "target/debug/cmshl"))
TOEPLITZ = (ROOT / "fixtures/matrices/toeplitz-12.matrix").read_text()

# Names that are respelled alike, that are no names at all, or that are code.
AWKWARD = [
    *["x", "x2", "x2y", "y", "x_1", "x_01", "x[1]", "x(1)", "x[01]", "x[1,2]", "x[1][2]", "x[1,-2]", "x[-1]", "x_m1"],
    *[
        "x[4294967296]",
        "Subscript[x, 1]",
        "Subscript[x, α]",
        "α",
        "u03b1",
        "µ",
        "μ",
        "ª",
        "_",
        "_a",
        "u_a",
        "__debug__",
    ],
    *["rank", "rank_", "max", "max(1)", "a-b", "a b", "a*b", "2", "2x", "1e5", "+", "", "x'", 'x"', "\\alpha", "x\\"],
    *["a\nb", "a\0b", "a\u2028b", "#", "//", "x);quit;(", "'+str(1/0)+'", "\\');1/0#"],
]


def cmshl(command, text, *options):
    done = subprocess.run([BINARY, command, "-", *options], input=text, text=True, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_json(command, text):
    return json.loads(cmshl(command, text, "--format", "json"))


def linear_form(names):
    """A sum in which each name is known by its coefficient: 2, 3, ..."""
    return " + ".join(f"{k}*Symbol({name!r})" for k, name in enumerate(names, 2))
