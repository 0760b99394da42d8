"""The order of the system calls by which a result outlasts a power cut, as strace sees them."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from product import BINARY, TOEPLITZ

EVENTS = {
    "sync the result": r"f(data)?sync\(\d+<.*/results/.+>",
    "rename": r'rename.*"results/out"',
    "sync its folder": r"fsync\(\d+<.*/results>",
    "remove the checkpoint": r'unlink.*"saved/checkpoint"',
    "save": r'rename.*"saved/checkpoint"',
    "sync the checkpoint's folder": r"fsync\(\d+<.*/saved>",
}


def events(redirection):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "results").mkdir()
        trace = "strace -f -y -o trace -e trace=/sync,/rename,/unlink"
        command = ["sh", "-c", f'{trace} "$0" det - --checkpoint saved {redirection}', BINARY]
        subprocess.run(command, input=TOEPLITZ, text=True, cwd=folder, check=True)
        lines = Path(folder, "trace").read_text().splitlines()
    return [event for line in lines for event, pattern in EVENTS.items() if re.search(pattern, line)]


class TheCheckpointGoesLast(unittest.TestCase):
    def test_with_an_output_file(self):
        seen = events("-o results/out")
        self.assertEqual(seen[:2], ["save", "sync the checkpoint's folder"])
        self.assertEqual(seen[-4:], ["sync the result", "rename", "sync its folder", "remove the checkpoint"])

    def test_with_a_redirection(self):
        self.assertEqual(events("> results/out")[-2:], ["sync the result", "remove the checkpoint"])
