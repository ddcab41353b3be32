"""`draw`: one outcome of a certified lottery."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..errors import BadInput
from ..exact.rational import format_integer
from ..formats.describe import tolerated_envy
from ..formats.reading.names import Names
from ..model.envy import worst_envy
from ..model.instance import Instance
from ..model.lottery import Lottery, Outcome
from ..problems.draw import draw_outcome
from ..question.answers import AnyAnswer
from ..text.view import show_name, show_number
from .checking import check
from .result import answer_of, lottery_of


class Draw(NamedTuple):
    """The outcome that was drawn. A draw for one agent holds only that agent's entries.

    Attributes:
        allocation: The list of each agent's items, by the agent's name.
        payments: The money that each agent receives, or None without payments. A bill is negative.
        probability: The outcome's probability, or None in a draw for one agent.
        warnings: Sentences on what the draw does not promise.
    """

    allocation: dict[str, list[str]]
    payments: dict[str, Fraction] | None
    probability: Fraction | None
    warnings: tuple[str, ...]


def draw(
    certificate: object,
    *,
    seed: str | int | None = None,
    agent: str | None = None,
    time_limit: object = None,
) -> Draw:
    """Draw one outcome from a certified lottery, with exactly the stated probabilities.

    Args:
        certificate: A certificate, as a path, a dict or a `Result`. It is checked first.
        seed: Text or a whole number that decides the outcome by a public rule. Without a seed, the
            system's randomness decides anew at each call.
        agent: The name of the only agent whose share is returned. Give every agent's call the same
            seed.
        time_limit: The most seconds to spend on checking the certificate, or None for no limit.

    Returns:
        A `Draw`. If the lottery is not exactly iEF, its `warnings` say so.

    Raises:
        BadInput: The certificate holds no lottery, or the seed or the agent cannot be used.
        Rejected: The certificate does not prove its claim.
        LimitReached: The time limit, or a limit of the checker, came before the check was done.

    >>> from exactief import solve
    >>> draw(solve([[2, 1], [1, 2]]), seed="dice 4 1 6").allocation
    {'1': ['a'], '2': ['b']}
    """
    return draw_in_full(certificate, seed, agent, time_limit)[0]


def draw_in_full(
    certificate: object, seed: object, agent: str | None, time_limit: object
) -> tuple[Draw, AnyAnswer, Outcome]:
    """Draw as `draw` does, and also return the certificate's answer and the whole outcome."""
    text = _read_seed(seed)
    checked = check(certificate, time_limit=time_limit)
    held = lottery_of(checked)
    if held is None:
        raise BadInput(
            f"there is nothing to draw: this certificate ({checked['problem']}, {checked.status}) "
            "holds no lottery"
        )
    instance, lottery = held
    shown = dict(enumerate(instance.agents))
    envy = worst_envy(instance, lottery)
    warnings = _envy_warnings(answer_of(checked), envy)
    if agent is not None:
        index = Names("agent", instance.agents).find(str(agent), "the draw")
        shown = {index: shown[index]}
        # The warning is about the lottery and not the outcome, so it tells the agent nothing more.
        warnings += _payment_warnings(instance, lottery, index)
        if text is None:
            warnings.append(
                "without a seed each run is a new draw, so shares from several runs may clash"
            )
    outcome = draw_outcome(instance, lottery, text)
    probability, allocation, payments = outcome
    drawn = Draw(
        {name: [instance.items[item] for item in allocation[i]] for i, name in shown.items()},
        None if payments is None else {name: payments[i] for i, name in shown.items()},
        probability if agent is None else None,
        tuple(warnings),
    )
    return drawn, answer_of(checked), outcome


def _read_seed(seed: object) -> str | None:
    """Return the seed as text, or None without a seed. Raise `BadInput` for an unusable seed."""
    if seed is None:
        return None
    if isinstance(seed, bool) or not isinstance(seed, str | int):
        raise BadInput(f"the seed must be text or a whole number, not {type(seed).__name__}")
    text = seed if isinstance(seed, str) else format_integer(seed)
    if not text:  # An empty seed may come from a shell variable that was never set.
        raise BadInput("the seed is empty; leave it out to use the system's randomness")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise BadInput("the seed is not valid UTF-8 text") from None
    return text


def _envy_warnings(answer: AnyAnswer, envy: Fraction) -> list[str]:
    """Return a warning that the lottery is not exactly iEF, or no warning if `envy` is 0."""
    if not envy:
        return []
    if envy <= tolerated_envy(answer):
        return [f"this lottery is not exactly iEF: it allows envy of up to ε = {show_number(envy)}"]
    return [f"this lottery is not iEF: its interim envy reaches {show_number(envy)}"]


def _payment_warnings(instance: Instance, lottery: Lottery, agent: int) -> list[str]:
    """Return a warning if the agent may envy more once they see their own payment."""
    if lottery[0].payments is None:
        return []
    from ..formats.report.prospect import envy_on_seeing_payment

    if (envy := envy_on_seeing_payment(instance, lottery, agent)) is None:
        return []
    return [
        f"a payment can hint at what the others got, so agent {show_name(instance.agents[agent])} "
        f"may then expect to gain up to {show_number(envy)} by swapping"
    ]
