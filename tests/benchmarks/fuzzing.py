"""The long runs of the fuzzer: `python -m tests.benchmarks.fuzzing [CLAIM...]`.

Each false claim must fall on 20 of 20 seeds, and each of the paper's must survive 10,000 cases.
Times are CPU seconds.
"""

import sys
from statistics import median
from time import process_time

from exactief import fuzz
from exactief.claims.fuzzing.builtin import BUILT_IN, FALSE

SEEDS = range(20)
CASES = 10_000
RARE = "subsidy-lp-is-exact"


def timed(claim, **options):
    start = process_time()
    return fuzz(claim, **options), process_time() - start


def falls(claim):
    options, limit = ({"examples": 20_000}, 600) if claim == RARE else ({}, 60)
    findings, times = zip(*(timed(claim, seed=seed, **options) for seed in SEEDS))
    refuted = sum(finding.status == "refuted" for finding in findings)
    cases = [finding.cases for finding in findings]
    print(
        f"{claim}: refuted on {refuted} of {len(SEEDS)} seeds; "
        f"cases median {median(cases):.0f}, most {max(cases)}; "
        f"median {median(times):.1f} s, longest {max(times):.1f} s (limit {limit} s)",
        flush=True,
    )
    return refuted == len(SEEDS) and max(times) <= limit


def survives(claim):
    finding, seconds = timed(claim, examples=CASES)
    print(
        f"{claim}: {finding.status}; {finding.cases} cases, "
        f"{finding.premise_met} met the premise; {seconds:.0f} s",
        flush=True,
    )
    return finding.status == "survived" and finding.cases >= CASES


def main(claims=()):
    met = [(falls if claim in FALSE else survives)(claim) for claim in claims or BUILT_IN]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
