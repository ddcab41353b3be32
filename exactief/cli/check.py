"""`exactief check`"""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

from ..api.arguments import start_clock
from ..api.checking import check
from ..budget import Budget
from ..claims.surveying.format import is_survey
from ..errors import BadInput, LimitReached, Rejected
from ..formats.terminal import printable
from ..formats.writing import dump_json
from .output import (
    ANSWERED,
    BAD_INPUT,
    NO,
    UNDECIDED,
    add_checking_option,
    add_output_options,
    complain,
)

EXAMPLE = "exactief check proof.json"

# In order of precedence, when files fare differently.
_VERDICTS = {NO: "rejected", BAD_INPUT: "unreadable", UNDECIDED: "undecided", ANSWERED: "verified"}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="CERTIFICATE", help="a file, a survey, a folder of them, or -"
    )
    add_checking_option(parser)
    add_output_options(parser, certificate=False)


def run(args: Namespace) -> int:
    budget = start_clock(args.time_limit)
    files: list[dict[str, object]] = []
    codes = set()
    for path in [file for given in args.paths for file in _certificates(given)]:
        try:
            proved = _proved(path, budget)
        except (Rejected, BadInput, LimitReached) as fault:
            code = {Rejected: NO, LimitReached: UNDECIDED}.get(type(fault), BAD_INPUT)
            codes.add(complain(f"{_VERDICTS[code]}: {fault}", code))
            files.append({"file": path, "status": _VERDICTS[code], "reason": str(fault)})
            continue
        codes.add(ANSWERED)
        files.append({"file": path, "status": "verified", "proved": list(proved)})
        if not args.json:
            print(printable(f"{path}: verified"))
            if not args.quiet:
                print(*(f"  {printable(sentence)}" for sentence in proved), sep="\n")
    code = next(code for code in _VERDICTS if code in codes)
    if args.json:
        print(dump_json({"problem": "check", "status": _VERDICTS[code], "files": files}).rstrip())
    return code


def _proved(path: str, budget: Budget) -> Sequence[str]:
    if not is_survey(path):
        return check(path, time_limit=budget.left()).proved
    from ..claims.surveying.checking import check_survey

    return check_survey(path, budget)


def _certificates(path: str) -> Iterator[str]:
    if not os.path.isdir(path):
        yield path
        return

    def refuse(fault: OSError) -> None:
        raise BadInput(f"{fault.filename}: {fault.strerror}")

    found = sorted(
        os.path.join(folder, name)
        for folder, _, names in os.walk(path, onerror=refuse)
        for name in names
        if name.lower().endswith(".json") or is_survey(os.path.join(folder, name))
    )
    if not found:
        raise BadInput(f"{path}: there is no .json file in this folder")
    yield from found
