"""The candidates include every allocation that a fair lottery under the rules can use."""

from collections.abc import Iterator
from functools import cached_property

from .instance import Allocation, Bundle, Edge, Lottery, allocation_of
from .objectives import MostWelfare
from .partitions import partitions
from .question import AnyQuestion
from .reader import Field
from .search import Hint, search


class Candidates:
    """A candidate gives each agent at least their entry of `demands`.

    With one item each, it also gives each agent an item of their entry of `reach`. An edge is left
    out of the reach only by a demand, a rule or a presolve step, and never for its sign.
    """

    def __init__(self, question: AnyQuestion, proof: Field | None, below: bool = False) -> None:
        """Work out the demands, and check and apply `proof.presolve`.

        With `proof` None the candidates are `plain`: fairness asks nothing of them. With `below`,
        they need serve only the lotteries whose envy is less than the question's ε.
        """
        instance, space, objective = question.instance, question.space, question.objective
        self.question, self.instance, self.space = question, instance, space
        self.plain, self.below = proof is None, below
        self.demands = list(map(self._demand, range(instance.n)))
        if isinstance(objective, MostWelfare) and objective.needs_positive_values:
            self.demands = [max(demand, 1) for demand in self.demands]
        self._struck: set[tuple[int, Bundle]] = set()
        for step in [] if proof is None else proof.get("presolve", []).entries():
            self.apply(step)

    @cached_property
    def reach(self) -> list[set[int]]:
        """Return for each agent the items that are left to them, or no sets over partitions."""
        if not self.space.one_each:
            return []
        reach = []
        for i, (row, demand) in enumerate(zip(self.instance.values, self.demands, strict=True)):
            items = {j for j, value in enumerate(row) if value >= demand}
            for rule in self.question.rules:
                items = {j for j in items if rule.allows_edge(i, j)}
            reach.append(items)
        return reach

    def apply(self, step: Field) -> None:
        """Remove the edges that a presolve step rules out, or reject the step."""
        if not self.space.one_each:
            step.reject("applies only over matchings or assignments")
        if step["rule"].choice("hall", "envy") == "hall":
            self._hall(step)
        else:
            self._envy(step)

    def strike(self, agent: int, bundle: Bundle) -> None:
        """Remove the candidates in which the agent holds just this bundle."""
        self._struck.add((agent, bundle))
        if self.space.one_each and bundle.bit_count() == 1:
            self.reach[agent].discard(bundle.bit_length() - 1)

    def admit(self, allocation: Allocation) -> bool:
        """Return whether the outcome is not struck, and meets the ex-post notions that count."""
        is_left = self._struck.isdisjoint(enumerate(allocation))
        return is_left and (self.plain or self.question.fairness.admits(allocation))

    def _demand(self, agent: int) -> int:
        """Return the least that a candidate gives to the agent."""
        if self.plain:
            return sum(v for v in self.instance.values[agent] if v < 0)  # No bundle is worth less.
        return self.question.fairness.demand(agent, self.below)

    def _hall(self, step: Field) -> None:
        """Remove others' edges to the seats that the step's agents must fill.

        If those agents outnumber their seats, there is no assignment, and all edges go.
        """
        step.keys("rule agents")
        agents = set(step["agents"].indices(self.instance.n))
        if not agents:
            step["agents"].reject("must not be empty")
        self.instance.budget.work(max(self.instance.n, self.instance.m) * len(agents))
        items = {j for i in agents for j in self.reach[i]}
        if (seats := self.space.seats.of(items)) > len(agents):
            step.reject(self.instance.words.can_get(self.space.over, len(agents), seats))
        for i, reach in enumerate(self.reach):
            if seats < len(agents):
                reach.clear()
            elif i not in agents:
                reach -= items

    def _envy(self, step: Field) -> None:
        """Remove an edge (i,j) with which i would envy k by more than ε, whatever k gets."""
        instance = self.instance
        instance.budget.work(instance.m)
        step.keys("rule agent item other")
        if self.question.fairness.interim != "ief":
            step.reject("applies only where iEF is asked for")
        i, j = step["agent"].index(instance.n), step["item"].index(instance.m)
        k = step["other"].index(instance.n)
        if i == k:
            step.reject("compares an agent with themselves")
        row = instance.values[i]
        beside = self.reach[k] - {j} if self.space.seats.capacity[j] == 1 else self.reach[k]
        for l in beside:
            if row[l] <= row[j] + self.question.fairness.epsilon:
                step.reject(instance.words.envies_too_little(i, k, l, row[l] - row[j]))
        self.reach[i].discard(j)

    def edges(self) -> list[Edge]:
        """Return the edges within the agents' reach, in lexicographic order."""
        return [(i, j) for i, reach in enumerate(self.reach) for j in sorted(reach)]

    def every(self) -> Iterator[tuple[Allocation, list[int]]]:
        """Yield every candidate, with each agent's value for their bundle."""
        instance, knapsacks = self.instance, self.question.knapsacks
        if not self.space.one_each:
            yield from partitions(instance, self.demands, [0] * instance.n, -1, knapsacks)
            return
        zeros, no_hint = dict.fromkeys(self.edges(), 0), Hint(None, [], [0] * instance.m)
        for b in search(self.space.seats, zeros, None, -1, 1, no_hint, instance.budget, knapsacks):
            yield allocation_of(b), [row[j] for row, j in zip(instance.values, b, strict=True)]

    def check_outcomes(self, lottery: Lottery) -> None:
        """Reject if an outcome of the lottery gives some agent less than their demand."""
        instance = self.instance
        for entry, outcome in zip(lottery.field.entries(), lottery.outcomes, strict=True):
            for i, value in enumerate(instance.own_values(outcome.allocation)):
                if value < self.demands[i]:
                    entry.reject(instance.words.no_candidate(i, value, self.demands[i]))
