"""`report` and `export`: a checked certificate for people, and for other software."""

from __future__ import annotations

from typing import get_args

from ..engine.run import Run
from ..errors import BadInput
from ..formats.describe import describe
from ..formats.describe.payments import show_terms
from ..formats.latex import render_latex
from ..formats.reading.names import Names
from ..formats.spreadsheet import lottery_csv, render_csv
from ..formats.terminal import printable
from ..formats.writing import Path, check_target, write_file
from ..model.answers import Decomposed
from ..question.answers import Answer, question_of
from ..text.view import Suggestion, Table
from .arguments import ExportFormat, as_path, one_of, start_run
from .checking import check
from .result import Result, answer_of, lottery_of

FORMATS: tuple[ExportFormat, ...] = get_args(ExportFormat)


def report(
    certificate: object,
    output: Path | None = None,
    *,
    time_limit: object = None,
    agent: str | None = None,
) -> str:
    """Check the certificate, and return it as one HTML page.

    With `output`, also write the page to that path. With `agent`, the page is that person's own,
    in plain words.
    """
    from ..formats.report import render_personal, render_report

    _check_output(output, certificate)
    result = check(certificate, time_limit=time_limit)
    answer = answer_of(result)
    if agent is None:
        return _deliver(render_report(answer, result.proved), output, certificate)
    if not isinstance(answer, Answer) or (answer.snap and answer.lottery is None):
        raise BadInput(
            "a page for one agent is made for solve, subsidy, rent and a lottery of verify, but "
            f"this certificate is another ({result['problem']}, {result.status})"
        )
    index = Names("agent", answer.instance.agents).find(str(agent), "the report")
    return _deliver(render_personal(answer, index), output, certificate)


def export(
    certificate: object,
    format: ExportFormat,
    output: Path | None = None,
    *,
    time_limit: object = None,
) -> str:
    """Check the certificate, and return its LP, its proof or its tables.

    `format` is "mps", "vipr", "coq", "latex" or "csv". With `output`, write the text there too.
    Raises `BadInput` if the certificate has nothing of that kind, and `LimitReached` if its LP is
    too large to list.
    """
    one_of(format, FORMATS, "the format")
    _check_output(output, certificate)
    run = start_run(time_limit, guide=True)
    checked = check(certificate, time_limit=time_limit)
    return _deliver(_render(checked, format, run), output, certificate)


def _render(result: Result, format: ExportFormat, run: Run) -> str:
    """Return the result as text in the format, or raise `BadInput` if it has no such form."""
    answer = answer_of(result)
    if format in ("coq", "mps", "vipr") and isinstance(answer, Answer) and answer.lower:
        from ..problems.solve.least.closed import with_refuted_bound

        answer = with_refuted_bound(answer, run)
    if format == "coq":
        from ..formats.coq import render_coq

        return render_coq(answer, run)
    if format in ("mps", "vipr"):
        from ..formats.legend import label
        from ..formats.mps import render_mps
        from ..formats.programs import list_program, listed_question
        from ..formats.vipr import render_vipr

        if not isinstance(answer, Answer):
            raise BadInput(
                "an LP is exported for solve, subsidy, rent and verify, but this is a certificate "
                f"of {result['problem']}"
            )
        program = label(listed_question(answer), *list_program(answer))
        return render_mps(program) if format == "mps" else render_vipr(program)
    verdict, blocks = describe(answer, cents=False)
    tables = [block for block in blocks if isinstance(block, Table)]
    if format == "latex":
        return render_latex([verdict, *(b for b in blocks if not isinstance(b, Suggestion))])
    held = lottery_of(result)
    if held and not isinstance(answer, Decomposed):
        question = question_of(answer)
        limits = printable(show_terms(question)) if question and question.payments.capped else None
        return lottery_csv(*held, limits)
    if not tables or isinstance(answer, Answer):
        raise BadInput(
            f"there is no table to export: this certificate ({result['problem']}, "
            f"{result.status}) holds no lottery"
        )
    return render_csv(tables[0])


def _check_output(output: object, certificate: object) -> None:
    """Raise `BadInput` if `output` is given and cannot be written, or is the certificate."""
    if output is not None:
        check_target(as_path(output, "the output"), [certificate])


def _deliver(text: str, output: Path | None, certificate: object) -> str:
    """Return the text, after writing it to `output` if that path is given."""
    if output is not None:
        write_file(output, text, [certificate])
    return text
