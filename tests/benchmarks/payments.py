"""`subsidy` and `rent` on the households and on random instances, each as a whole process.

Run with `python -m tests.benchmarks.payments`.
"""

import json
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from tests.benchmarks.bench import DECIDED, MOST_MEGABYTES, Bench
from tests.benchmarks.process import measure, report
from tests.support.payments import ask, random_values
from tests.support.shared import SHARED, shared_rows

HOUSE_SECONDS, EIGHT_SECONDS, FOUR_SECONDS = 10, 120, 60
SEEDS = range(3)


def run(name, most_seconds, statuses, *arguments):
    """`measure` insists on exit code 0, so a `bounded` result is within its gap."""
    result, seconds, megabytes = measure(*arguments)
    value = float(Fraction(result["value"])) if result["value"] else None
    met = result["status"] in statuses and seconds <= most_seconds and megabytes <= MOST_MEGABYTES
    return report(name, f"{result['status']} {value}", seconds, megabytes, met)


def with_c(name, path, rent, p):
    for label, command in (
        ("subsidy", ["subsidy"]),
        ("rent", ["rent", "--rent", rent]),
        ("balanced", ["rent", "--rent", rent, "--balanced"]),
    ):
        yield run(f"{name} {label}", HOUSE_SECONDS, ("optimal", "unattained"), *command, path)
    command = ["rent", path, "--rent", rent, "--affordable"]
    yield run(f"{name} affordable", p / 10, DECIDED, *command)


def with_a_and_b(name, path, rent):
    for amount, command in ((None, ["subsidy"]), (rent, ["rent", "--rent", rent])):
        gap = abs(Fraction(ask(path, amount, time_limit=0)["envy_free"])) / 1000
        for kind in "AB":
            arguments = [*command, path, "--payments", kind, "--gap", gap]
            label = f"{name} {command[0]} {kind}"
            yield run(label, FOUR_SECONDS, ("optimal", "bounded"), *arguments)


def main():
    with tempfile.TemporaryDirectory() as folder:
        met, p = [], Bench(Path(folder)).p
    for row in shared_rows("data/rent/rents.csv"):
        if row is None:
            print("Households skipped: ../shared/data/rent is absent")
            break
        path = SHARED / f"data/rent/{row['house']}.csv"
        met += with_c(row["house"], path, row["rent"], p)
        if row["house"] in ("house2", "house3"):
            met += with_a_and_b(row["house"], path, row["rent"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "values.json")
        for seed in SEEDS:
            path.write_text(json.dumps(random_values(4, seed)))
            met += with_a_and_b(f"n = 4, seed {seed}", path, 200)
        for seed in SEEDS:
            path.write_text(json.dumps(random_values(8, seed)))
            command = ["rent", path, "--rent", 400, "--balanced"]
            met.append(run(f"n = 8, seed {seed} balanced", EIGHT_SECONDS, ("optimal",), *command))
            command[-1] = "--affordable"
            met.append(run(f"n = 8, seed {seed} affordable", p, DECIDED, *command))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
