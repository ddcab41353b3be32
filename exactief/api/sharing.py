"""`report` and `export`: a checked certificate for people, and for other software."""

from __future__ import annotations

import os
from typing import get_args

from ..engine.run import Run
from ..errors import BadInput
from ..formats.describe import describe
from ..formats.describe.terms import list_terms
from ..formats.file_names import file_names
from ..formats.latex import render_latex
from ..formats.reading.names import Names
from ..formats.spreadsheet import lottery_csv, render_csv
from ..formats.terminal import printable
from ..formats.writing import Path, check_plain_target, check_target, make_folder, write_file
from ..model.answers import Decomposed, Paired
from ..question.answers import Answer, AnyAnswer, question_of
from ..text.view import Block, Suggestion, Table, matrix_table
from .arguments import ExportFormat, as_path, one_of, start_run
from .checking import check
from .result import Result, answer_of, lottery_of

FORMATS: tuple[ExportFormat, ...] = get_args(ExportFormat)
_LONGEST_NOUN = 40


def report(
    certificate: object,
    output: Path | None = None,
    *,
    time_limit: object = None,
    agent: str | None = None,
    noun: str | None = None,
) -> str:
    """Return a certificate as one HTML page, which has no script and fetches nothing.

    Args:
        certificate: A certificate, as a path, a dict or a `Result`. It is checked first.
        output: A path to write the page to, or None to write no file.
        time_limit: The most seconds to spend on checking the certificate, or None for no limit.
        agent: The name of an agent, to make that person's own page in plain words. It shows nobody
            else's values.
        noun: The word for what one person gets, such as "project", on the page of an `agent`. Its
            plural adds an s. By default it is "item", "share" or "room".

    Returns:
        The page's HTML.

    Raises:
        BadInput: The output cannot be written, there is no page for that agent, or the noun cannot
            be used.
        Rejected: The certificate does not prove its claim.
        LimitReached: The time limit, or a limit of the checker, came before the check was done.

    >>> from exactief import solve
    >>> "You get a" in report(solve([[2, 1], [1, 2]]), agent="1")
    True
    """
    from ..formats.report import render_personal, render_report

    _check_noun(noun)
    if noun is not None and agent is None:
        raise BadInput("--noun is for a person's own page, so add --for or use --for-each")
    _check_output(output, certificate)
    result = check(certificate, time_limit=time_limit)
    if agent is None:
        return _deliver(render_report(answer_of(result), result.proved), output, certificate)
    answer = _personal_answer(result)
    index = Names("agent", answer.instance.agents).find(str(agent), "the report")
    return _deliver(render_personal(answer, index, noun), output, certificate)


def report_each(
    certificate: object, folder: Path, *, time_limit: object = None, noun: str | None = None
) -> dict[str, str]:
    """Write every agent's own page into a folder, as `exactief report --for-each` does.

    Each file is named after its agent, with only letters, digits and hyphens. A name that would be
    empty, reserved or the same as another also gets the agent's number. Files of those names are
    replaced, and no other file is touched.

    Args:
        certificate: A certificate, as a path, a dict or a `Result`. It is checked first.
        folder: The folder, which is created if it is missing.
        time_limit: The most seconds to spend on checking the certificate, or None for no limit.
        noun: The word for what one person gets, as for `report`.

    Returns:
        The path of each agent's page, by the agent's name.

    Raises:
        BadInput: The folder cannot be written, the noun cannot be used, or this kind of certificate
            has no such pages.
        Rejected: The certificate does not prove its claim.
        LimitReached: The time limit, or a limit of the checker, came before the check was done.

    >>> from tempfile import TemporaryDirectory
    >>> from exactief import solve
    >>> with TemporaryDirectory() as folder:
    ...     pages = report_each(solve({"Ann": [2, 1], "Ben / Bo": [1, 2]}), folder)
    >>> os.path.basename(pages["Ben / Bo"])
    'Ben-Bo.html'
    """
    from ..formats.report import render_personal

    _check_noun(noun)
    answer = _personal_answer(check(certificate, time_limit=time_limit))
    make_folder(folder, "the pages")
    agents = answer.instance.agents
    paths = [os.path.join(folder, name) for name in file_names(agents, ".html")]
    for path in paths:
        check_plain_target(path, [certificate])
    for index, path in enumerate(paths):
        write_file(path, render_personal(answer, index, noun))
    return dict(zip(agents, paths))


