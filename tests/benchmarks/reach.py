"""`solve` by family and on named instances, beside enumeration with QSopt_ex.

Run `python -m tests.benchmarks.reach [PART...]` on an idle machine. It prints rows of Markdown
tables, and the part `families` draws docs/images/families.svg.
"""

import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from math import inf
from statistics import median

from tests.benchmarks.bench import DECIDED, main
from tests.benchmarks.families import FAMILIES, five_rules, table, uniform, welfare, wishes
from tests.benchmarks.plot import plot
from tests.benchmarks.process import EXACTIEF, timed
from tests.support.shared import DATA, ROOT, SHARED

SEEDS = [*range(9201, 9206), *range(9301, 9306)]  # see docs/reference/benchmarks.md
FAMILY_SEEDS = range(9401, 9406)
FOUND = ("bounded", *DECIDED)


def case(name):
    return next(DATA.glob(f"*/{name}.csv"))


def fresh(bench, family, n, seed):
    return bench.write(f"{family}{n}_{seed}", table(family, n, seed))


def families(bench):
    """With 12 agents; in `seats`, 16 on 7 items of 3 seats, and in `lists`, 20 with 40 items."""
    kinds = {name: (None, ["--welfare", welfare(name)]) for name in FAMILIES}
    kinds["seats"] = lambda rng: uniform(rng, 16, 7), ["--capacity", 3]
    kinds["lists"] = lambda rng: wishes(rng, 20, 40), ["--wanted-only"]
    kinds["ties"] = lambda rng: FAMILIES["bids"](rng, 12), ["--welfare", "egalitarian"]
    times, limit = {}, ["--time-limit", round(bench.p)]
    for name, (make, options) in kinds.items():
        tables = [
            make(random.Random(seed)) if make else table(name, 12, seed) for seed in FAMILY_SEEDS
        ]
        runs = [bench.solve(bench.write(name, values), *options, *limit) for values in tables]
        times[name] = seconds = [run.seconds for run in runs]
        statuses = [run.result["status"] for run in runs]
        bench.row(
            all(run.within(bench.p / (10 if name == "picky" else 3)) for run in runs),
            name,
            ", ".join(f"{statuses.count(status)} {status}" for status in sorted(set(statuses))),
            *(f"{t:.1f} s = {t / bench.p:.3f} P" for t in (median(seconds), max(seconds))),
            f"{max(run.check / run.seconds for run in runs):.0%}",
            f"{max(run.megabytes for run in runs):.0f} MB",
        )
    middle = median(t for name in FAMILIES for t in times[name])
    bench.row(
        middle <= bench.p / 100,
        "the first ten",
        "",
        f"{middle:.1f} s = {middle / bench.p:.3f} P",
        "",
        "",
        "",
    )
    marks = {"P/100": bench.p / 100, "P/10": bench.p / 10, "P/3": bench.p / 3}
    (ROOT / "docs/images/families.svg").write_text(plot(times, marks))


def start_up(bench):
    commands = (
        [sys.executable, "-c", "pass"],
        [*EXACTIEF, "solve", ROOT / "docs/examples/three.csv"],
    )
    runs = [[timed(*command).seconds for command in commands] for _ in range(25)]
    bare, ours = map(median, zip(*runs))
    cells = f"{ours:.2f} s", "", "", "10 bare starts", f"{ours / bare:.1f} bare starts"
    bench.row(ours <= 10 * bare, "3 × 3", "optimal", *cells)


def ten(bench):
    """The target holds where the peer takes over a second. It is stopped after P/3."""
    for family in FAMILIES:
        path = fresh(bench, family, 10, SEEDS[0])
        answer, seconds = bench.peer(path, round(bench.p / 3), welfare(family))
        name = "× peer" if answer else "× stopped peer"
        options = ["--welfare", "egalitarian"] if welfare(family) == "egalitarian" else []
        bench.run(path, options, 1 if seconds > 1 else inf, seconds, name, answer=answer)


def welfares(bench):
    plain = bench.run(case("uniform12_1"), [], 1 / 15, bench.p, "P")
    for name in ("egalitarian", "log-nash"):
        bench.run(case("uniform12_1"), ["--welfare", name], 4, plain.seconds, "× utilitarian")
    bench.run(case("uniform10_1"), ["--no-guide"], 1, bench.p, "P")


