"""`solve`: the best iEF lottery without payments."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, cast

from ..budget import Budget, Progress
from ..errors import BadInput
from ..formats.reading import ReadOptions, read_marginals, read_table, source_name
from ..formats.reading.source import log_notes
from ..model.answers import Marginals, Matrix
from ..model.instance import Instance
from ..model.welfare import WELFARES, WelfareName
from ..problems.snapping import exact_marginals
from ..problems.solve.least_epsilon import advise_epsilon, solve_least_epsilon
from ..problems.solve.optimum import solve_optimum
from ..problems.solve.question import METHODS, Method, Question
from .arguments import InstanceLike, gap_or_default, non_negative, one_of, require_flags, start_run
from .result import SolveResult, certified
from .seating import Capacity, seated

_SOLVING_SHARE = Fraction(9, 10)  # of the time limit; the rest is for writing and checking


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
    """The iEF lottery of greatest expected welfare, or a proof that there is no iEF lottery.

    `instance` is a path or a table of values. A square one is divided by matchings, unless
    `bundles` is set. `epsilon` is the envy to tolerate, or "least". The run may stop once its
    bounds are within `gap`. At `time_limit` seconds, or on Ctrl-C, it returns what it has proved.

    With `one_each`, a `capacity` or `wanted_only`, the lottery is over assignments. `marginals`
    fixes each agent's chance of each item, and `snap` first moves rounded ones to exact ones.

    >>> solve([["1/3", "2/3", 0], [0, 0.5, 0.5], [0, 0.5, 0.5]]).value
    Fraction(4, 3)
    """
    run = start_run(time_limit, guide, progress).share(_SOLVING_SHARE)
    require_flags(snap=snap)
    loaded = read_table(instance)
    table, given = seated(loaded.instance, one_each, capacity, wanted_only, bundles), None
    if marginals is not None:
        if bundles:
            raise BadInput("--marginals are for one item each, so they do not go with --bundles")
        table = seated(table, one_each=not table.square)
        given = _marginals(marginals, table, snap, run.budget)
    elif snap:
        raise BadInput("--snap moves given marginals, so it needs --marginals")
    least = _is_least(epsilon)
    question = Question(
        table,
        table.over(bundles),
        welfare=one_of(welfare, WELFARES, "the welfare"),
        epsilon=Fraction(0) if least else non_negative(epsilon, "epsilon"),
        method=one_of(method, METHODS, "the method"),
        gap=Fraction(0) if least else accepted_gap(table, epsilon, gap),
        marginals=given,
    )
    if least:
        answer = solve_least_epsilon(question, accepted_gap(table, epsilon, gap), run)
        return cast(SolveResult, certified(answer, loaded, run.budget))
    solved = advise_epsilon(solve_optimum(question, run).answer(), run)
    return cast(SolveResult, certified(solved, loaded, run.budget))


def _marginals(source: object, instance: Instance, snap: bool, budget: Budget) -> Marginals:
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
    """The least ε can only be enclosed, so by default it gets a thousandth of the largest value."""
    return gap_or_default(gap, instance) if gap is not None or _is_least(epsilon) else Fraction(0)


def _is_least(epsilon: object) -> bool:
    return isinstance(epsilon, str) and epsilon == "least"
