"""`hunt` against known records, and two workers against one: `python -m tests.benchmarks.hunting`.

A hunt is stopped as soon as it is within 1 % of its record.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import repeat
from statistics import median
from time import monotonic

import exactief
from exactief import conjecture, measure, premise, strategies
from tests.benchmarks import bench as benches
from tests.benchmarks import process

RECORDS = {3: Fraction(4, 3), 4: Fraction(219, 130)}
SEEDS = range(10)


def price(instance):
    result = exactief.solve(instance)
    premise(result.status == "optimal" and result.price is not None)
    return result.price


@measure(strategies.instances(agents=3, largest=3), symmetric=True)
def price_to_3(instance):
    return price(instance)


@measure(strategies.instances(agents=3, largest=4), symmetric=True)
def price_to_4(instance):
    return price(instance)


@conjecture(strategies.instances(agents=4, largest=9))
def price_is_at_most_4(instance):
    return price(instance) <= 4


def timed(command, name, *options):
    return process.measure(command, f"{__file__}:{name}", *options)[:2]


def whole(bench):
    found, seconds = timed("hunt", "price_to_3", "--exhaustive", "-o", bench.folder)
    right = (found["status"], found["value"], found["cases"]) == ("maximum", "9/8", 8_240)
    bench.row(
        right and seconds <= bench.p / 5,
        f"{found['cases']:,} classes, {found['status']} {found['value']}",
        f"{seconds:.1f} s = {seconds / bench.p:.2f} P",
    )


def seconds_to_record(n, seed, limit):
    """Return how long the hunt takes to come within 1 % of the record, or None if it does not."""
    goal, start = RECORDS[n] * Fraction(99, 100), monotonic()

    def stop_at_goal(_, record):
        if record is not None and record >= goal:
            raise KeyboardInterrupt

    tables = strategies.instances(agents=n, largest=1000, normalised=True)
    prices = measure(tables)(lambda instance: price(instance))
    found = exactief.hunt(prices, seed=seed, time_limit=limit, progress=stop_at_goal)
    return monotonic() - start if found.value >= goal else None


def records(bench):
    limit = round(2 * bench.p)
    with ProcessPoolExecutor(2) as pool:
        for n, record in RECORDS.items():
            runs = pool.map(seconds_to_record, repeat(n), SEEDS, repeat(limit))
            times = [seconds / bench.p for seconds in runs if seconds is not None]
            bench.row(
                len(times) >= 8,
                f"{record} with {n} agents",
                f"{len(times)} of {len(SEEDS)} seeds",
                f"median {median(times):.2f} P, slowest {max(times):.2f} P" if times else "",
            )


def workers(bench):
    for job in (
        ("hunt", "price_to_4", "--exhaustive", "-o", bench.folder),
        ("fuzz", "price_is_at_most_4", "--examples", 12_000),
    ):
        one, two = (timed(*job, "--workers", count)[1] for count in (1, 2))
        bench.row(one >= 1.7 * two, *job[:2], f"{one:.1f} s / {two:.1f} s = {one / two:.2f}")


if __name__ == "__main__":
    sys.exit(benches.main(__doc__, (whole, records, workers)))