def structured(bench):
    targets = {"equal40": 0.1, "price20": 0.1, "nash-price4": 0.1, "nash-price6": 1}
    for name, most in (targets | {"formula23": 2, "formula30": 2}).items():
        bench.run(case(name), ["--time-limit", round(2.2 * bench.p)], most, bench.p, "P")


def assignments(bench):
    bench.run(case("offers8x11_0"), ["--one-each"], 1, bench.p, "P")
    bench.run(case("offers12x5_0"), ["--capacity", 3], 1, bench.p, "P")
    if not (SHARED / "data").exists():
        return print("Wishes skipped: ../shared/data is absent")
    for path in sorted(SHARED.glob("data/wishes/00038-*.soi")):
        bench.run(path, ["--gap", 1, "--wanted-only"], 3, bench.p, "P", FOUND)
    return None


def rules(bench):
    """Five rules against none, on the same tables; and wishes within the supervisors' limits."""
    plain, ruled = [], []
    for seed in SEEDS:
        path, limits = fresh(bench, "uniform", 12, seed), bench.folder / "rules.csv"
        limits.write_text("".join(",".join(map(str, row)) + "\n" for row in five_rules(12, seed)))
        plain.append(bench.solve(path))
        ruled.append(bench.solve(path, "--rules", limits))
    without, within = (median(run.seconds for run in runs) for runs in (plain, ruled))
    statuses = Counter(run.status for run in ruled)
    bench.row(
        within <= 2 * without and set(statuses) <= set(DECIDED),
        "uniform, 12 agents, five rules",
        ", ".join(f"{count} {status}" for status, count in sorted(statuses.items())),
        f"median {within:.1f} s, slowest {max(run.seconds for run in ruled):.1f} s |  | ",
        "2 × no rules",
        f"{within / without:.2g} × no rules",
    )
    if not (SHARED / "data").exists():
        return print("Supervisors skipped: ../shared/data is absent")
    for limits in sorted(SHARED.glob("data/wishes/00038-*.dat")):
        options = ["--gap", 1, "--wanted-only", "--rules", limits]
        bench.run(limits.with_suffix(".soi"), options, 3, bench.p, "P", FOUND)
    return None


def large(bench):
    bench.run(fresh(bench, "uniform", 16, SEEDS[0]), [], 2, bench.p, "P")
    for seed in SEEDS[:3]:
        path = fresh(bench, "uniform", 20, seed)
        bench.run(path, ["--time-limit", int(bench.p / 3) - 1], 1 / 3, bench.p, "P", FOUND)
        bench.run(path, ["--time-limit", round(3 * bench.p)], 2, bench.p, "P")


def thirty(bench):
    options = ["--gap", 10, "--time-limit", round(9 * bench.p)]
    bench.run(case("uniform30_0"), options, 10, bench.p, "P", FOUND)


def busy(bench):
    path = fresh(bench, "uniform", 14, SEEDS[0])
    quiet = bench.run(path, [], 1, bench.p, "P")
    others = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        bench.run(path, [], 3, quiet.seconds, "× quiet")
    finally:
        for process in others:
            process.kill()


def shuffled(bench):
    rng = random.Random(SEEDS[0])
    for family in ("uniform", "likert", "bids", "ranks"):
        values, runs = table(family, 12, SEEDS[1]), []
        for _ in range(4):
            runs.append(bench.solve(bench.write(family, values)))
            order = rng.sample(range(12), 12)
            values = [[row[j] for j in order] for row in rng.sample(values, 12)]
        quick, *_, slow = sorted(run.seconds for run in runs)
        same = len({Fraction(run.result["value"] or -1) for run in runs}) == 1
        cells = (
            f"{quick:.1f} to {slow:.1f} s",
            "",
            "",
            "3 × quickest",
            f"{slow / quick:.2g} × quickest",
        )
        bench.row(same and slow <= 3 * quick, f"{family}, in four orders", runs[0].status, *cells)


if __name__ == "__main__":
    parts = (
        families,
        start_up,
        ten,
        welfares,
        structured,
        assignments,
        large,
        busy,
        shuffled,
        rules,
        thirty,
    )
    sys.exit(main(__doc__, parts))
