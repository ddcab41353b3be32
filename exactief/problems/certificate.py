"""Model objects to and from their JSON form in `docs/certificates.md`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ..exact.rational import Rational, format_rational, parse_rational
from ..model.envy import EnvyRow
from ..model.instance import Instance
from ..model.lottery import Lottery, Outcome, expected_utilities

Json = dict[str, Any]

FORMAT = "exactief-certificate"
VERSION = 1


def certificate(instance: Instance | Json, claim: Json, proof: Json) -> Json:
    if isinstance(instance, Instance):
        instance = {
            "agents": list(instance.agents),
            "items": list(instance.items),
            "values": [encode_numbers(row) for row in instance.values],
        }
    return {
        "format": FORMAT,
        "version": VERSION,
        "instance": instance,
        "claim": claim,
        "proof": proof,
    }


def allowance(nodes: int) -> int:
    """`proof.steps` for searches that took us `nodes`; another checker may branch otherwise."""
    return 1_000_000 + 20 * nodes


def encode_number(number: Rational | None) -> str | None:
    return None if number is None else format_rational(number)


def encode_numbers(numbers: Iterable[Rational]) -> list[str]:
    return [format_rational(number) for number in numbers]


def encode_lottery(instance: Instance, lottery: Lottery | None) -> list[Json] | None:
    if lottery is None:
        return None
    encoded = []
    for probability, allocation, payments in lottery:
        bundles = [[instance.items[item] for item in bundle] for bundle in allocation]
        outcome: Json = {
            "probability": format_rational(probability),
            "allocation": dict(zip(instance.agents, bundles)),
        }
        if payments is not None:
            outcome["payments"] = dict(zip(instance.agents, encode_numbers(payments)))
        encoded.append(outcome)
    return encoded


def encode_utilities(instance: Instance, lottery: Lottery | None) -> dict[str, str] | None:
    if lottery is None:
        return None
    return dict(zip(instance.agents, encode_numbers(expected_utilities(instance, lottery))))


def encode_multipliers(multipliers: Mapping[EnvyRow, Fraction]) -> list[list[Any]]:
    return [
        [agent, list(bundle), other, format_rational(y)]
        for (agent, bundle, other), y in sorted(multipliers.items())
        if y
    ]


def decode_instance(encoded: Json) -> Instance:
    """From a certificate that the checker has accepted."""
    values = tuple(tuple(map(parse_rational, row)) for row in encoded["values"])
    return Instance(tuple(encoded["agents"]), tuple(encoded["items"]), values)


def decode_lottery(instance: Instance, encoded: list[Json]) -> Lottery:
    """From a certificate that the checker has accepted."""
    index = {item: position for position, item in enumerate(instance.items)}

    def decode(outcome: Json) -> Outcome:
        bundles, paid = outcome["allocation"], outcome.get("payments")
        return Outcome(
            parse_rational(outcome["probability"]),
            tuple(tuple(sorted(index[j] for j in bundles[agent])) for agent in instance.agents),
            None if paid is None else tuple(parse_rational(paid[i]) for i in instance.agents),
        )

    return tuple(map(decode, encoded))
