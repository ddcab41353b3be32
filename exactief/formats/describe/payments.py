"""A subsidy or a rent division, as a household reads it."""

from __future__ import annotations

from fractions import Fraction

from ...exact.rational import parse_rational
from ...problems.certificate import Json, decode_instance, decode_lottery
from ..view import Block, Table, show_bundle, show_number

_KINDS = {
    "A": "A-payments (one for each agent)",
    "B": "B-payments (one for each item)",
    "C": "C-payments (they may differ between outcomes)",
}


def describe(certificate: Json) -> list[Block]:
    claim = certificate["claim"]
    blocks: list[Block] = [_verdict(claim), _terms(claim)]
    if reason := claim.get("reason"):
        stopped = claim["status"] in ("bounded", "undecided")
        blocks.append(f"{'Stopped early' if stopped else 'Note'}: {reason}.")
    lottery, split = claim["lottery"], claim["envy_free_split"]
    if lottery is not None:
        if claim["status"] == "unattained":
            achieved = show_number(claim["achieved"])
            blocks.append(f"The lottery below is {_fair(claim)}, and reaches {achieved}.")
        blocks += [_comparison(claim), _outcomes(certificate), _agents(certificate)]
        if min(map(parse_rational, claim["utilities"].values())) < 0:
            blocks.append(
                "Note: a tenant with a negative utility pays more than they say their room is "
                "worth. Values must be in the same money as the rent, not in points or ranks."
            )
    elif split is not None:
        blocks.append(_comparison(claim))
    if claim.get("relaxation") not in (None, claim["lower"]):
        blocks.append(f"The paper's LP (14) gives only {show_number(claim['relaxation'])}.")
    return blocks + [f"Warning: {warning}" for warning in claim.get("warnings", ())]


def _fair(claim: Json) -> str:
    return "ε-iEF" if parse_rational(claim["epsilon"]) else "iEF"


def _verdict(claim: Json) -> str:
    status, subsidy = claim["status"], claim["problem"] == "subsidy"
    lotteries = f"{_fair(claim)} lotteries over matchings"
    goal = "the least expected subsidy" if subsidy else "the best utility for the worst-off tenant"
    lower, upper = (claim[key] and show_number(claim[key]) for key in ("lower", "upper"))
    if status == "optimal":
        return f"among {lotteries}, {goal} is {lower}."
    if status == "unattained":
        what = "an expected subsidy" if subsidy else "a utility for the worst-off tenant"
        return f"{lotteries} come arbitrarily close to {what} of {lower}; none reaches it."
    if status == "bounded":
        return f"among {lotteries}, {goal} lies between {lower} and {upper}."
    if status == "infeasible":
        return f"there is no {_fair(claim)} lottery over matchings with such payments."
    known = f"at least {lower}" if lower else f"at most {upper}" if upper else "not known"
    return f"no lottery was found; among {lotteries}, if any, {goal} is {known}."


def _terms(claim: Json) -> str:
    terms = [_KINDS[claim["payments"]]]
    if claim["problem"] == "rent":
        always = claim["balanced"] or claim["payments"] != "C"
        terms += [
            f"a rent of {show_number(claim['rent'])} "
            + ("in every outcome" if always else "on average"),
            "tenants may be paid" if claim["allow_negative"] else "no tenant is paid",
        ]
    if parse_rational(claim["epsilon"]):
        terms.append(f"ε = {show_number(claim['epsilon'])}")
    return f"Terms: {'; '.join(terms)}."


def _comparison(claim: Json) -> str:
    if claim["envy_free"] is None:
        return "There is no envy-free split on these terms."
    value = show_number(claim["envy_free"])
    if claim["lottery"] == claim["envy_free_split"]:
        if claim["status"] == "optimal":
            return "No lottery is needed: this envy-free split is as good as any."
        if claim["status"] == "unattained":
            return "This envy-free split is close enough, so no lottery is needed."
        return "No better lottery than this envy-free split was found."
    if claim["problem"] == "subsidy":
        return f"The best envy-free split needs a subsidy of {value}."
    return f"The best envy-free split gives the worst-off tenant {value}."


def _money(claim: Json) -> tuple[str, int]:
    """The verb, and the sign that makes the usual amount positive."""
    return ("receives", 1) if claim["problem"] == "subsidy" else ("pays", -1)


def _outcomes(certificate: Json) -> Table:
    verb, sign = _money(certificate["claim"])
    agents = certificate["instance"]["agents"]
    rows = []
    for outcome in certificate["claim"]["lottery"]:
        row: list[str | Fraction] = [parse_rational(outcome["probability"])]
        for agent in agents:
            row += [show_bundle(outcome["allocation"][agent]), sign * _payment(outcome, agent)]
        rows.append(row)
    header = [heading for agent in agents for heading in (f"{agent} gets", verb)]
    return Table("Lottery", ["probability", *header], rows)


def _agents(certificate: Json) -> Table:
    """Each agent's expectations, with the envy-free split beside them if that is another."""
    claim, instance = certificate["claim"], decode_instance(certificate["instance"])
    verb, sign = _money(claim)
    lottery, split = decode_lottery(instance, claim["lottery"]), claim["envy_free_split"]
    header = ["agent", f"{verb} on average", "expected utility"]
    rows: list[list[str | Fraction]] = [
        [
            agent,
            sign * sum((o.probability * o.payment(i) for o in lottery), Fraction(0)),
            parse_rational(claim["utilities"][agent]),
        ]
        for i, agent in enumerate(instance.agents)
    ]
    if split not in (None, claim["lottery"]):
        header += ["envy-free split: gets", verb, "utility"]
        (outcome,) = decode_lottery(instance, split)
        for i, (row, bundle) in enumerate(zip(rows, outcome.allocation)):
            paid = outcome.payment(i)
            row += [instance.items[bundle[0]], sign * paid, instance.worth(i, bundle) + paid]
    return Table("Agents", header, rows)


def _payment(outcome: Json, agent: str) -> Fraction:
    return parse_rational(outcome["payments"][agent]) if "payments" in outcome else Fraction(0)
