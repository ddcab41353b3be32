"""The reference files, which are kept beside the checkout and not in it."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def missing(reason):
    """CI must have everything; elsewhere the test is skipped."""
    if os.environ.get("EXACTIEF_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(name):
    if not (SHARED / name).exists():
        missing(f"../shared/{name} is absent")
    return SHARED / name


def shared_rows(name):
    """A CSV file's rows for `parametrize`; if it is absent, one None, for `shared` to skip on."""
    if not (SHARED / name).exists():
        return [None]
    with (SHARED / name).open(newline="") as file:
        return list(csv.DictReader(file))
