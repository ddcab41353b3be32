"""Whether a claim is true, by brute force and QSopt_ex. It never looks at the proof."""

import re
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction as F
from functools import cache
from itertools import combinations, permutations
from math import prod

from tests.support import oracle, qsopt
from tests.support import payments as money

WELFARES = ("utilitarian", "egalitarian", "log-nash", "average-nash")
NOISE = F(1, 10**45)  # Nash welfare is worked out to 60 digits.


@cache
def logarithm(number):
    with localcontext() as context:
        context.prec = 60
        return F((Decimal(number.numerator) / number.denominator).ln())


@cache
def root(number, n):
    with localcontext() as context:
        context.prec = 60
        return F((Decimal(number.numerator) / number.denominator) ** (1 / Decimal(n)))


def score(welfare, own):
    if welfare == "log-nash":
        return logarithm(prod(own))
    if welfare == "average-nash":
        return root(prod(own), len(own))
    return sum(own) if welfare == "utilitarian" else min(own)


def evaluate(expression):
    total = 0
    for term in expression.replace(" - ", " + -").split(" + "):
        c, log, g, n = re.fullmatch(
            r"([-\d/]+)(?:\*log\((\d+)\)|\*(\d+)\*\*\(1/(\d+)\))?", term
        ).groups()
        total += F(c) * (logarithm(F(log)) if log else root(F(g), int(n)) if g else 1)
    return total


def noise(welfare):
    return NOISE if welfare.endswith("nash") else 0


def values_of(document):
    return tuple(tuple(map(F, row)) for row in document["instance"]["values"])


def over_of(document):
    """The claim's `over`; or for assignments, the seats and `wanted_only`."""
    claim, items = document["claim"], document["instance"]["items"]
    if claim["over"] != "assignments":
        return claim["over"]
    return tuple(claim["capacity"][j] for j in items), claim["wanted_only"]


def seats_of(document):
    over = over_of(document)
    return over[0] if isinstance(over, tuple) else (1,) * len(document["instance"]["items"])


def marginals_of(document):
    given, instance = document["claim"].get("marginals"), document["instance"]
    return given and tuple(
        tuple(F(given[i].get(j, 0)) for j in instance["items"]) for i in instance["agents"]
    )


def chances(values, lottery):
    return tuple(
        tuple(sum(x for x, a, _ in lottery if a[i] == (j,)) for j in range(len(row)))
        for i, row in enumerate(values)
    )


def domain(values, over, welfare="utilitarian"):
    if isinstance(over, tuple):
        every = oracle.assignments(values, *over)
    else:
        every = oracle.allocations(len(values), len(values[0]), over == "matchings")
    return [a for a in every if welfare != "log-nash" or all(oracle.utilities(values, a))]


@cache
def optimum(values, over, marginals, welfare, epsilon):
    rows = {"total": ("=", 1)}
    rows |= {
        (i, (j,)): ("=", x) for i, row in enumerate(marginals or ()) for j, x in enumerate(row)
    }
    columns = [
        (
            score(welfare, oracle.utilities(values, a)),
            dict.fromkeys(["total", *enumerate(a)], 1) | oracle.envy_column(values, a, epsilon),
        )
        for a in domain(values, over, welfare)
    ]
    return qsopt.maximise(rows, columns)


def outcomes_of(document, key="lottery"):
    """(probability, allocation, payments) for each outcome."""
    agents, items = document["instance"]["agents"], document["instance"]["items"]
    return [
        (
            F(each["probability"]),
            tuple(tuple(sorted(map(items.index, each["allocation"][i]))) for i in agents),
            tuple(F(each["payments"][i]) if "payments" in each else 0 for i in agents),
        )
        for each in document["claim"][key]
    ]


def margins(values, allocation, payments, epsilon):
    column = oracle.envy_column(values, allocation, epsilon)
    return {(i, own, k): m + payments[i] - payments[k] for (i, own, k), m in column.items()}


def envy_rows(values, lottery, epsilon):
    rows = Counter()
    for x, allocation, payments in lottery:
        rows.update({r: x * m for r, m in margins(values, allocation, payments, epsilon).items()})
    return rows


