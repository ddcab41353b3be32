"""The result of `solve`, for a person."""

from __future__ import annotations

from ...exact.expression import parse_real
from ...exact.rational import format_decimal, parse_rational
from ...problems.certificate import Json
from ..view import Block, lottery_table, show_number, show_real


def describe(certificate: Json) -> list[Block]:
    claim, instance = certificate["claim"], certificate["instance"]
    least = claim["epsilon"] == "least"
    blocks: list[Block] = [_least_verdict(claim) if least else _verdict(claim)]
    if claim.get("reason"):
        blocks.append(claim["reason"])
    if claim["lottery"]:
        blocks.append(lottery_table(instance["agents"], claim["lottery"]))
    if not least:
        blocks += _figures(claim)
    if claim["status"] == "infeasible":
        cure = "`exactief solve --epsilon least` finds the least envy that must be tolerated."
        if len(instance["agents"]) == len(instance["items"]):
            cure = f"With money, try `exactief subsidy` or `exactief rent`. {cure}"
        blocks.append(cure)
    return blocks


def _verdict(claim: Json) -> str:
    kind = f"iEF lottery over {claim['over']}"
    if parse_rational(claim["epsilon"]):
        kind = f"ε-{kind} (ε = {show_number(claim['epsilon'])})"
        if claim["welfare"] == "log-nash":
            kind += " that gives everyone some value"
    return {
        "optimal": f"this is the best {kind} for {claim['welfare']} welfare.",
        "bounded": f"this is an {kind}, not proved to be the best.",
        "infeasible": f"there is no {kind}.",
        "undecided": f"it is not known whether there is an {kind}.",
    }[claim["status"]]


def _least_verdict(claim: Json) -> str:
    opening = f"the least ε with an ε-iEF lottery over {claim['over']} is"
    upper = show_number(claim["upper"])
    if claim["status"] == "optimal":
        return f"{opening} {upper}."
    return f"{opening} between {show_number(claim['lower'])} and {upper}, which this one reaches."


def _figures(claim: Json) -> list[str]:
    lines = []
    if claim["value"] is not None:
        lines.append(f"Expected {claim['welfare']} welfare: {show_real(claim['value'])}")
    if claim["status"] != "optimal" and claim["upper"] is not None:
        lines.append(f"No such lottery exceeds: {show_number(claim['upper'])}")
        if claim["lower"] is not None:
            gap = parse_rational(claim["upper"]) - parse_rational(claim["lower"])
            lines.append(f"Gap: {show_number(gap)}")
    if claim["unconstrained"] is not None:
        lines.append(f"Best welfare without fairness: {show_real(claim['unconstrained'])}")
        if claim["price"] is not None:
            lines.append(f"Price of iEF: {show_number(claim['price'])}")
        elif claim["status"] == "optimal" and claim["welfare"] == "average-nash":
            free, fair = (parse_real(claim[k]).approximate(128) for k in ("unconstrained", "value"))
            if fair:
                lines.append(f"Price of iEF: ≈ {format_decimal(free / fair)}")
    return lines