def _check_noun(noun: object) -> None:
    """Raise `BadInput` unless the noun is None or a short, printable text."""
    is_word = isinstance(noun, str) and noun.strip() and noun.isprintable()
    if noun is not None and not (is_word and len(str(noun)) <= _LONGEST_NOUN):
        raise BadInput(
            f"the noun must be a word of at most {_LONGEST_NOUN} characters, such as 'project', "
            f"but is {noun!r:.60}"
        )


def _personal_answer(result: Result) -> Answer:
    """Return the result's answer, or raise `BadInput` if it has nothing to tell one agent."""
    answer = answer_of(result)
    if not isinstance(answer, Answer) or (answer.snap and answer.lottery is None):
        raise BadInput(
            "a page for one agent is made for solve, subsidy, rent and a lottery of verify, but "
            f"this certificate is of another kind ({result['problem']}, {result.status})"
        )
    return answer


def export(
    certificate: object,
    format: ExportFormat,
    output: Path | None = None,
    *,
    time_limit: object = None,
) -> str:
    """Return a certificate in a form that other software reads.

    Args:
        certificate: A certificate, as a path, a dict or a `Result`. It is checked first.
        format: "mps" for the linear program, "vipr" for the program with its proof, "coq" for a
            theorem with its proof, "latex" for the values and the answer as tables, or "csv" for
            the lottery.
        output: A path to write the text to, or None to write no file. The labels of LaTeX tables
            are made from the file's name.
        time_limit: The most seconds to spend on checking, and on finding hints for Coq.

    Returns:
        The text in that format.

    Raises:
        BadInput: The format cannot hold this certificate's claim, or the output cannot be written.
        Rejected: The certificate does not prove its claim.
        LimitReached: The check stays undecided, or the linear program is too large to list.

    >>> from exactief import solve
    >>> export(solve([[2, 1], [1, 2]]), "csv").splitlines()
    ['probability,1,2', '1,a,b']
    """
    one_of(format, FORMATS, "the format")
    _check_output(output, certificate)
    run = start_run(time_limit, guide=True)
    checked = check(certificate, time_limit=time_limit)
    name = "" if output is None else os.path.splitext(os.path.basename(output))[0]
    return _deliver(_render(checked, format, run, name), output, certificate)


def _render(result: Result, format: ExportFormat, run: Run, name: str) -> str:
    """Return the result as text in the format, or raise `BadInput` if it has no such form.

    The labels of LaTeX tables start with the `name`.
    """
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
        stated = [block for block in blocks if not isinstance(block, Suggestion)]
        return render_latex([verdict, *_given_table(answer), *stated], name)
    held = lottery_of(result)
    if held and not isinstance(answer, Decomposed):
        question = question_of(answer)
        limits = None
        if question and question.payments.capped:
            limits = printable(list_terms(question, with_aim=False))
        return lottery_csv(*held, limits)
    if not tables or isinstance(answer, Answer):
        raise BadInput(
            f"there is no table to export: this certificate ({result['problem']}, "
            f"{result.status}) holds no lottery"
        )
    return render_csv(tables[0])


def _given_table(answer: AnyAnswer) -> list[Block]:
    """Return the table of the values or the matrix that the answer is about, if it has one."""
    if isinstance(answer, Paired):
        return []
    is_matrix = isinstance(answer, Decomposed) and answer.lottery is None
    title, corner = ("Entries", "row") if is_matrix else ("Values", "agent")
    return [matrix_table(answer.instance, answer.instance.values, title, corner)]


def _check_output(output: object, certificate: object) -> None:
    """Raise `BadInput` if `output` is given and cannot be written, or is the certificate."""
    if output is not None:
        check_target(as_path(output, "the output"), [certificate])


def _deliver(text: str, output: Path | None, certificate: object) -> str:
    """Return the text, after writing it to `output` if that path is given."""
    if output is not None:
        write_file(output, text, [certificate])
    return text