def is_ief(values, lottery, epsilon):
    return all(total >= 0 for total in envy_rows(values, lottery, epsilon).values())


def expected(values, lottery, paid=True):
    return [
        sum(x * (oracle.worth(values, i, a[i]) + paid * p[i]) for x, a, p in lottery)
        for i in range(len(values))
    ]


def expected_welfare(values, lottery, welfare):
    return sum(x * score(welfare, oracle.utilities(values, a)) for x, a, _ in lottery)


def hold_lottery(document):
    claim, values, lottery = document["claim"], values_of(document), outcomes_of(document)
    assert sum(x for x, _, _ in lottery) == 1
    assert all(x > 0 and a in domain(values, over_of(document)) for x, a, _ in lottery)
    assert marginals_of(document) in (None, chances(values, lottery))
    stated = [F(claim["utilities"][i]) for i in document["instance"]["agents"]]
    assert stated == expected(values, lottery)
    return lottery


def hold_least(document):
    claim, values = document["claim"], values_of(document)
    lower, upper = F(claim["lower"]), F(claim["upper"])
    assert is_ief(values, hold_lottery(document), upper) and F(claim["value"]) == upper
    question = values, over_of(document), marginals_of(document)
    refuted = lower * (1 - F(1, 10**12)) if "below" in document["proof"] else lower
    assert lower == 0 or optimum(*question, "utilitarian", refuted) == "infeasible"
    assert 0 <= lower <= upper and (claim["status"] != "optimal" or lower == upper)


def hold_source(claim, matrix):
    if source := claim.get("source"):
        rows = zip(matrix, source["matrix"], strict=True)
        entries = [(x, F(g)) for row in rows for x, g in zip(*row, strict=True)]
        assert all(g > 0 or x == g == 0 for x, g in entries) and F(source["line_sum"]) > 0
        assert F(source["distance"]) == max(abs(x - g / F(source["line_sum"])) for x, g in entries)


def hold_solve(document):
    claim, values, marginals = document["claim"], values_of(document), marginals_of(document)
    hold_source(claim, marginals)
    if claim["epsilon"] == "least":
        return hold_least(document)
    over, welfare, epsilon = over_of(document), claim["welfare"], F(claim["epsilon"])
    best, slack = optimum(values, over, marginals, welfare, epsilon), noise(welfare)
    assert claim["status"] != "infeasible" or best == "infeasible"
    assert claim["upper"] is None or best == "infeasible" or best <= F(claim["upper"]) + slack
    if claim["status"] in ("optimal", "bounded"):
        lottery = hold_lottery(document)
        value = expected_welfare(values, lottery, welfare)
        assert is_ief(values, lottery, epsilon) and abs(evaluate(claim["value"]) - value) <= slack
        assert F(claim["lower"]) <= value + slack
        assert claim["status"] == "bounded" or abs(best - value) <= slack
    else:
        assert claim["lottery"] is claim["value"] is claim["lower"] is claim["utilities"] is None
    if claim["unconstrained"] is not None:
        scores = (
            score(welfare, oracle.utilities(values, a)) for a in domain(values, over, welfare)
        )
        assert abs(evaluate(claim["unconstrained"]) - max(scores)) <= slack
    assert claim["price"] is None or F(claim["price"]) == F(claim["unconstrained"]) / best


@cache
def can_be_improved(values, over, expectation):
    rows = {"total": ("=", 1)} | {i: (">=", u) for i, u in enumerate(expectation)}
    owns = {tuple(oracle.utilities(values, a)) for a in domain(values, over)}
    columns = [(sum(own), {"total": 1, **dict(enumerate(own))}) for own in owns]
    return qsopt.maximise(rows, columns) not in ("infeasible", sum(expectation))


@cache
def least_distance(values, given, epsilon):
    rows, columns = {"total": ("=", 1)}, []
    for t, (q, allocation, payments) in enumerate(given):
        rows |= {("above", t): (">=", q), ("below", t): (">=", -q)}
        entries = {"total": 1, ("above", t): 1, ("below", t): -1}
        columns.append((0, entries | margins(values, allocation, payments, epsilon)))
    found = qsopt.maximise(rows, [*columns, (-1, {row: 1 for row in rows if row != "total"})])
    return found if found == "infeasible" else -found


