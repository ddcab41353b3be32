"""`solve`: the best iEF lottery without payments."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, cast

from ..budget import Budget, Progress
from ..engine.run import Run
from ..errors import BadInput
from ..formats.reading import ReadOptions, read_marginals, read_objective, read_table, source_name
from ..formats.reading.source import log_notes
from ..model.answers import Matrix
from ..model.instance import Instance
from ..model.welfare import UTILITARIAN, WELFARES, WelfareName
from ..problems.snapping import exact_marginals
from ..problems.solve.answer import solve_question
from ..question.objectives import Maximin, MostWelfare, Objective, TableObjective
from ..question.question import Question
from ..question.rule import QuestionRule
from ..spaces.assignments import METHODS, Method
from .arguments import InstanceLike, gap_or_default, non_negative, one_of, require_flags, start_run
from .judging import Notions, fairness_over, read_notions
from .result import SolveResult, certified
from .ruling import RulesLike, stated_rules
from .seating import Capacity, seated

GOALS = (*WELFARES, Maximin.welfare)
"""These are the choices for the option `welfare`."""
_SOLVING_SHARE = Fraction(9, 10)
"""Solving gets this share of the time limit, and the rest is for writing and checking."""
_CHECKED_PER_SECOND = 1_000_000
"""At least this many values of a table are written, checked and shown in a second."""
_VALUES_PER_SHARE = 1_200
"""An agent's shares in all the outcomes take about as long as this many values."""


class LoadedMatrix(NamedTuple):
    """Marginals or an objective that a command has read, in the instance's order."""

    name: str
    matrix: Matrix


def solve(
    instance: InstanceLike,
    *,
    welfare: WelfareName | Literal["maximin"] = "utilitarian",
    method: Method = "auto",
    bundles: bool = False,
    epsilon: object = 0,
    gap: object = None,
    guide: bool = True,
    time_limit: object = None,
    progress: Progress | None = None,
    one_each: bool = False,
    capacity: Capacity = None,
    wanted_only: bool = False,
    marginals: InstanceLike | None = None,
    snap: bool = False,
    rules: RulesLike = None,
    objective: InstanceLike | None = None,
    fairness: Notions = None,
    ex_post: Notions = None,
) -> SolveResult:
    """Return the iEF lottery of greatest expected welfare, or a proof that no lottery is iEF.

    A lottery is interim envy-free (iEF) if nobody, on seeing their own share, expects another's to
    be better. A square table is divided by matchings, and any other table into bundles, unless an
    argument says otherwise. A number may be an int, a `Fraction`, a float or text such as "1/3".

    Args:
        instance: The values, with a row for each agent and a column for each item. This is a path,
            an `Instance`, or a list, dict, array or frame. To state a file's layout, pass it
            through `read_instance` first.
        welfare: What to maximise. "utilitarian", "egalitarian", "log-nash" and "average-nash" are
            the expectation of the sum, the least, the sum of the logarithms and the geometric mean
            of the agents' values. "maximin" is the least of the agents' expected values.
        method: "enumerate" lists the allocations, "generate" searches them, and "auto" chooses. The
            optimum is the same.
        bundles: Whether an agent may get several items although the table is square.
        epsilon: How much interim envy to tolerate, in the unit of the values. With "least", the
            result is the lottery with the least envy, and its `value` is that envy.
        gap: The search may stop once its two bounds are this close. The default is 0, or for the
            least envy a thousandth of the largest value.
        guide: Whether floating point may suggest where to look. It saves time, and never decides a
            result. Without it, the same input always gives the same bytes.
        time_limit: The most seconds to spend, or None for no limit. At the limit, or on Ctrl-C, the
            result holds what is proved so far.
        progress: A function that is called from time to time with the lower bound, the upper bound
            and the seconds spent. A bound that is not known yet is None.
        one_each: Whether each agent gets exactly one item, so that items may be left over.
        capacity: How many agents may share an item, as one number for all items or a dict by item.
            It implies `one_each`.
        wanted_only: Whether nobody may get an item that they value at 0. It implies `one_each`.
        marginals: A table of each agent's chance of each item. Only lotteries with exactly these
            chances count.
        snap: Whether to move rounded `marginals` to nearby exact ones first.
        rules: Limits on who gets what, as a `Rule`, the path of a table of rules, or a list of
            these.
        objective: A table shaped like the instance. The expected sum of its entries over who gets
            what is maximised, in place of a welfare.
        fairness: What the lottery must meet: one or more of "ief", "iefx", "ief1" and "ex-ante", or
            else "none". The default is "ief".
        ex_post: What every outcome must meet: any of "ef", "efx", "ef1", "prop" and "mms".

    Returns:
        A `SolveResult` that the checker has accepted. Its `status` is "optimal", "infeasible" if
        there is no such lottery, "bounded" if a better lottery may exist, or "undecided" if a limit
        came before any lottery was found.

    Raises:
        BadInput: A file or an argument cannot be used. The message names the place and the cause.
        LimitReached: A limit came before there was any checked answer.

    >>> result = solve([[2, 4, 0], [0, 3, 3], [0, 3, 3]])
    >>> result.status, result.value
    ('optimal', Fraction(8, 1))
    >>> result.marginals["2"]["b"]
    Fraction(1, 2)
    >>> solve([[3, 1], [3, 1]]).status
    'infeasible'
    >>> solve([[3, 1], [3, 1]], epsilon="least").value
    Fraction(2, 1)
    """
    run = start_run(time_limit, guide, progress).share(_SOLVING_SHARE)
    require_flags(snap=snap)
    asked, loaded = read_notions(fairness, ex_post), read_table(instance)
    table = seated(loaded.instance, one_each, capacity, wanted_only, bundles)
    given: list[QuestionRule] = []
    if marginals is not None:
        if bundles:
            raise BadInput("--marginals are for one item each, so they do not go with --bundles")
        table = seated(table, one_each=not table.square)
        given.append(_marginals(marginals, table, snap, run.budget))
    elif snap:
        raise BadInput("--snap moves given marginals, so it needs --marginals")
    question = Question.about(table, bundles, stated_rules(rules, table)).with_rules(given)
    question = question.with_objective(_objective(welfare, objective, table))
    question = question.with_fairness(fairness_over(question.space, asked, run.budget))
    if not _is_least(epsilon):
        question = question.tolerating(non_negative(epsilon, "epsilon"))
    method = one_of(method, METHODS, "the method")
    allowed_gap = accepted_gap(table, epsilon, gap)
    run = _with_time_to_check(run, table)
    answer = solve_question(question, _is_least(epsilon), allowed_gap, run, method)
    return cast(SolveResult, certified(answer, loaded, run.budget))


