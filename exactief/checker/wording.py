"""This module words rejections in an instance's own names. No verdict depends on it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from .text import count, differs, quote, show, show_names


class Words:
    """Its methods take agents and items as indices, bundles as bits, and values over `unit`."""

    def __init__(self, agents: list[str], items: list[str], unit: int) -> None:
        self.agents, self.items, self.unit = agents, items, unit

    def value(self, value: int) -> str:
        """Return a value in the instance's unit as the rational that it stands for."""
        return show(Fraction(value, self.unit))

    def agent(self, i: int) -> str:
        """Return "agent" and the quoted name of agent i."""
        return f"agent {quote(self.agents[i])}"

    def item(self, j: int) -> str:
        """Return the quoted name of item j, in braces."""
        return show_names([self.items[j]])

    def bundle(self, bundle: int) -> str:
        """Return the quoted names of the bundle's items, in braces."""
        return show_names([name for j, name in enumerate(self.items) if bundle >> j & 1])

    def allocation(self, bundles: Sequence[int]) -> str:
        """Return the first thirty bundles of an allocation."""
        shown = " ".join(map(self.bundle, bundles[:30]))
        return f"{shown} …" if len(bundles) > 30 else shown

    def given_out(self, j: int, times: int) -> str:
        """Return the reason that item j is given out too many times."""
        return f"{self.item(j)} is given out {'twice' if times == 2 else f'{times} times'}"

    def left_over(self, given: Iterable[int]) -> str:
        """Return the reason that nobody gets the items outside `given`."""
        return f"nobody gets {self.bundle(~sum(1 << j for j in given))}"

    def not_ief(
        self, domain: str, epsilon: int, i: int, bundle: int, k: int, amount: Fraction | None
    ) -> str:
        """Return the reason that agent i with the bundle envies k, by `amount` if it is defined."""
        how = "through payments at probability 0" if amount is None else f"by {show(amount)}"
        return (
            f"is not iEF over {domain} with ε = {self.value(epsilon)}:"
            f" {self.agent(i)} with {self.bundle(bundle)} envies {self.agent(k)} {how}"
        )

    def no_candidate(self, i: int, value: int, demand: int) -> str:
        """Return the reason that agent i gets less than their demand."""
        return (
            f"is no candidate: {self.agent(i)} gets {self.value(value)},"
            f" but any candidate gives at least {self.value(demand)}"
        )

    def can_get(self, over: str, agents: int, seats: int) -> str:
        """Return the reason that so many agents reach so many seats, or items over matchings."""
        n, what = len(self.agents), count(seats, "item")
        if over == "assignments":
            what = f"over {count(n, 'seat')}" if seats > n else count(seats, "seat")
        return f"{count(agents, 'agent')} can get {what}"

    def envies_too_little(self, i: int, k: int, l: int, amount: int) -> str:
        """Return the reason that agent k can get an item l which agent i envies too little."""
        return (
            f"{self.agent(k)} can get {self.item(l)}, which"
            f" {self.agent(i)} envies by only {self.value(amount)}"
        )

    def prefers(self, i: int, j: int, amount: Fraction, share: bool) -> str:
        """Return the reason that agent i prefers item j, by an amount or by a share."""
        by = f"a share of {show(amount)}" if share else show(amount)
        return f"{self.agent(i)} prefers {self.item(j)} at these prices, by {by}"

    def wrong_marginal(self, i: int, j: int, found: Fraction, wanted: Fraction) -> str:
        """Return the reason that a lottery gives agent i item j with the wrong probability."""
        return f"gives {self.agent(i)} {self.item(j)} with probability {differs(found, wanted)}"
