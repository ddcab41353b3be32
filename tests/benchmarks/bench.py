"""Runs of `solve` and of its peers, as whole processes and as rows of a Markdown table."""

import argparse
import compileall
import csv
import sys
import tempfile
from fractions import Fraction
from functools import cached_property
from math import inf
from pathlib import Path
from typing import NamedTuple

import exactief
from tests.benchmarks.process import measure, timed
from tests.support.shared import DATA

MOST_MEGABYTES = 2_000
DECIDED = ("optimal", "infeasible")
CHECK = """
import sys, time
from exactief import checker
start = time.perf_counter()
checker.check_certificate(checker.load(open(sys.argv[1], "rb").read()))
print(time.perf_counter() - start)
"""


class Solved(NamedTuple):
    """`seconds` include a check, and `check` is the checker alone on the stored certificate."""

    result: dict
    seconds: float
    check: float
    megabytes: float

    @property
    def status(self):
        result = self.result
        if result["status"] != "bounded":
            return result["status"]
        return f"gap {float(Fraction(result['upper']) - Fraction(result['lower'])):.2g}"

    def within(self, seconds, statuses=DECIDED):
        quick = self.seconds <= seconds and 2 * self.check <= self.seconds
        return quick and self.result["status"] in statuses and self.megabytes <= MOST_MEGABYTES


class Bench:
    def __init__(self, folder):
        self.folder, self.met = folder, []

    def write(self, name, table):
        with (path := self.folder / f"{name}.csv").open("w", newline="") as file:
            header = ["agent", *(f"i{j}" for j in range(len(table[0])))]
            csv.writer(file).writerows([header, *([f"a{i}", *row] for i, row in enumerate(table))])
        return path

    def peer(self, path, patience=0, welfare="utilitarian"):
        """QSopt_ex's answer and time. The answer is None if it was stopped after `patience`."""
        limited = ["env", f"TMPDIR={self.folder}", "timeout", patience, sys.executable]
        run = timed(*limited, "-m", "tests.benchmarks.peers", path, welfare, codes=(0, 124))
        return run.output.strip() or None, run.seconds

    @cached_property
    def p(self):
        seconds = self.peer(DATA / "cases/uniform12_1.csv")[1]
        print(f"P = {seconds:.1f} s", file=sys.stderr, flush=True)
        return seconds

    def solve(self, path, *options):
        (proof := self.folder / "proof.json").unlink(missing_ok=True)
        result, seconds, megabytes = measure("solve", path, *options, "-o", proof, codes=(0, 3))
        return Solved(
            result, seconds, float(timed(sys.executable, "-c", CHECK, proof).output), megabytes
        )

    def row(self, met, *cells):
        self.met.append(met)
        print("|", " | ".join([*cells, "yes" if met else "**no**"]), "|", flush=True)

    def run(self, path, options, most, unit, name, statuses=DECIDED, answer=None):
        """Met if it ends within `most` × `unit` seconds and checks no slower than it was found."""
        run = self.solve(path, *options)
        right = answer in (None, run.result["status"], run.result["value"])
        self.row(
            right and run.within(most * unit, statuses),
            " ".join(map(str, [path.stem, *options[:2]])),
            run.status,
            f"{run.seconds:.1f} s | {run.check:.1f} s | {run.megabytes:.0f} MB",
            f"{most:.2g} {name}" if most < inf else "",
            f"{run.seconds / unit:.2g} {name}",
        )
        return run


def main(description, parts):
    parts = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    names = parser.parse_args().parts or parts
    if unknown := sorted(set(names) - set(parts)):
        parser.error(f"there is no part {unknown[0]}")
    compileall.compile_dir(Path(exactief.__file__).parent, quiet=1)  # as an installation does
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for name in names:
            parts[name](bench)
    return 0 if all(bench.met) else 1
