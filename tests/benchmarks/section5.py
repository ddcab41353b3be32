"""`decompose` on a dense pair matrix and `pairs` on QAPLIB, each as a whole process.

Run with `python -m tests.benchmarks.section5`.
"""

import json
import random
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from tests.benchmarks.process import measure, report
from tests.support.shared import SHARED, shared_rows

AGENTS = 12
OUTCOMES = 3_000  # enough to leave no zero in the pair matrix
MOST_SECONDS, MOST_MEGABYTES = 60, 1_000


def dense_pair_matrix():
    rng = random.Random(0)
    rising = [(i, k) for i in range(AGENTS) for k in range(i + 1, AGENTS)]
    pairs = rising + [(k, i) for i, k in reversed(rising)]
    number = {pair: u for u, pair in enumerate(pairs)}
    counts = [[0] * len(pairs) for _ in pairs]
    for _ in range(OUTCOMES):
        matching, weight = rng.sample(range(AGENTS), AGENTS), rng.randint(1, 10**30)
        for row, (i, k) in zip(counts, pairs):
            row[number[matching[i], matching[k]]] += weight
    if not all(map(all, counts)):
        raise SystemExit("the pair matrix is not dense")
    total = sum(counts[0])
    return [[str(Fraction(count, total)) for count in row] for row in counts]


def main():
    met = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.json")
        path.write_text(json.dumps(dense_pair_matrix()))
        for name, options in (("Cruse", ["--centrosymmetric"]), ("Birkhoff", [])):
            result, seconds, megabytes = measure("decompose", path, *options)
            within = seconds <= MOST_SECONDS and megabytes <= MOST_MEGABYTES
            terms = f"{len(result['terms']):,} terms"
            met.append(report(f"132 x 132, {name}", terms, seconds, megabytes, within))
    for row in shared_rows("data/qaplib/optima.csv"):
        if row is None:
            print("QAPLIB skipped: ../shared/data/qaplib is absent")
            break
        result, seconds, megabytes = measure("pairs", SHARED / f"data/qaplib/{row['name']}.dat")
        answer = f"{result['value']}, relaxation {result['relaxation']}"
        right = (result["status"], result["value"]) == ("optimal", row["optimum"])
        met.append(report(row["name"], answer, seconds, megabytes, right))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
