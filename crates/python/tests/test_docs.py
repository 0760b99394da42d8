"""The examples of the manual and of the docstrings."""

import doctest
import importlib
from pathlib import Path

import pytest

import cmshl


def test_the_manual() -> None:
    failed, tried = doctest.testfile(str(Path(__file__).parents[3] / "docs/python.md"), module_relative=False)
    assert tried > 10 and failed == 0


@pytest.mark.parametrize("module", ["cmshl", "cmshl._functions", "cmshl._box"])
def test_docstrings(module: str) -> None:
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert tried > 0 and failed == 0


def test_everything_public_is_documented_and_typed() -> None:
    assert all(getattr(cmshl, name).__doc__ for name in cmshl.__all__)
    assert {"py.typed", "_native.pyi"} <= {file.name for file in Path(cmshl.__file__).parent.iterdir()}
