"""`decompose` on a dense pair matrix and `pairs` on QAPLIB, each as a whole process.

Run with `python -m tests.benchmarks.section5`.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from tests.support.shared import SHARED, shared_rows

AGENTS = 12
OUTCOMES = 3_000  # enough to leave no zero in the pair matrix
MOST_SECONDS, MOST_MEGABYTES = 60, 1_000

# A child's peak memory starts at its parent's, so a bare interpreter stands between.
LAUNCHER = """
import resource, subprocess, sys
code = subprocess.call(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(code)
"""


def measure(*arguments):
    """The command's result, its seconds and its peak megabytes, the check included."""
    command = [sys.executable, "-m", "exactief", *map(str, arguments), "--json", "--quiet"]
    start = time.perf_counter()
    run = subprocess.run([sys.executable, "-S", "-c", LAUNCHER, *command], capture_output=True)
    seconds = time.perf_counter() - start
    if run.returncode:
        raise SystemExit(f"{' '.join(command)} failed: {run.stderr.decode()}")
    return json.loads(run.stdout), seconds, int(run.stderr.split()[-1]) / 1024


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


def report(name, answer, seconds, megabytes, met):
    print(
        f"{name:<28} {answer:<32} {seconds:6.1f} s {megabytes:6.0f} MB{'' if met else '  MISSED'}"
    )
    return met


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