@cache
def least_subsidy(values, lottery, kind, epsilon):
    unpaid = [(x, a, [0] * len(values)) for x, a, _ in lottery]
    rows = {row: (">=", -total) for row, total in envy_rows(values, unpaid, epsilon).items()}
    rows["spare"] = (">=", 0)  # QSopt_ex needs a row, and one agent has none.
    costs, entries = Counter(), {}
    for x, a, _ in lottery:
        names = [{"A": i, "B": a[i], "C": (i, a)}[kind] for i in range(len(values))]
        for i, name in enumerate(names):
            costs[name] -= x
            for k, other in enumerate(names):
                if k != i:
                    entries.setdefault(name, Counter())[i, a[i], k] += x
                    entries.setdefault(other, Counter())[i, a[i], k] -= x
    found = qsopt.maximise(rows, [(costs[name], entries.get(name, {})) for name in costs])
    return found if found == "infeasible" else -found


def findings(document):
    """What `verify` should say of the lottery: its properties, and each row's envy."""
    claim, values, lottery = document["claim"], values_of(document), outcomes_of(document)
    n, over = len(values), over_of(document)
    rows = envy_rows(values, lottery, 0)
    columns = [margins(values, a, p, 0) for _, a, p in lottery]
    owns = [oracle.utilities(values, a) for _, a, _ in lottery]
    others = [oracle.utilities(values, a) for a in domain(values, over)]
    expectation = tuple(expected(values, lottery, paid=False))
    properties = {
        "ief": is_ief(values, lottery, F(claim["epsilon"])),
        "ex_ante_ef": all(
            sum(total for row, total in rows.items() if row[::2] == pair) >= 0
            for pair in permutations(range(n), 2)
        ),
        "ex_post_ef": all(m >= 0 for column in columns for m in column.values()),
        "proportional": all(
            n * (own[i] + p[i]) >= oracle.worth(values, i, sum(a, ())) + sum(p)
            for own, (_, a, p) in zip(owns, lottery)
            for i in range(n)
        ),
        "ex_ante_pareto": not can_be_improved(values, over, expectation),
        "ex_post_pareto": not any(
            new != old and all(map(F.__ge__, new, old)) for old in owns for new in others
        ),
    }
    amounts = {
        (i, own, k): -total / sum(x for x, a, _ in lottery if a[i] == own)
        for (i, own, k), total in rows.items()
    }
    return properties, amounts


def kinds_of(lottery):
    paid = [(i, a[i], p[i]) for _, a, p in lottery for i in range(len(a))]
    return [
        kind
        for at, kind in enumerate("ABC")
        if all(u[2] == w[2] for u in paid for w in paid if u[at] == w[at])
    ]


def hold_verify(document):
    claim, values = document["claim"], values_of(document)
    agents, items = document["instance"]["agents"], document["instance"]["items"]
    epsilon, impossible = F(claim["epsilon"]), claim["status"] == "infeasible"
    if claim["snap"]:
        given = outcomes_of(document, "given")
        distance = least_distance(values, tuple(given), epsilon)
        assert distance == ("infeasible" if impossible else F(claim["distance"]))
        if impossible:
            return
        found = {(a, p): x for x, a, p in outcomes_of(document)}
        assert max(abs(q - found.pop((a, p), 0)) for q, a, p in given) == distance and not found
    lottery = hold_lottery(document)
    properties, amounts = findings(document)
    assert all(claim["properties"][key] in (None, truth) for key, truth in properties.items())
    assert properties["ief"] == (claim["status"] in ("ief", "optimal"))
    if worst := claim["worst_envy"]:
        bundle = tuple(sorted(map(items.index, worst["bundle"])))
        row = agents.index(worst["agent"]), bundle, agents.index(worst["other"])
        assert F(worst["amount"]) == amounts[row] == max(amounts.values())
    assert bool(worst) == bool(amounts)
    for welfare, stated in claim["welfare"].items():
        if stated is None:
            assert welfare == "log-nash" and any(
                0 in oracle.utilities(values, a) for _, a, _ in lottery
            )
        else:
            off = evaluate(stated) - expected_welfare(values, lottery, welfare)
            assert abs(off) <= noise(welfare)
    paid = "payments" in claim["lottery"][0]
    assert claim["payment_kinds"] == (kinds_of(lottery) if paid else None)
    if kind := claim["payments"]:
        least = least_subsidy(values, tuple(lottery), kind, epsilon)
        assert impossible == (least == "infeasible")
        if not impossible:
            assert kind in claim["payment_kinds"] and min(min(p) for _, _, p in lottery) >= 0
            cost = sum(x * sum(p) for x, _, p in lottery)
            assert {F(claim[key]) for key in ("value", "lower", "upper")} == {least} == {cost}


