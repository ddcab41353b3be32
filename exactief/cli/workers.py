"""The options of the commands that can run on several cores or on a cluster."""

from __future__ import annotations

from argparse import ArgumentParser


def add_worker_options(parser: ArgumentParser) -> None:
    """Add `--workers [N]` and `--scheduler ADDRESS`, whose values `open_pool` takes."""
    from ..claims.workers.processes import all_cores

    parser.add_argument(
        "--workers",
        nargs="?",
        type=int,
        const=all_cores(),
        metavar="N",
        help="use N processes, or all cores",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="use the Dask cluster at this address"
    )
