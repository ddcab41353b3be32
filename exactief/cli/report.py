"""`exactief report`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.sharing import report, report_each
from ..errors import BadInput
from ..formats.terminal import render_text
from ..text.view import Table, show_alone
from ..text.wording import counted
from .output import ANSWERED, add_checking_option

EXAMPLE = "exactief report proof.json -o report.html"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("certificate", metavar="CERTIFICATE", help="a certificate, or -")
    target = parser.add_mutually_exclusive_group(required=True).add_argument
    target("--output", "-o", metavar="FILE", help="write the page to this file, or to -")
    target("--for-each", metavar="FOLDER", help="write every person's own page into this folder")
    add("--for", dest="agent", metavar="AGENT", help="write this person's own page, in plain words")
    add("--noun", metavar="WORD", help="what a person's page calls an item, such as project")
    add_checking_option(parser)


def run(args: Namespace) -> int:
    if args.for_each is None:
        report(
            args.certificate,
            args.output,
            time_limit=args.time_limit,
            agent=args.agent,
            noun=args.noun,
        )
        return ANSWERED
    if args.agent is not None:
        raise BadInput("--for-each writes every person's page, so it does not go with --for")
    pages = report_each(args.certificate, args.for_each, time_limit=args.time_limit, noun=args.noun)
    rows = [[show_alone(agent), path] for agent, path in pages.items()]
    table = Table("Pages", ["agent", "page"], rows)
    print(render_text([f"Wrote {counted(len(pages), 'page')}.", table]))
    return ANSWERED