class Budgets(dict):
    def __hash__(self):
        return hash(frozenset(self.items()))


def terms_of(document):
    claim, agents = document["claim"], document["instance"]["agents"]
    terms = {"epsilon": F(claim["epsilon"])}
    if claim["problem"] == "rent":
        terms |= {"rent": F(claim["rent"])} | {k: claim[k] for k in ("balanced", "allow_negative")}
    if "budget" in claim:
        budget = Budgets({str(agents.index(i) + 1): F(c) for i, c in claim["budget"].items()})
        terms |= {"affordable": claim["affordable"], "budget": budget}
    return terms


def merit(values, lottery, rent):
    """The objective of a subsidy or rent problem, signed so that more is better."""
    return min(expected(values, lottery)) if rent else -sum(x * sum(p) for x, _, p in lottery)


def hold_pair(document, key, terms):
    """Return its merit."""
    values, lottery = values_of(document), outcomes_of(document, key)
    every, paid = domain(values, over_of(document)), [each for _, _, p in lottery for each in p]
    assert sum(x for x, _, _ in lottery) == 1 and all(x > 0 and a in every for x, a, _ in lottery)
    assert is_ief(values, lottery, terms["epsilon"])
    assert document["claim"]["payments"] in kinds_of(lottery)
    if "rent" in terms:
        assert terms["allow_negative"] or max(paid) <= 0
        assert merit(values, lottery, False) == terms["rent"]
        assert not terms["balanced"] or all(sum(p) == -terms["rent"] for _, _, p in lottery)
        for _, a, p in lottery:
            assert all(-p[int(i) - 1] <= most for i, most in terms.get("budget", {}).items())
            assert not terms.get("affordable") or min(expected(values, [(1, a, p)])) >= 0
    else:
        assert min(paid) >= 0
    return merit(values, lottery, "rent" in terms)


@cache
def relaxation(values, seats, **terms):
    return money.program(values, money.every(values, seats), **terms)


@cache
def found_by_the_solver(values, seats, kind, **terms):
    """No linear program decides A- or B-payments. The solver's pair, once tested, is a witness."""
    options = {"payments": kind, "capacity": dict(zip("abcd", seats)), "guide": False}
    found = money.ask(values, **terms, **options, gap=F(1, 4)).certificate
    return hold_pair(found, "lottery", terms) if found["claim"]["lottery"] else None


best_with_c = cache(money.truth)


@cache
def best_envy_free(values, seats, **terms):
    return money.best_envy_free(values, seats=seats, **terms | {"epsilon": 0})


def hold_money(document):
    claim, values, terms = document["claim"], values_of(document), terms_of(document)
    seats = seats_of(document)
    status, kind, sign = claim["status"], claim["payments"], 1 if "rent" in terms else -1
    achieved, far = money.scores(claim)
    assert (claim["lottery"] is None) == (status in ("undecided", "infeasible"))
    if claim["lottery"]:
        hold_lottery(document)
        assert achieved == hold_pair(document, "lottery", terms)
        value = sign * F(claim["value"])
        assert value == sign * F(claim["lower" if sign > 0 else "upper"])
        assert value == (far if status == "unattained" else achieved)
        assert status == "bounded" or value == far
    if status == "unattained":
        assert kind == "C" and best_with_c(values, seats, **terms) == (status, sign * far)
    elif status == "infeasible" or far is not None:

        def beats(best):
            return best is not None and (far is None or best > far)

        if beats(relaxation(values, seats, **terms)):  # Otherwise the bound holds for every kind.
            if kind == "C":
                best = best_with_c(values, seats, **terms)[1]
                assert best is None or not beats(sign * best)
            else:
                assert not beats(found_by_the_solver(values, seats, kind, **terms))
    if claim.get("relaxation"):
        assert F(claim["relaxation"]) == -relaxation(values, seats, **terms)
    best = best_envy_free(values, seats, **terms)
    assert best == (claim["envy_free"] and F(claim["envy_free"]))
    if split := claim["envy_free_split"]:
        assert len(split) == 1
        assert hold_pair(document, "envy_free_split", terms | {"epsilon": 0}) == sign * best


