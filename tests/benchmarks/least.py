"""`solve --epsilon least` on wish lists, workshops and tables without an iEF lottery.

Run `python -m tests.benchmarks.least [PART...]` on an idle machine. It prints rows of a Markdown
table. A target's time is given as `--time-limit`, less a tenth for starting and ending the process.
"""

import sys
from fractions import Fraction

from tests.benchmarks.bench import main
from tests.benchmarks.families import students, table, workshops
from tests.benchmarks.process import timed

SEEDS = range(9401, 9406)
MOST_MEGABYTES = 1_000
LEAST = "--epsilon", "least"


def people(bench, family, n, seed):
    """The file of a family's instance, its seats, and the options that it is solved with."""
    path = bench.write(f"{family.__name__}{n}_{seed}", family(n, seed))
    if family is students:
        return path, 1, ["--ranks", "no", "--wanted-only"]
    return path, n // 5, ["--ranks", "no", "--capacity", n // 5]


def within(bench, share, path, *options):
    return bench.solve(path, *options, "--time-limit", f"{0.9 * share * bench.p:.1f}")


def bounds(run):
    return Fraction(run.result["lower"]), Fraction(run.result["upper"])


def report(bench, name, runs, share, target, met):
    """One row for the runs on all seeds, which must also keep to their time and memory."""
    slowest, most = max(run.seconds for run in runs), max(run.megabytes for run in runs)
    spans = [
        str(upper) if lower == upper else f"{float(lower):.4g}–{float(upper):.4g}"
        for lower, upper in map(bounds, runs)
    ]
    outcomes = sorted(len(run.result["lottery"]) for run in runs)
    bench.row(
        met and slowest <= share * bench.p and most <= MOST_MEGABYTES,
        name,
        ", ".join(spans),
        f"{outcomes[0]} to {outcomes[-1]}",
        f"{slowest / bench.p:.2f} P | {most:.0f} MB",
        f"{target}, in {share:g} P",
    )


def at_once(bench):
    """The peer is an integer program, whose time does not count reading or building it."""
    for family in (students, workshops):
        for n in (100, 1000):
            runs, singles = [], []
            for seed in SEEDS:
                path, seats, options = people(bench, family, n, seed)
                runs.append(within(bench, 0.1, path, *options, *LEAST))
                peer = timed(
                    sys.executable, "-m", "tests.benchmarks.single", path, seats, bench.p / 10
                )
                singles.append(peer.output.strip())
            met = all(
                one == "none" or bounds(run)[1] <= int(one) for run, one in zip(runs, singles)
            )
            target = f"one assignment's ε: {', '.join(singles)}"
            report(bench, f"{n:,} in {family.__name__}", runs, 0.1, target, met)


def wish_lists(bench):
    memory = {}
    for n, share in ((100, 1), (300, 2), (1000, 2)):
        cases = [people(bench, students, n, seed) for seed in SEEDS]
        runs = [within(bench, share, path, *options, *LEAST) for path, _, options in cases]
        uppers = [bounds(run)[1] for run in runs]
        memory[n] = [run.megabytes for run in runs]
        met, target = max(uppers) <= Fraction(1, 2), "ε ≤ 1/2"
        if n == 100:
            met, target = met and 2 * uppers.count(0) > len(runs), "ε ≤ 1/2, and mostly 0"
        if n == 1000:
            met, target = max(memory[1000]) <= 20 * min(memory[100]), "20 times the memory of 100"
        report(bench, f"{n:,} in students", runs, share, target, met)


def six_workshops(bench):
    cases = [people(bench, workshops, 60, seed) for seed in SEEDS]
    runs = [within(bench, 1, path, *options, *LEAST, "--gap", "0.1") for path, _, options in cases]
    met = all(upper - lower <= Fraction(1, 10) for lower, upper in map(bounds, runs))
    report(bench, "60 in workshops", runs, 1, "within 0.1", met)


def twelve(bench):
    for family in ("wishes", "points", "twins"):
        tables = [table(family, 12, seed) for seed in SEEDS]
        paths = (bench.write(family, values) for values in tables)
        runs = [within(bench, 0.2, path, "--ranks", "no", *LEAST) for path in paths]
        gaps = [Fraction(max(map(max, values)), 1000) for values in tables]
        met = all(upper - lower <= gap for (lower, upper), gap in zip(map(bounds, runs), gaps))
        report(bench, f"12 in {family}", runs, 0.2, "the default gap", met)


def long_run(bench):
    """The exact search goes on after the tickets, and must keep within the memory."""
    path, _, options = people(bench, students, 100, SEEDS[0])
    run = bench.solve(path, *options, "--gap", 1, "--time-limit", 240)
    met = run.result["status"] in ("bounded", "optimal") and run.megabytes <= MOST_MEGABYTES
    cells = run.status, str(len(run.result["lottery"] or ())), f"{run.seconds / bench.p:.2f} P"
    bench.row(met, "100 in students, `--gap 1`", *cells, f"{run.megabytes:.0f} MB", "a lottery")


if __name__ == "__main__":
    sys.exit(main(__doc__, (at_once, wish_lists, six_workshops, twelve, long_run)))
