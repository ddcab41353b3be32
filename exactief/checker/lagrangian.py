"""The Lagrangian adds up the rows of a question's parts, each times its multiplier in a proof.

    L(A,p) = Σ y·(the margin of an envy row)               with y ≥ 0
           + Σ w·(the margin of one agent over another)    with w ≥ 0, for ex-ante envy-freeness
           + Σ w·(the sum of a rule's row − its bound)     with w ≥ 0 unless the row is an equality
           + the objective's terms

Under a fair lottery that meets the rules, the first three lines have an expectation ≥ 0. Every
bound and every refutation rests on that.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul

from .arithmetic import common, ratio
from .envy import Row
from .instance import Allocation, Bundle, Edge, bundle_of, edges_of
from .limits import length
from .objectives import ObjectiveTerms
from .question import AnyQuestion
from .reader import Field
from .rule import RowName, Rule, RuleRow
from .search import Pair
from .welfare import Enclosure, Real, Welfare, zero_welfare


def read_multipliers(field: Field, reals: Welfare) -> dict[Row, Real]:
    """Return the multiplier y ≥ 0 of each envy row that the proof lists."""
    instance = reals.instance
    multipliers: dict[Row, Real] = {}
    for entry in field.entries():
        instance.budget.work(50)
        instance.budget.poll()  # One multiplier can take as long to read as many short steps.
        agent, bundle, other, y = entry.entries(4)
        i, k = agent.index(instance.n), other.index(instance.n)
        row = i, bundle_of(bundle.indices(instance.m)), k
        if i == k:
            entry.reject("compares an agent with themselves")
        if row in multipliers:
            entry.reject("repeats an earlier row")
        multipliers[row] = reals.read_nonnegative(y)
    return multipliers


def _read_rule_multipliers(field: Field, rule: Rule, reals: Welfare) -> list[tuple[RuleRow, Real]]:
    """Return each row of the rule that the proof lists, with its multiplier w.

    An inequality has E[sum − bound] ≥ 0, so only a w ≥ 0 gives its term an expectation ≥ 0.
    """
    rows = rule.rows()
    weighted: dict[RowName, tuple[RuleRow, Real]] = {}
    for entry in field.entries():
        reals.instance.budget.work(50)
        name, row = rule.find_row(entry, rows)
        if name in weighted:
            entry.reject(f"repeats an earlier {rule.row_noun}")
        stated = entry.entries()[-1]
        weight = reals.read(stated) if row.equality else reals.read_nonnegative(stated)
        weighted[name] = row, weight
    return list(weighted.values())


def _read_ex_ante_multipliers(
    field: Field, question: AnyQuestion, reals: Welfare
) -> list[tuple[RuleRow, Real]]:
    """Return each row E[v_i(A_i) − v_i(A_k)] ≥ −ε that the proof lists, with its multiplier."""
    instance, budget = question.instance, question.instance.budget
    weighted: dict[tuple[int, int], tuple[RuleRow, Real]] = {}
    for entry in field.entries():
        budget.work(40 * instance.m)
        budget.hold((len(weighted) + 1) * 2 * instance.m * instance.length, field)
        agent, other, weight = entry.entries(3)
        i, k = agent.index(instance.n), other.index(instance.n)
        if i == k:
            entry.reject("compares an agent with themselves")
        if (i, k) in weighted:
            entry.reject("repeats an earlier row")
        coefficients = {}
        for j, value in enumerate(instance.values[i]):
            coefficients[i, j] = ratio(budget, value, instance.unit)
            coefficients[k, j] = -coefficients[i, j]
        row = RuleRow(coefficients, -ratio(budget, question.fairness.epsilon, instance.unit))
        weighted[i, k] = row, reals.read_nonnegative(weight)
    return list(weighted.values())


def _add_rule_rows(
    question: AnyQuestion, proof: Field, reals: Welfare, objective: ObjectiveTerms
) -> tuple[Real, dict[Edge, Real]]:
    """Return the constant and the weight of each edge, from the objective and the linear rows."""
    constant, one = objective.constant, {1: Fraction(1)}
    constants = [(Fraction(1), constant)]
    by_edge = {edge: [(weight, one)] for edge, weight in objective.edges.items()}
    weighted = _read_ex_ante_multipliers(proof.get("expected_envy", []), question, reals)
    for rule in question.rules:
        if rule.proof_key and rule.proof_key in proof:
            weighted += _read_rule_multipliers(proof[rule.proof_key], rule, reals)
    for row, weight in weighted:
        question.instance.budget.work(len(row.coefficients))
        constants.append((-row.bound, weight))
        for edge, coefficient in row.coefficients.items():
            by_edge.setdefault(edge, []).append((coefficient, weight))
    if len(constants) > 1:
        constant = reals.weighted_sum(constants)
    return constant, {edge: reals.weighted_sum(terms) for edge, terms in by_edge.items()}


class Lagrangian:
    """L is held exactly, and in integers that can only overstate it.

    Those integers are L times `precision` times the instance's unit, and slopes in the payments
    are times `precision` alone. With rational multipliers they are exact. Only Nash welfare has
    other multipliers, and it has no payments.
    """

    def __init__(
        self,
        question: AnyQuestion,
        proof: Field,
        terms: ObjectiveTerms | None = None,
        *,
        reals: Welfare | None = None,
        name: object = "the multipliers",
    ) -> None:
        """Read the multipliers from `proof.envy` and from the key of each rule, where it has them.

        They are rationals, or reals of the welfare `reals`. A limit's message calls them `name`.
        """
        instance = question.instance
        self.instance, self.epsilon = instance, question.fairness.epsilon
        self._fairness = question.fairness
        if reals is None:
            reals = zero_welfare(instance)
        if terms is None:
            terms = ObjectiveTerms({1: Fraction(0)}, [], [])
        constant, edges = _add_rule_rows(question, proof, reals, terms)
        envy = read_multipliers(proof.get("envy", []), reals)

        every_real = [constant, *edges.values(), *envy.values()]
        coefficients = [c for real in every_real for c in real.values()]
        flat, self._denominator = common(
            instance.budget, [*coefficients, *terms.values, *terms.payments], name
        )
        self.length = length(max(map(abs, flat), default=0))
        self.precision = reals.precision(self._denominator)

        numerators = iter(flat)  # They are taken in the order of the list above.
        self._exact_constant = {g: next(numerators) for g in constant}
        self._exact_edges = {edge: {g: next(numerators) for g in edges[edge]} for edge in edges}
        self._exact_envy: dict[tuple[int, Bundle], dict[int, dict[int, int]]] = {}
        self._envy: dict[tuple[int, Bundle], dict[int, Enclosure]] = {}
        for (i, bundle, k), y in envy.items():
            self._exact_envy.setdefault((i, bundle), {})[k] = {g: next(numerators) for g in y}
            self._envy.setdefault((i, bundle), {})[k] = reals.enclose(y, self.precision)
        self._on_values = [next(numerators) for _ in terms.values] or [0] * instance.n
        self._on_payments = [next(numerators) for _ in terms.payments] or [0] * instance.n
        self._weighs_values = any(self._on_values)

        self.constant = reals.enclose(constant, self.precision)[1] * instance.unit
        self._edges = {
            edge: reals.enclose(weight, self.precision)[1] * instance.unit
            for edge, weight in edges.items()
        }
        self.weighs_edges = bool(edges)
        # For each agent and bundle that has envy multipliers, this is how many it has.
        self.rows_by_share = [len(others) for others in self._envy.values()]

    def _margin(self, i: int, value: int, own: Bundle, theirs: Bundle) -> int:
        """Return the margin of agent i, whose `own` bundle has this value, over another bundle."""
        allowance = self._fairness.allowance(self._fairness.interim, i, own, theirs)
        return value - self.instance.worth(theirs)[i] + allowance + self.epsilon

    def named_bundles(self) -> list[dict[Bundle, dict[int, int]]]:
        """Return the envy multipliers, which must be rational, by agent, bundle and other agent."""
        named: list[dict[Bundle, dict[int, int]]] = [{} for _ in range(self.instance.n)]
        for (i, bundle), rows in self._envy.items():
            named[i][bundle] = {k: y for k, (y, _) in rows.items()}
        return named

    def at_most(self, allocation: Allocation, values: Sequence[int]) -> int:
        """Return an integer that is at least L(A,0), given each agent's value for their bundle."""
        envy, total = self._envy, self.constant
        if self._edges:
            total += sum(self._edges.get(edge, 0) for edge in edges_of(allocation))
        if self._weighs_values:
            total += sum(map(mul, self._on_values, values))
        for share in filter(envy.__contains__, enumerate(allocation)):
            i = share[0]
            for k, (low, high) in envy[share].items():
                margin = self._margin(i, values[i], allocation[i], allocation[k])
                total += (high if margin > 0 else low) * margin
        return total

    def exactly(self, allocation: Allocation, values: Sequence[int]) -> Real:
        """Return L(A,0) as a real, given each agent's value for their bundle."""
        instance = self.instance
        terms = [(self._exact_constant, instance.unit)]
        if self._weighs_values:
            terms.append(({1: 1}, sum(map(mul, self._on_values, values))))
        if self._exact_edges:
            used = filter(self._exact_edges.__contains__, edges_of(allocation))
            terms += [(self._exact_edges[edge], instance.unit) for edge in used]
        for i, bundle in enumerate(allocation):
            for k, y in self._exact_envy.get((i, bundle), {}).items():
                terms.append((y, self._margin(i, values[i], bundle, allocation[k])))
        sums: dict[int, int] = {}
        for real, factor in terms:
            instance.budget.work(len(real) * self.length * instance.length)
            for g, c in real.items():
                sums[g] = sums.get(g, 0) + c * factor
        whole = self._denominator * instance.unit
        return {g: ratio(instance.budget, c, whole) for g, c in sums.items()}

    def affine(self, allocation: Allocation) -> tuple[int, list[int]]:
        """Return L(A,0), and the slope of L in each p_i. The multipliers must be rational."""
        instance = self.instance
        instance.budget.work(instance.n**2 * self.length * instance.length)
        slopes = self._on_payments[:]
        for i, bundle in enumerate(allocation):
            for k, (y, _) in self._envy.get((i, bundle), {}).items():
                slopes[i] += y
                slopes[k] -= y
        return self.at_most(allocation, instance.own_values(allocation)), slopes

    def edge_weight(self, i: int, j: int) -> int:
        """Return at least what agent i's getting item j adds to L(A,0), envy rows aside."""
        return self._on_values[i] * self.instance.values[i][j] + self._edges.get((i, j), 0)

    def payment_weight(self, i: int) -> int:
        """Return the slope of L in p_i, envy rows aside."""
        return self._on_payments[i]

    def envy_on_edge(self, i: int, j: int) -> dict[int, Enclosure]:
        """Return the multipliers of the envy rows in which agent i holds just j, by other agent."""
        return self._envy.get((i, 1 << j), {})

    def slope(self, i: int, j: int, direction: Sequence[int]) -> int:
        """Return the part of L's slope along a direction of payments that the edge (i,j) adds."""
        rows = self.envy_on_edge(i, j).items()
        envy = sum(y * (direction[i] - direction[k]) for k, (y, _) in rows)
        return self._on_payments[i] * direction[i] + envy

    def pair_weights(self, edges: Iterable[Edge], payments: Sequence[int], per: int) -> Pair | None:
        """Return a function that overstates, times `per`, what two of these edges add by envy.

        The payments are numerators over `per`. Return None if no edge has an envy multiplier.
        """
        values, epsilon = self.instance.values, self.epsilon
        money = [p * self.instance.unit for p in payments]
        envy = {(i, j): self.envy_on_edge(i, j) for i, j in edges}

        def one_way(i: int, j: int, k: int, l: int) -> int:
            """Return at least y times the margin of agent i with item j over k with l."""
            if k not in envy[i, j]:
                return 0
            low, high = envy[i, j][k]
            margin = (values[i][j] - values[i][l] + epsilon) * per + money[i] - money[k]
            return (high if margin > 0 else low) * margin

        def both_ways(i: int, j: int, k: int, l: int) -> int:
            """Return at least what the envy rows between the edges (i,j) and (k,l) add."""
            return one_way(i, j, k, l) + one_way(k, l, i, j)

        return both_ways if any(envy.values()) else None