def total_of(document, b):
    entries = document["instance"]["weights"]
    return sum((F(w) for i, j, k, l, w in entries if (b[i], b[k]) == (j, l)), F(0))


def hold_pairs(document):
    claim, n = document["claim"], document["instance"]["n"]
    best = max if claim["sense"] == "max" else min
    assert sorted(claim["matching"]) == list(range(n))
    assert F(claim["value"]) == total_of(document, claim["matching"])
    if claim["status"] == "optimal":
        assert F(claim["value"]) == best(total_of(document, b) for b in permutations(range(n)))
    if claim["relaxation"] is not None:
        w = Counter({tuple(entry[:4]): F(entry[4]) for entry in document["instance"]["weights"]})

        def both(i, j, k, l):
            return w[i, j, k, l] + w[k, l, i, j] + F(w[i, j, i, j] + w[k, l, k, l], n - 1)

        halves = list(combinations(range(n), 2))
        gains = [[best(both(i, j, k, l), both(i, l, k, j)) for j, l in halves] for i, k in halves]
        relaxed = best(
            sum(map(list.__getitem__, gains, b)) for b in permutations(range(len(gains)))
        )
        assert F(claim["relaxation"]) == relaxed
        assert F(claim["relaxation_gap"]) == abs(relaxed - F(claim["value"]))
        assert not claim["relaxation_is_matching"] or any(
            total_of(document, b) == relaxed for b in permutations(range(n))
        )


def hold_decompose(document):
    claim, values = document["claim"], values_of(document)
    size, matrix = len(values), Counter()
    hold_source(claim, values)
    if claim["lottery"] is None:
        matrix.update({(u, v): x for u, row in enumerate(values) for v, x in enumerate(row)})
    else:
        halves = list(combinations(range(size), 2))
        listed = halves + [(k, i) for i, k in reversed(halves)]
        size = len(listed)

        def moved(b):
            return [listed.index((b[i], b[k])) for i, k in listed]

        for x, a, _ in outcomes_of(document):
            matrix.update(dict.fromkeys(enumerate(moved([j for (j,) in a])), x))
        matchings = {tuple(moved(b)): list(b) for b in permutations(range(len(values)))}
        for term in claim["terms"]:
            assert term["matching"] == matchings.get(tuple(term["permutation"]))

    def allowed(b):
        symmetric = all(u + v == size - 1 for u, v in zip(b, reversed(b)))
        return sorted(b) == list(range(size)) and (symmetric or not claim["centrosymmetric"])

    if claim["status"] == "impossible":
        rows = {(u, v): ("=", matrix[u, v]) for u in range(size) for v in range(size)}
        every = filter(allowed, permutations(range(size)))
        columns = [(0, dict.fromkeys(enumerate(b), 1)) for b in every]
        assert qsopt.maximise(rows, columns) == "infeasible"
        return
    assert sum(F(term["weight"]) for term in claim["terms"]) == 1
    for term in claim["terms"]:
        assert F(term["weight"]) > 0 and allowed(term["permutation"])
        matrix.subtract(dict.fromkeys(enumerate(term["permutation"]), F(term["weight"])))
    assert not any(matrix.values())


def hold_true(document):
    """Fail unless the claim is true."""
    kinds = {"solve": hold_solve, "verify": hold_verify, "pairs": hold_pairs}
    kinds |= {"decompose": hold_decompose, "subsidy": hold_money, "rent": hold_money}
    kinds[document["claim"]["problem"]](document)
