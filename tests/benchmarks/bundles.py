"""`solve` over partitions: real divisions of goods, a shared taste, and other notions of fairness.

Run `python -m tests.benchmarks.bundles [PART...]` on an idle machine. It prints rows of a Markdown
table. A target's time is given as `--time-limit`, less a twentieth for the process itself.
"""

import sys
from statistics import median

from tests.benchmarks.bench import DECIDED, main
from tests.benchmarks.families import goods
from tests.support.shared import SHARED

SEEDS = range(9401, 9407)
SIZES = (3, 15), (4, 16), (4, 24), (5, 18), (5, 25)
LEAST_DECIDED, MOST_MEGABYTES = 25, 1_000


def solved(bench, share, path, *options):
    limit = f"{0.95 * share * bench.p:.1f}"
    return bench.solve(path, "--ranks", "no", *options, "--time-limit", limit)


def report(bench, name, runs, share, needed):
    """One row, which is met if `needed` of the runs are decided within their time and memory."""
    decided = [run.seconds for run in runs if run.within(share * bench.p, DECIDED)]
    most = max(run.megabytes for run in runs)
    bench.row(
        len(decided) >= needed and most <= MOST_MEGABYTES,
        name,
        f"{len(decided)} of {len(runs)}",
        f"{median(decided or [0]):.1f} s | {max(decided, default=0):.1f} s | {most:.0f} MB",
        f"{needed} within P/{round(1 / share)}" if needed else "",
    )


def real(bench):
    if not (paths := sorted(SHARED.glob("data/goods/*.csv"))):
        return print("Real divisions skipped: ../shared/data is absent")
    runs = [solved(bench, 1 / 30, path) for path in paths]
    return report(bench, "Spliddit's divisions", runs, 1 / 30, len(paths))


def notions(bench):
    paths = [bench.write(f"goods4x9_{seed}", goods(4, 9, seed)) for seed in SEEDS]
    paths += SHARED.glob("data/goods/4_9_*.csv")
    options = "--fairness", "ex-ante", "--ex-post", "ef1"
    runs = [solved(bench, 1 / 3, path, *options) for path in paths]
    report(bench, "4 × 9, ex-ante envy-free and ex-post EF1", runs, 1 / 3, len(paths))
    runs = [solved(bench, 1 / 3, path, "--fairness", "iefx") for path in paths]
    report(bench, "4 × 9, iEFX", runs, 1 / 3, 0)


def shared_taste(bench):
    everything = []
    for n, m in SIZES:
        paths = [bench.write(f"goods{n}x{m}_{seed}", goods(n, m, seed)) for seed in SEEDS]
        everything += (runs := [solved(bench, 1 / 3, path) for path in paths])
        report(bench, f"goods, {n} × {m}", runs, 1 / 3, 0)
    report(bench, "goods, all five sizes", everything, 1 / 3, LEAST_DECIDED)


if __name__ == "__main__":
    sys.exit(main(__doc__, (real, notions, shared_taste)))
