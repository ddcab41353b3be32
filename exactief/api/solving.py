"""`solve`: the best iEF lottery without payments."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, cast

from ..budget import Budget, Progress
from ..errors import BadInput
from ..formats.reading import ReadOptions, read_marginals, read_table, source_name
from ..formats.reading.source import log_notes
from ..model.answers import Matrix
from ..model.instance import Instance
from ..model.welfare import WELFARES, WelfareName
from ..problems.snapping import exact_marginals
from ..problems.solve.least_epsilon import advise_epsilon, solve_least_epsilon
from ..problems.solve.optimum import solve_optimum
from ..question.objectives import MostWelfare
from ..question.question import Question
from ..question.rule import QuestionRule
from ..spaces.assignments import METHODS, Method
from .arguments import InstanceLike, gap_or_default, non_negative, one_of, require_flags, start_run
from .result import SolveResult, certified
from .seating import Capacity, seated

_SOLVING_SHARE = Fraction(9, 10)
"""Solving gets this share of the time limit, and the rest is for writing and checking."""


class LoadedMarginals(NamedTuple):
    """Marginals that a command has read, in the instance's order."""

    name: str
    matrix: Matrix


def solve(
    instance: InstanceLike,
    *,
    welfare: WelfareName = "utilitarian",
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
) -> SolveResult:
    """Return the iEF lottery of greatest expected welfare, or a proof that no lottery is iEF.

    `instance` is a path or a table of values. A square table is divided by matchings, unless
    `bundles` is set. `epsilon` is the envy to tolerate, or "least". The run may stop once its
    bounds are within `gap`. At `time_limit` seconds, or on Ctrl-C, it returns what it has proved.

    With `one_each`, a `capacity` or `wanted_only`, the lottery is over assignments. `marginals`
    fixes each agent's chance of each item, and `snap` first makes rounded chances exact.

    >>> solve([["1/3", "2/3", 0], [0, 0.5, 0.5], [0, 0.5, 0.5]]).value
    Fraction(4, 3)
    """
    run = start_run(time_limit, guide, progress).share(_SOLVING_SHARE)
    require_flags(snap=snap)
    loaded = read_table(instance)
    table = seated(loaded.instance, one_each, capacity, wanted_only, bundles)
    rules: list[QuestionRule] = []
    if marginals is not None:
        if bundles:
            raise BadInput("--marginals are for one item each, so they do not go with --bundles")
        table = seated(table, one_each=not table.square)
        rules.append(_marginals(marginals, table, snap, run.budget))
    elif snap:
        raise BadInput("--snap moves given marginals, so it needs --marginals")
    objective = MostWelfare(one_of(welfare, WELFARES, "the welfare"))
    question = Question.about(table, bundles).with_rules(rules).with_objective(objective)
    if not _is_least(epsilon):
        question = question.tolerating(non_negative(epsilon, "epsilon"))
    method = one_of(method, METHODS, "the method")
    allowed_gap = accepted_gap(table, epsilon, gap)
    if _is_least(epsilon):
        answer = solve_least_epsilon(question, allowed_gap, run, method)
    else:
        answer = advise_epsilon(solve_optimum(question, run, method, allowed_gap).answer(), run)
    return cast(SolveResult, certified(answer, loaded, run.budget))


def _marginals(source: object, instance: Instance, snap: bool, budget: Budget) -> QuestionRule:
    """Return the rule that fixes the chances to those in `source`, made exact if `snap` is set."""
    if isinstance(source, LoadedMarginals):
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

    The least ε can only be enclosed, so its default gap is a thousandth of the largest value.
    """
    if gap is None and not _is_least(epsilon):
        return Fraction(0)
    return gap_or_default(gap, instance)


def _is_least(epsilon: object) -> bool:
    return isinstance(epsilon, str) and epsilon == "least"