def _with_time_to_check(run: Run, instance: Instance) -> Run:
    """Return the run, less the time that checking so large an instance takes, but at most half."""
    if (left := run.budget.left()) is None:
        return run
    size = len(instance.agents) * (len(instance.items) + _VALUES_PER_SHARE)
    seconds = max(left - Fraction(size, _CHECKED_PER_SECOND), left / 2)
    return run._replace(budget=run.budget.until(seconds))


def _objective(welfare: str, source: object, instance: Instance) -> Objective:
    """Return the objective that is the table in `source`, or without a table the named welfare."""
    one_of(welfare, GOALS, "the welfare")
    if source is None:
        return Maximin() if welfare == Maximin.welfare else MostWelfare(cast(WelfareName, welfare))
    if welfare != UTILITARIAN:
        raise BadInput(
            f"--objective is what is maximised, so it does not go with --welfare {welfare}"
        )
    if isinstance(source, LoadedMatrix):
        return TableObjective(source.matrix)
    table, notes = read_objective(source, instance)
    log_notes(source, notes)
    return TableObjective(table)


def _marginals(source: object, instance: Instance, snap: bool, budget: Budget) -> QuestionRule:
    """Return the rule that fixes the chances to those in `source`, made exact if `snap` is set."""
    if isinstance(source, LoadedMatrix):
        name, matrix = source
    else:
        name = source_name(source)
        matrix, notes = read_marginals(source, instance, ReadOptions(snap=snap))
        log_notes(source, notes)
    try:
        return exact_marginals(instance, matrix, snap, budget)
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None


def accepted_gap(instance: Instance, epsilon: object, gap: object) -> Fraction:
    """Return the gap between the bounds at which `solve` may stop: `gap`, or by default 0.

    The least ε may be irrational, so its default gap is a thousandth of the largest value.
    """
    if gap is None and not _is_least(epsilon):
        return Fraction(0)
    return gap_or_default(gap, instance)


def _is_least(epsilon: object) -> bool:
    return isinstance(epsilon, str) and epsilon == "least"
