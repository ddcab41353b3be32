"""`verify`: test a lottery that the user brings."""

from __future__ import annotations

from typing import cast

from ..errors import BadInput, LimitReached
from ..formats.reading import read_lottery, read_table
from ..model.lottery import PAYMENT_KINDS, PaymentKind
from ..problems.verify.pareto import without_ex_post
from ..problems.verify.properties import assess, require_in_reach
from ..problems.verify.repair import repair_lottery
from ..problems.verify.snap import snap_lottery
from ..question.objectives import Judge, LeastSubsidy, Nearest, Objective
from ..question.payments import Payments
from ..question.question import Question
from .arguments import InstanceLike, non_negative, one_of, require_flags, start_run
from .judging import Notions, fairness_over, read_notions
from .result import VerifyResult, certified
from .ruling import RulesLike, stated_rules
from .seating import Capacity, seated


def verify(
    instance: InstanceLike,
    lottery: object,
    *,
    bundles: bool = False,
    epsilon: object = 0,
    payments: PaymentKind | None = None,
    snap: bool = False,
    guide: bool = True,
    time_limit: object = None,
    one_each: bool = False,
    capacity: Capacity = None,
    wanted_only: bool = False,
    rules: RulesLike = None,
    fairness: Notions = None,
    ex_post: Notions = None,
) -> VerifyResult:
    """Return whether the given lottery is iEF, and which other properties it has.

    Args:
        instance: The values, with a row for each agent and a column for each item. This is a path,
            an `Instance`, or a list, dict, array or frame. To state a file's layout, pass it
            through `read_instance` first.
        lottery: The lottery, as a path, a `Result`, a list of pairs (probability, allocation), or
            one allocation. An allocation maps each agent's name to a list of items.
        bundles: Whether an agent may get several items although the table is square.
        epsilon: How much interim envy to tolerate, in the unit of the values.
        payments: "A", "B" or "C" to find the least subsidies that make the lottery iEF. They depend
            on the agent (A), on the bundle (B), or on the agent and the outcome (C).
        snap: Whether to find the nearest exactly iEF lottery on the same outcomes, for
            probabilities that were rounded. It does not go with `payments`.
        guide: Whether floating point may suggest where to look. It saves time, and never decides a
            result. Without it, the same input always gives the same bytes.
        time_limit: The most seconds to spend, or None for no limit. A Pareto property that is still
            open at the limit is None.
        one_each: Whether each agent gets exactly one item, so that items may be left over.
        capacity: How many agents may share an item, as one number for all items or a dict by item.
            It implies `one_each`.
        wanted_only: Whether nobody may get an item that they value at 0. It implies `one_each`.
        rules: Limits on who gets what, as a `Rule`, the path of a table of rules, or a list of
            these. The Pareto properties compare the lottery only with what meets the rules.
        fairness: What the lottery must meet: one or more of "ief", "iefx", "ief1" and "ex-ante", or
            else "none". The default is "ief".
        ex_post: What every outcome must meet: any of "ef", "efx", "ef1", "prop" and "mms".

    Returns:
        A `VerifyResult` that the checker has accepted. Its `status` is "ief" or "not-ief". With
        `fairness` or `ex_post` it is "fair" or "not-fair", and with `snap` or `payments` it is
        "optimal" or "infeasible". Test the status, since every result is true as a bool.

    Raises:
        BadInput: A file or an argument cannot be used, or the lottery breaks a capacity or a rule.
        LimitReached: The lottery is too large, or the time limit ended `snap` or `payments`.

    >>> result = verify([[2, 1], [3, 0]], {"1": ["b"], "2": ["a"]})
    >>> result.status, result.properties.proportional
    ('not-ief', False)
    >>> result.worst_envy
    Envy(agent='1', bundle=['b'], other='2', amount=Fraction(1, 1))
    """
    run = start_run(time_limit, guide)
    tolerance = non_negative(epsilon, "epsilon")
    require_flags(snap=snap)
    if payments is not None:
        one_of(payments, PAYMENT_KINDS, "payments")
        if snap:
            raise BadInput(
                "--snap moves the probabilities and --payments keeps them fixed: use one at a time"
            )
    asked, loaded = read_notions(fairness, ex_post), read_table(instance)
    table = seated(loaded.instance, one_each, capacity, wanted_only, bundles)
    given = read_lottery(lottery, table, bundles=bundles, exact=not snap)
    require_in_reach(table, given, program=snap or payments in ("B", "C"))
    question = Question.about(table, bundles, stated_rules(rules, table))
    has_money_or_snaps = snap or payments is not None or given[0].payments is not None
    if has_money_or_snaps and not asked.is_plain:
        raise BadInput(
            "only iEF is judged with payments or after --snap, so leave out --fairness and "
            "--ex-post, or else give a lottery without payments"
        )
    question = question.with_fairness(fairness_over(question.space, asked, run.budget))
    question = question.tolerating(tolerance).on_outcomes_of(given)
    # Snapping moves the probabilities, and so can mend a rule on average.
    if breach := question.breach(given, averages=not snap):
        raise BadInput(f"the lottery does not meet the rules: {breach}")
    if payments is not None:
        question = question.with_payments(Payments(payments)).with_objective(LeastSubsidy())
        answer = repair_lottery(question, run)
    elif snap:
        answer = snap_lottery(question.with_objective(Nearest()), run)
    else:
        is_judged = not has_money_or_snaps and (fairness is not None or bool(asked.ex_post))
        answer = assess(question.with_objective(Judge() if is_judged else Objective()), given, run)
    try:
        return cast(VerifyResult, certified(answer, loaded, run.budget))
    except LimitReached as limit:
        # The checker's own search for a better partition may be much longer than ours.
        return cast(VerifyResult, certified(without_ex_post(answer, limit), loaded, run.budget))
