"""The `exactief` command: choose the subcommand, and turn every fault into a message."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from .. import __version__
from ..errors import BadInput, InternalFault, LimitReached, Rejected
from .output import BAD_INPUT, FAULT, NO, UNDECIDED, complain, discard
from .overtime import Overtime, call_off, stop_after
from .signals import ignore_late_signals, interrupt_on_signals, reporting_unwritten

# Each is a module here, with `configure(parser)`, `run(args)` and an `EXAMPLE`.
COMMANDS = {
    "solve": "find the best iEF lottery, or prove that there is none",
    "verify": "test a lottery of your own",
    "subsidy": "find the least subsidy that allows an iEF lottery",
    "rent": "divide rooms and rent by an iEF lottery",
    "decompose": "write a doubly stochastic matrix as a mix of permutations",
    "pairs": "find the best matching under weights on pairs of edges (2EBM)",
    "read": "print a table as it is understood, as clean CSV",
    "check": "verify certificates",
    "example": "print an instance to start from",
    "paper": "judge the statements of the EC 2021 paper on iEF lotteries",
    "fuzz": "search for a counterexample to a claim",
    "hunt": "search for the case that makes a number greatest",
    "survey": "solve many random instances",
    "plot": "draw surveys as a figure, and print its caption",
    "draw": "draw an outcome from a certified lottery",
    "export": "write a certificate as a Coq theorem, an LP or tables",
    "report": "write a certificate as one HTML page, for all or for one person",
}
# These give one answer at the end. The others check, or keep what they have done, as they go.
_ONE_ANSWER = ("solve", "verify", "subsidy", "rent", "decompose", "pairs")
_NUMBER_OPTIONS = (
    "--rent",
    "--min-gain",
    "--epsilon",
    "--gap",
    "--time-limit",
    "--empty",
    "--scores",
)
_COLLECT_AFTER = 50_000  # new containers; the default is a few hundred
_CLOSED_PIPE = 141  # what a shell reports for SIGPIPE


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message} (see `{self.prog} --help`)")

    def _get_values(self, action: argparse.Action, arg_strings: list[str]) -> object:
        """Return an option's value, also the `--` of `--blank=--`, which older Pythons drop."""
        if not action.option_strings or arg_strings != ["--"]:
            return super()._get_values(action, arg_strings)
        value = self._get_value(action, "--")
        self._check_value(action, value)
        return value if action.nargs in (None, argparse.OPTIONAL) else [value]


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
        parser.set_defaults(run=command.run, command=name)
        return parser.parse_args(_attach_negatives(arguments[1:]))
    listing = [
        f"  {name:<10} {summary}\n  {'':<10}   {import_module(f'.{name}', __package__).EXAMPLE}"
        for name, summary in COMMANDS.items()
    ]
    parser = _Parser(
        prog="exactief",
        description="Interim envy-free (iEF) lotteries in exact arithmetic, with certificates.\n"
        "A lottery is iEF if nobody, on seeing their own share, expects another's to be\nbetter.",
        epilog="commands:\n" + "\n".join(listing),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"exactief {__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="one of those below")
    parser.parse_args(arguments[:1])
    raise InternalFault("argparse accepted an unknown command")


def _attach_negatives(arguments: Sequence[str]) -> list[str]:
    """Return the arguments with each negative number joined to its option by `=`.

    Otherwise argparse takes -1/2 for an option, and says that the value is missing.
    """
    attached: list[str] = []
    for argument in arguments:
        if attached and attached[-1] in _NUMBER_OPTIONS and re.match(r"-[\d.]", argument):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def _run(arguments: Sequence[str] | None) -> int:
    try:
        args = _parse(sys.argv[1:] if arguments is None else arguments)
        if args.command in _ONE_ANSWER:
            from ..api.arguments import start_clock

            args.clock = start_clock(args.time_limit)  # Reading the input counts too.
            # The alarm belongs to the process, so it is not for a caller with its own arguments.
            if arguments is None and (left := args.clock.left()) is not None:
                stop_after(left)
        with reporting_unwritten(args.output if args.command in _ONE_ANSWER else None):
            code: int = args.run(args)
        return code
    finally:
        call_off()
        sys.stdout.flush()
        ignore_late_signals()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    try:
        return _run(arguments)
    except Rejected as fault:
        return complain(f"rejected: {fault}", NO)
    except BadInput as fault:
        return complain(str(fault), BAD_INPUT)
    except LimitReached as limit:
        return complain(f"undecided: {limit}", UNDECIDED)
    except Overtime:
        return complain("undecided: the time limit was reached with no checked answer", UNDECIDED)
    except KeyboardInterrupt:
        return complain("undecided: interrupted", UNDECIDED)
    except MemoryError:
        return complain("undecided: out of memory", UNDECIDED)
    except BrokenPipeError:
        discard(sys.stdout)
        return _CLOSED_PIPE
    except OSError as fault:
        discard(sys.stdout)
        # A failed write names no file. Nor does the search for a temporary folder.
        unnamed = "temporary files" if isinstance(fault, FileNotFoundError) else "standard output"
        place = fault.filename or unnamed
        return complain(f"{place}: {fault.strerror or fault}", BAD_INPUT)
    except InternalFault as fault:
        return complain(f"internal fault, please report it: {fault}", FAULT)
    except Exception:
        # Python would exit with 1, which means "rejected".
        import traceback

        traceback.print_exc()
        return complain("internal fault, please report it", FAULT)


def run() -> NoReturn:
    # Python sets a stream that the shell has closed to None.
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.exit(complain("standard output is closed", BAD_INPUT))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if sys.argv[1:] and sys.argv[1] in _ONE_ANSWER:
        # Looking for cycles while modules load, and on the way out, is a tenth of a small run.
        gc.set_threshold(_COLLECT_AFTER)
        atexit.register(gc.freeze)
        interrupt_on_signals()
    sys.exit(main())
