"""`draw`: one outcome of a certified lottery."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..errors import BadInput
from ..exact.rational import format_integer
from ..formats.describe import payment_caveat, tolerated_envy
from ..formats.reading.names import Names
from ..model.envy import worst_envy
from ..model.lottery import Outcome
from ..problems.draw import draw_outcome
from ..question.answers import AnyAnswer
from ..text.view import show_number
from .checking import check
from .result import answer_of, lottery_of


class Draw(NamedTuple):
    """The outcome that was drawn, by the names of agents and items.

    A draw for one agent holds only that agent's entries, and no probability.
    """

    allocation: dict[str, list[str]]
    payments: dict[str, Fraction] | None
    """Money received is positive."""
    probability: Fraction | None
    warnings: tuple[str, ...]


def draw(
    certificate: object,
    *,
    seed: str | int | None = None,
    agent: str | None = None,
    time_limit: object = None,
) -> Draw:
    """Check the certificate, and draw from its lottery with exactly the stated probabilities.

    Without `seed` the system's randomness decides, anew at each call. With `agent`, only that
    agent's share is returned. A lottery that is not iEF is drawn from too, with a warning.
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
        # The caveat is about the lottery and not the outcome, so it tells the agent nothing more.
        if caveat := payment_caveat(instance, lottery, envy):
            warnings.append(caveat)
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
    verdict = "only ε-iEF" if envy <= tolerated_envy(answer) else "not iEF"
    return [f"this lottery is {verdict}: its interim envy reaches {show_number(envy)}"]
