"""What holds of one lottery."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction

from ...budget import Interrupt, interruptible
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import Rational, common_denominator, scaled
from ...model.answers import Assessment, Properties, RowEnvy
from ...model.envy import EnvyRows, interim_envy
from ...model.instance import Allocation, Instance
from ...model.limits import MAX_PROGRAM_AGENTS
from ...model.lottery import PAYMENT_KINDS, Lottery, PaymentKind
from ...model.welfare import EGALITARIAN, LOG_NASH, UTILITARIAN, WELFARES, Welfare
from ...question.answers import Answer, Repair, Snap
from ...question.objectives import Judge
from ...question.question import Question
from .pareto import judge_pareto

MAX_CONDITIONS = 1_000_000


def require_in_reach(instance: Instance, lottery: Lottery, program: bool) -> None:
    """Raise `LimitReached` if the lottery is too large to verify.

    `program` says that the question needs a linear program, for which the limit is lower.
    """
    n = len(instance.agents)
    if program and n > MAX_PROGRAM_AGENTS:
        raise LimitReached(
            f"{n:,} agents are more than the limit of {MAX_PROGRAM_AGENTS} for --snap and for "
            "B- and C-payments"
        )
    conditions = (n - 1) * len({held for o in lottery for held in enumerate(o.allocation)})
    if conditions > MAX_CONDITIONS:
        raise LimitReached(
            f"the lottery has {conditions:,} envy conditions, more than the limit of "
            f"{MAX_CONDITIONS:,}"
        )


def assess(
    question: Question, lottery: Lottery, run: Run, change: Snap | Repair | None = None
) -> Answer:
    """Return the answer that states the properties, worst envy and welfare of the lottery.

    `change` is the proof of the snap or the repair that made the lottery from the given lottery.
    """
    instance, interrupt = question.instance, run.budget.check_overtime
    envy = interim_envy(instance, lottery, interrupt=interrupt)
    row = max(sorted(envy), key=envy.__getitem__, default=None)
    worst = row and RowEnvy(row, envy[row])
    values = {value for outcome in lottery for value in instance.utilities(outcome.allocation)}
    # Nash welfare has no meaning for chores.
    names = (UTILITARIAN, EGALITARIAN) if instance.signed else WELFARES
    measures = [Welfare(name, len(instance.agents), values, interrupt) for name in names]
    welfare = dict.fromkeys(WELFARES) | {
        m.name: None
        if m.name == LOG_NASH and 0 in values
        else m.expected(instance, interruptible(lottery, interrupt, 1))
        for m in measures
    }
    fairness = _fairness(instance, lottery, interrupt)
    ex_post, ex_ante, pareto, warnings = judge_pareto(question, lottery, run)
    ief = worst is None or worst.amount <= question.epsilon
    properties = Properties(ief, *fairness, ex_post, ex_ante)
    kinds = None if lottery[0].payments is None else _payment_kinds(lottery)
    assessment = Assessment(lottery, properties, worst, welfare, kinds, measures[-1].base, pareto)
    if isinstance(question.objective, Judge):
        assessment = assessment._replace(judgement=question.fairness.judge(instance, lottery))
    return Answer.of_given_lottery(question, assessment, change)._replace(warnings=tuple(warnings))


def payee(kind: PaymentKind | None, allocation: Allocation, agent: int) -> Hashable:
    """Return all that the agent's payment may depend on under this kind (Definitions 6.1 to 6.3).

    Payments with the same payee must be equal.
    """
    return agent if kind == "A" else allocation[agent] if kind == "B" else (agent, allocation)


def _fairness(
    instance: Instance, lottery: Lottery, interrupt: Interrupt
) -> tuple[bool, bool, bool]:
    """Return whether the lottery is ex-ante envy-free, ex-post envy-free, and proportional."""
    envy, scale = EnvyRows(instance.values), common_denominator(x for x, _, _ in lottery)
    expected: dict[tuple[int, int], Rational] = {}
    ex_post = proportional = True
    for probability, allocation, payments in lottery:
        interrupt()
        weight = scaled(probability, scale)
        lead: list[Rational] = [0] * len(allocation)
        for (agent, _, other), margin in envy.column(allocation, payments or ()).items():
            expected[agent, other] = expected.get((agent, other), 0) + weight * margin
            lead[agent] += margin
            ex_post = ex_post and margin >= 0
        proportional = proportional and min(lead) >= 0
    return min(expected.values(), default=0) >= 0, ex_post, proportional


def _payment_kinds(lottery: Lottery) -> tuple[PaymentKind, ...]:
    """Return those of the kinds A, B and C that the lottery's payments belong to."""

    def holds(kind: PaymentKind) -> bool:
        paid: dict[Hashable, Fraction] = {}
        return all(
            paid.setdefault(payee(kind, allocation, agent), payment) == payment
            for _, allocation, payments in lottery
            for agent, payment in enumerate(payments or ())
        )

    return tuple(filter(holds, PAYMENT_KINDS))
