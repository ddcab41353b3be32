"""How often a search refutes false conjectures: `python -m tests.benchmarks.refuting METHOD`.

The method is `fuzz`, `uniform` for a plain loop, or `counted` for a release of `fuzz` that lacks
`--examples unlimited`; put that release first on PYTHONPATH, and run this file by its path. A run
gets a minute. Its first 1,000 cases are those of a run at the default, so it gives both figures.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import count, product, repeat
from random import Random
from statistics import median
from time import monotonic
from typing import NamedTuple

import exactief
from exactief.claims.fuzzing.conjecture import PremiseUnmet
from tests.benchmarks.conjectures import fresh, tuning
from tests.benchmarks.conjectures.cases import FalseConjecture

CONJECTURES = {
    name: found
    for module in (tuning, fresh)
    for name, found in vars(module).items()
    if isinstance(found, FalseConjecture)
}
DEFAULT_CASES = 1_000
TARGET = 0.95


class Run(NamedTuple):
    refuted: bool
    cases: int
    seconds: float


def fails(claim, case):
    try:
        return not claim.holds(case)
    except (PremiseUnmet, exactief.LimitReached):
        return False


def uniform(claim, seed, seconds):
    random, start = Random(seed), monotonic()
    for cases in count(1):
        refuted = fails(claim, claim.cases.uniform(random))
        if refuted or monotonic() - start > seconds:
            return Run(refuted, cases, monotonic() - start)


def fuzz(claim, seed, seconds, examples="unlimited"):
    """The run is stopped at its first counterexample, since shrinking changes no figure here."""
    start, refuted_after = monotonic(), None

    def holds(case):
        nonlocal refuted_after
        if refuted_after is not None:
            raise KeyboardInterrupt
        if not (verdict := claim.holds(case)):
            refuted_after = monotonic() - start
        return verdict

    conjecture = exactief.conjecture(claim.cases.strategy())(holds)
    found = exactief.fuzz(conjecture, examples=examples, seed=seed, time_limit=seconds)
    return Run(found.status == "refuted", found.cases, refuted_after or monotonic() - start)


def counted(claim, seed, seconds):
    return fuzz(claim, seed, seconds, examples=10**7)


METHODS = {"fuzz": fuzz, "uniform": uniform, "counted": counted}


def run(method, name, seed, seconds):
    return METHODS[method](CONJECTURES[name], seed, seconds)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("method", choices=METHODS)
    parser.add_argument("names", nargs="*", default=list(CONJECTURES))
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 10), metavar=("FIRST", "END"))
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    seeds, in_time, by_default = range(*args.seeds), 0, 0
    print(f"{args.method}, with exactief from {exactief.__path__[0]}")
    print("| Conjecture | Topic | In time | In 1,000 cases | Cases per refutation | Median |")
    with ProcessPoolExecutor(args.workers) as pool:
        tasks = zip(*product(args.names, seeds))
        results = pool.map(run, repeat(args.method), *tasks, repeat(args.seconds))
        for name in args.names:
            runs = [next(results) for _ in seeds]
            refuted = sum(each.refuted for each in runs)
            early = sum(each.refuted and each.cases <= DEFAULT_CASES for each in runs)
            cases = sum(each.cases for each in runs)
            rarity = f"{cases // refuted:,}" if refuted else f"over {cases:,}"
            middle = median(each.seconds for each in runs)
            topic = CONJECTURES[name].topic
            print(f"| {name} | {topic} | {refuted} | {early} | {rarity} | {middle:.1f} s |")
            sys.stdout.flush()
            in_time, by_default = in_time + refuted, by_default + early
    total = len(args.names) * len(seeds)
    print(f"Of {total} runs, {in_time} refuted in time, and {by_default} in 1,000 cases.")
    return 0 if in_time >= TARGET * total else 1


if __name__ == "__main__":
    sys.exit(main())
