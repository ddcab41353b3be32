"""Rules and objectives from their definitions, with QSopt_ex on the listed linear program."""

import random
from fractions import Fraction as F
from typing import NamedTuple

import exactief
from tests.support import oracle, qsopt


class Case(NamedTuple):
    """A table, with `seats` for one item each or None for bundles, and rules as plain dicts."""

    values: list
    seats: list | None
    rules: list

    def instance(self):
        n, m = len(self.values), len(self.values[0])
        agents, items = [f"a{i}" for i in range(n)], [f"i{j}" for j in range(m)]
        seats = None if self.seats == [1] * n else self.seats
        return exactief.Instance(agents, items, self.values, seats, signed=True)

    def options(self):
        """The keywords of `solve` and `verify` that state the space and the rules."""
        return {"bundles": self.seats is None, "rules": list(map(as_rule, self.rules))}

    def rows(self, when):
        """Each bound of each copy of a rule, as coefficients by edge and their least sum."""
        n, m, found = len(self.values), len(self.values[0]), []
        for rule in self.rules:
            agents, items = rule.get("agents") or range(n), rule.get("items") or range(m)
            groups = {
                None: [[(i, j) for i in agents for j in items]],
                "agent": [[(i, j) for j in items] for i in agents],
                "item": [[(i, j) for i in agents] for j in items],
            }[rule.get("each")]
            utility = rule.get("measure") == "utility"
            sums = [{(i, j): self.values[i][j] if utility else 1 for i, j in g} for g in groups]
            for terms in [rule["terms"]] if "terms" in rule else sums:
                for sign, bound in ((1, rule.get("min")), (-1, rule.get("max"))):
                    if bound is not None and rule.get("when", "always") == when:
                        found.append(({e: sign * a for e, a in terms.items()}, sign * bound))
        return found

    def allowed(self):
        """Every allocation that meets the rules which hold always."""
        n, m, rows = len(self.values), len(self.values[0]), self.rows("always")
        if self.seats is None:
            listed = oracle.allocations(n, m, matchings=False)
        else:
            listed = oracle.assignments(self.values, self.seats)
        return [a for a in listed if all(total(terms, a) >= least for terms, least in rows)]

    def averages(self, allocation):
        """The allocation's entry in each row that holds on average, as a row that means ≥ 0."""
        rows = enumerate(self.rows("on average"))
        return {("rule", t): total(terms, allocation) - least for t, (terms, least) in rows}


def total(terms, allocation):
    return sum(terms.get((i, j), 0) for i, bundle in enumerate(allocation) for j in bundle)


def as_rule(rule):
    named = dict(rule)
    for key, prefix in (("agents", "a"), ("items", "i")):
        if key in rule:
            named[key] = [f"{prefix}{k}" for k in rule[key]]
    if "terms" in rule:
        named["terms"] = {(f"a{i}", f"i{j}"): a for (i, j), a in rule["terms"].items()}
    return exactief.Rule(**named)


def random_case(seed, sizes=(2, 3, 3, 4), bundles=True, counts=(0, 1, 1, 2, 2, 3)):
    """A case with any signs and seats. Most of its rules hold in one hidden allocation."""
    rng = random.Random(f"rules-{seed}")
    n = rng.choice(sizes)
    kind = rng.choice(["square", "spare", "seats", *(["bundles"] if bundles and n < 4 else [])])
    m = {"square": n, "spare": n + 1, "seats": max(n - 2, 2), "bundles": rng.randint(2, 5)}[kind]
    seats = None if kind == "bundles" else [1] * m
    while seats and sum(seats) < n + (kind == "seats" and rng.random() < 0.5):
        seats[rng.randrange(m)] += 1
    low, high = rng.choice([(0, 9), (0, 3), (0, 60), (-9, 0), (-5, 5)])
    values = [[rng.randint(low, high) for _ in range(m)] for _ in range(n)]
    hidden = rng.choice(Case(values, seats, []).allowed())
    rules = [_random_rule(rng, values, hidden) for _ in range(rng.choice(counts))]
    return Case(values, seats, rules)


def _random_rule(rng, values, hidden):
    n, m = len(values), len(values[0])

    def some(count):
        return sorted(rng.sample(range(count), rng.randint(1, count)))

    if rng.random() < 0.2:
        edges = {(rng.randrange(n), rng.randrange(m)) for _ in range(4)}
        rule = {"terms": {edge: F(rng.choice([-3, -1, 1, 2]), 2) for edge in sorted(edges)}}
    else:
        rule = {"agents": some(n), "items": some(m)}
        rule["each"] = rng.choice([None, None, "agent", "item"])
        rule["measure"] = rng.choice(["count", "count", "utility"])
    sums = [
        total(terms, hidden) for terms, _ in Case(values, None, [rule | {"min": 0}]).rows("always")
    ]
    slack = rng.choice([0, 0, 0, F(1, 2), F(2, 3), 1, F(-1, 3)])
    side = rng.choice(["min", "max", "both"] if slack >= 0 else ["min", "max"])
    if side != "max":
        rule["min"] = min(sums) - slack
    if side != "min":
        rule["max"] = max(sums) + slack
    return rule | {"when": rng.choice(["always", "always", "on average"])}


def optimum(case, welfare="utilitarian", objective=None, epsilon=0, fair=True, floors=()):
    """The best value of a lottery that meets the rules, or "infeasible".

    Each agent expects at least their entry of `floors`.
    """
    columns, agents = [], range(len(case.values))
    for allocation in case.allowed():
        utilities = oracle.utilities(case.values, allocation)
        entries = {"total": 1, **case.averages(allocation)}
        entries |= {("floor", i): utilities[i] - floor for i, floor in enumerate(floors)}
        if fair:
            entries |= oracle.envy_column(case.values, allocation, epsilon)
        if welfare == "maximin":
            columns.append((0, entries | {("least", i): utilities[i] for i in agents}))
        elif objective:
            columns.append((sum(oracle.utilities(objective, allocation)), entries))
        else:
            columns.append(
                (min(utilities) if welfare == "egalitarian" else sum(utilities), entries)
            )
    if welfare == "maximin":
        columns += [(sign, {("least", i): -sign for i in agents}) for sign in (1, -1)]
    return qsopt.maximise({"total": ("=", 1)}, columns)
