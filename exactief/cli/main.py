"""The `exactief` command: choose the subcommand, and turn every fault into a message."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import NoReturn

from .. import __version__
from ..errors import BadInput, InternalFault, LimitReached, Rejected
from .output import BAD_INPUT, FAULT, NO, UNDECIDED, complain

# Each is a module here, with `configure(parser)`, `run(args)` and an `EXAMPLE`.
COMMANDS = {
    "solve": "find the best iEF lottery, or prove that there is none",
    "verify": "test a lottery of your own",
    "subsidy": "find the least subsidy that allows an iEF lottery",
    "rent": "divide rooms and rent by an iEF lottery",
    "decompose": "write a doubly stochastic matrix as a mix of permutations",
    "pairs": "find the best matching under weights on pairs of edges (2EBM)",
    "check": "verify certificates",
    "paper": "check the paper's statements",
    "fuzz": "search for a counterexample to a claim",
    "survey": "solve many random instances",
    "draw": "draw an outcome from a certified lottery",
    "export": "write a certificate's LP, proof or tables for other software",
    "report": "write a certificate as one HTML page",
}
_CLOSED_PIPE = 141  # what a shell reports for SIGPIPE


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message} (see `{self.prog} --help`)")


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    # Left to find the terminal's width, argparse loads shutil and three compression libraries.
    layout = partial(argparse.RawDescriptionHelpFormatter, width=80)
    if arguments and arguments[0] in COMMANDS:
        name = arguments[0]
        command = import_module(f".{name}", __package__)
        parser = _Parser(
            prog=f"exactief {name}",
            description=COMMANDS[name][0].upper() + COMMANDS[name][1:] + ".",
            epilog=f"example:\n  {command.EXAMPLE}",
            formatter_class=layout,
            allow_abbrev=False,
        )
        command.configure(parser)
        parser.set_defaults(run=command.run)
        return parser.parse_args(arguments[1:])
    listing = [
        f"  {name:<10} {summary}\n  {'':<10}   {import_module(f'.{name}', __package__).EXAMPLE}"
        for name, summary in COMMANDS.items()
    ]
    parser = _Parser(
        prog="exactief",
        description="Interim envy-free (iEF) lotteries in exact arithmetic, with certificates.",
        epilog="commands:\n" + "\n".join(listing),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"exactief {__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="one of those below")
    parser.parse_args(arguments[:1])
    raise InternalFault("argparse accepted an unknown command")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    try:
        args = _parse(sys.argv[1:] if arguments is None else arguments)
        code: int = args.run(args)
        sys.stdout.flush()
        return code
    except Rejected as fault:
        return complain(f"rejected: {fault}", NO)
    except BadInput as fault:
        return complain(str(fault), BAD_INPUT)
    except LimitReached as limit:
        return complain(f"undecided: {limit}", UNDECIDED)
    except KeyboardInterrupt:
        return complain("undecided: interrupted", UNDECIDED)
    except MemoryError:
        return complain("undecided: out of memory", UNDECIDED)
    except BrokenPipeError:
        _discard_output()
        return _CLOSED_PIPE
    except OSError as fault:
        _discard_output()
        place = fault.filename or "standard output"
        return complain(f"{place}: {fault.strerror or fault}", BAD_INPUT)
    except InternalFault as fault:
        return complain(f"internal fault, please report it: {fault}", FAULT)
    except Exception:
        # Python would exit with 1, which means "rejected".
        import traceback

        traceback.print_exc()
        return complain("internal fault, please report it", FAULT)


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would fail again."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(main())
