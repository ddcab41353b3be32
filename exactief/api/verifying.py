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
    """Return whether the lottery is iEF (up to `epsilon`), and its other properties.

    With `payments` ("A", "B" or "C"), find the least subsidies of that kind that make it so. With
    `snap`, find the nearest exactly iEF lottery on the same outcomes. Both raise `LimitReached`
    at the time limit; a Pareto property that a limit leaves open is None. `one_each`,
    `capacity`, `wanted_only` and `rules` are as for `solve`. A lottery that breaks a rule is
    `BadInput`, and the Pareto properties compare it only with what meets the rules.

    With `fairness` or `ex_post`, which are as for `solve`, the status is "fair" or "not-fair" by
    those notions, and `judgement` has a witness for each notion that fails.

    >>> verify([[2, 1], [3, 0]], {"1": ["b"], "2": ["a"]})["worst_envy"]
    {'agent': '1', 'bundle': ['b'], 'other': '2', 'amount': '1'}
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
