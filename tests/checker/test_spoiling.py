"""Spoil the solver's certificates. The checker never crashes, and what it accepts is true.

For a long campaign, set EXACTIEF_SPOILING to a range of seeds, such as `100:600`.
"""

import copy
import os
import random
from collections import Counter
from fractions import Fraction as F
from itertools import permutations, product
from math import prod

import pytest

import exactief
from exactief.checker import Rejected, Undecided, check_certificate
from tests.checker import build, truth
from tests.checker.truth import WELFARES
from tests.support import oracle

SEEDS = range(*map(int, os.environ.get("EXACTIEF_SPOILING", "0:4").split(":")))
TINY = F(1, 10**35)
WORDS = [
    WELFARES,
    ("matchings", "partitions"),
    ("optimal", "bounded", "undecided", "infeasible"),
    ("ief", "not-ief"),
    ("decomposed", "impossible"),
    ("dual", "farkas", "ceiling", "total"),
    ("max", "min"),
    ("A", "B", "C"),
    tuple("abcd"),
]


def random_values(rng, over):
    """Small whole numbers. Most agents like the first item best, so that envy binds."""
    n = rng.choice([1, 2, 3, 3, 3, 4, 4, 4] if over == "matchings" else [1, 2, 2, 2, 3, 3])
    m = n if over == "matchings" else rng.randint(n, 4)
    levels = rng.choice([[0, 1, 2], [0, 4, 5, 5, 6], range(7)])
    values = [[rng.choice(levels) for _ in range(m)] for _ in range(n)]
    for row in values[:2]:
        row[0] = max(row)
    return values


def neighbour(rng, values):
    values = [list(row) for row in values]
    rng.choice(values)[rng.randrange(len(values[0]))] = rng.randint(0, 7)
    return values


def random_lottery(rng, values, over, excess=0):
    every = truth.domain(values, over)
    fair = [a for a in every if min(oracle.envy_column(values, a, 2).values(), default=0) >= 0]
    pool = fair if fair and rng.random() < 0.7 else every
    chosen = rng.sample(pool, min(len(pool), rng.randint(1, 4)))
    weights = [rng.randint(1, 4) for _ in chosen]
    per = sum(weights) * (1 - F(excess))
    return [build.outcome(F(w, per), build.letters(a)) for w, a in zip(weights, chosen)]


def solved(rng, over):
    """Answers to related questions, so that one's parts nearly fit another."""
    values, epsilon = random_values(rng, over), rng.choice([0, 0, F(1, 3), 1])
    options = {"bundles": over == "partitions", "guide": False}
    for welfare in WELFARES:
        for table, slack in ((values, 0), (values, F(3, 2)), (neighbour(rng, values), 0)):
            if welfare != "log-nash" or all(map(any, table)):
                method = rng.choice(["auto", "enumerate"])
                question = {"welfare": welfare, "epsilon": epsilon + slack, "method": method}
                yield exactief.solve(table, **question, **options)
    yield exactief.solve(values, epsilon="least", gap=F(1, 4), **options)
    yield exactief.solve(neighbour(rng, values), epsilon="least", gap=F(1, 4), **options)


def verified(rng, over):
    values = random_values(rng, over)
    options = {"bundles": over == "partitions", "guide": False}
    for epsilon in (0, 1):
        lottery = random_lottery(rng, values, over)
        for payments in (None, "A", "B", "C"):
            yield exactief.verify(values, lottery, epsilon=epsilon, payments=payments, **options)
        for given in (lottery, random_lottery(rng, values, over, "1/1000")):
            yield exactief.verify(values, given, epsilon=epsilon, snap=True, **options)


def paired(rng, _):
    n = rng.choice([2, 3, 3, 4])
    keys = [key for key in product(range(n), repeat=4) if (key[0] == key[2]) == (key[1] == key[3])]
    for sense in ("max", "min", "max"):
        weights = [[*key, str(F(rng.randint(-4, 4), 2))] for key in keys if rng.random() < 0.4]
        yield exactief.pairs({"n": n, "weights": weights, "sense": sense}, guide=False)


def decomposed(rng, _):
    n = rng.randint(2, 4)
    chosen = rng.choices(list(permutations(range(n))), k=3)
    chosen += [tuple(n - 1 - v for v in reversed(b)) for b in chosen]
    matrix = [[F(sum(b[u] == v for b in chosen), 6) for v in range(n)] for u in range(n)]
    values = [[1] * n] * n
    lottery = exactief.verify(values, random_lottery(rng, values, "matchings"), guide=False)
    for source, symmetric in product((matrix, lottery), (False, True)):
        yield exactief.decompose(source, centrosymmetric=symmetric)


def places(value, path=()):
    if isinstance(value, (dict, list)):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key, (*path, key)
            yield from places(value[key], (*path, key))


def nudged(rng, value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + rng.choice([-2, -1, 1, 2])
    for words in WORDS:
        if value in words:
            return rng.choice(words)
    try:
        x = F(value)
    except (TypeError, ValueError):
        return None
    return str(rng.choice([x + TINY, x - TINY, x + 1, x - 1, x + F(1, 3), 2 * x, x / 2, -x, 0]))


def change_a_part(rng, document, family):
    part = rng.choice(["instance", "claim", "claim", "proof", "proof"])
    holder, key, path = rng.choice([*places(document.get(part), (part,))] or [*places(document)])
    move = rng.random()
    if move < 0.6:
        holder[key] = nudged(rng, holder[key])
    elif move < 0.75:
        del holder[key]
    elif move < 0.85 and isinstance(holder, list):
        holder.insert(rng.randrange(len(holder)), rng.choice([holder.pop, holder.__getitem__])(key))
    elif theirs := [at[k] for at, k, p in places(rng.choice(family)) if p == path]:
        holder[key] = copy.deepcopy(theirs[0])


def borrow(rng, document, family):
    """Another answer's instance, question, lottery or proof."""
    other = copy.deepcopy(rng.choice(family))
    part = rng.choice(["instance", "proof", "claim", "claim"])
    if part != "claim":
        document[part] = other[part]
        return
    key = rng.choice(["lottery", "lottery", "epsilon", "welfare", "payments", "matching", "sense"])
    if all(each["claim"].get(key) not in (None, "least") for each in (document, other)):
        document["claim"][key] = other["claim"][key]


def change_the_question(rng, document, _):
    claim, instance = document["claim"], document["instance"]
    if "values" not in instance:
        claim["matching"] = rng.sample(claim["matching"], len(claim["matching"]))
    elif rng.random() < 0.5 or claim.get("epsilon", "least") == "least":
        instance["values"] = [list(map(str, row)) for row in neighbour(rng, instance["values"])]
    elif rng.random() < 0.7:
        claim["epsilon"] = str(F(claim["epsilon"]) + rng.choice([TINY, F(1, 3), 1, 3]))
    else:
        claim["over"] = "partitions"


def cut_corners(rng, document, _):
    """Presolve steps that remove too much, or a proof by something that is not a bound."""
    claim, proof = document["claim"], document["proof"]
    if claim["problem"] != "solve":
        return
    n = len(document["instance"]["agents"])
    for _ in range(rng.randint(0, 2) * (claim["over"] == "matchings")):
        i, j, k = (rng.randrange(n) for _ in range(3))
        hall = {"rule": "hall", "agents": rng.sample(range(n), rng.randint(1, n))}
        envy = {"rule": "envy", "agent": i, "item": j, "other": k}
        proof.setdefault("presolve", []).append(rng.choice([hall, envy]))
    move = rng.random()
    if move < 0.4 and claim["epsilon"] != "least":
        claim |= dict.fromkeys(["lottery", "utilities", "value", "lower", "upper", "price"])
        claim["status"], envy = "infeasible", proof.get("upper", {}).get("envy", [])
        proof["upper"] = {"by": "farkas", "envy": envy, "bound": str(-TINY)}
    elif move < 0.4:
        claim["lower"] = str((F(claim["lower"]) + 3 * F(claim["upper"])) / 4)
    elif move < 0.6:
        proof["upper"] = {"by": "total"}
    elif move < 0.8 and "unconstrained" in proof and claim["lottery"]:
        best = proof["unconstrained"]
        best["allocation"] = build.text(rng.choice(truth.outcomes_of(document))[1])
        proof["upper"] = {"by": "ceiling", "best": best}


def overpay(rng, document, _):
    """Pay everyone more, and scale the multipliers up to prove the higher cost."""
    claim = document["claim"]
    if claim.get("payments") and claim["value"] not in (None, "0"):
        extra = rng.choice([TINY, 1])
        for outcome in claim["lottery"]:
            outcome["payments"] = {i: str(F(p) + extra) for i, p in outcome["payments"].items()}
        for row in document["proof"].get("envy", []):
            row[3] = str(F(row[3]) * (1 + extra * len(claim["utilities"]) / F(claim["value"])))


def understate(document, bound, value):
    """Claim no more than an upper bound, a little below the lottery's own welfare."""
    claim, proof = document["claim"], document["proof"]
    claim |= dict.fromkeys(["lottery", "utilities", "value", "lower"])
    claim |= {"status": "undecided", "upper": str(value - TINY / 2)}
    if isinstance(bound, dict):
        bound = bound | {"2": str(F(bound.get("2", 0)) - TINY)}
    else:
        bound = str(value - TINY)
    proof["upper"] = {"by": "dual", "envy": proof.get("upper", {}).get("envy", []), "bound": bound}


def real_welfare(document, welfare, lottery):
    """The expected welfare as a proof writes it and as a claim does."""
    values, real = truth.values_of(document), Counter()
    if not welfare.endswith("nash"):
        return (str(truth.expected_welfare(values, lottery, welfare)),) * 2
    base = document["proof"].setdefault("base", [])
    base += [str(prime) for prime in build.PRIMES if str(prime) not in base]
    n = len(values)
    for x, allocation, _ in lottery:
        if 0 in (own := oracle.utilities(values, allocation)):
            continue
        powers = Counter()
        for value, g in product(range(n), map(int, base)):
            while own[value].numerator % g == 0:
                own[value] /= g
                powers[g] += 1
        if welfare == "log-nash":
            real.update({g: x * e for g, e in powers.items()})
        else:
            inside = prod(g ** (e % n) for g, e in powers.items())
            real[inside] += x * prod(g ** (e // n) for g, e in powers.items())
    return {str(g): str(c) for g, c in real.items()}, build.expression(welfare, real, n)


def cover_up(rng, document):
    """Restate all that follows from the lottery or the matching, so only the proof can fail."""
    claim, proof = document["claim"], document["proof"]
    if claim["problem"] == "pairs":
        claim["value"] = str(value := truth.total_of(document, claim["matching"]))
        claim["relaxation_gap"] = str(abs(F(claim["relaxation"]) - value))
    if not claim.get("utilities"):
        return
    values, lottery = truth.values_of(document), truth.outcomes_of(document)
    claim["utilities"] = build.by_agent(truth.expected(values, lottery))
    if claim["problem"] == "verify":
        return cover_up_findings(rng, document, values, lottery)
    if claim["epsilon"] == "least":
        return
    bound, claim["value"] = real_welfare(document, claim["welfare"], lottery)
    value, width = truth.evaluate(claim["value"]), TINY * claim["welfare"].endswith("nash")
    claim |= {"lower": str(value - width), "upper": str(value + width), "price": None}
    claim["status"] = rng.choice(["optimal", "optimal", "bounded"])
    if rng.random() < 0.8:
        claim["unconstrained"] = None
    elif "unconstrained" in proof:  # The lottery's first outcome, passed off as the best of all.
        proof["unconstrained"]["allocation"] = build.text(lottery[0][1])
        claim["unconstrained"] = real_welfare(document, claim["welfare"], [(1, *lottery[0][1:])])[1]
    if rng.random() < 0.25:
        understate(document, bound, value)
    elif proof.get("upper", {}).get("by") == "dual":
        proof["upper"]["bound"] = bound


def cover_up_findings(rng, document, values, lottery):
    claim = document["claim"]
    properties, amounts = truth.findings(document)
    for key in ("ex_ante_pareto", "ex_post_pareto"):
        properties[key] = rng.choice([None, claim["properties"][key], True])
    claim["properties"] = properties
    claim["welfare"] = {name: real_welfare(document, name, lottery)[1] for name in WELFARES}
    if any(0 in oracle.utilities(values, a) for _, a, _ in lottery):
        claim["welfare"]["log-nash"] = None
    if amounts:
        i, own, k = row = max(amounts, key=amounts.get)
        claim["worst_envy"] = {
            "agent": str(i + 1),
            "other": str(k + 1),
            "amount": str(amounts[row]),
        }
        claim["worst_envy"]["bundle"] = [build.ITEMS[j] for j in own]
    if claim["status"] in ("ief", "not-ief"):
        claim["status"] = "ief" if properties["ief"] else "not-ief"
    elif claim["snap"]:
        changes = Counter({a: q for q, a, _ in truth.outcomes_of(document, "given")})
        changes.subtract({a: x for x, a, _ in lottery})
        claim["distance"] = str(max(map(abs, changes.values())))
    elif claim["value"]:
        cost = sum(x * sum(p) for x, _, p in lottery)
        claim |= dict.fromkeys(["value", "lower", "upper"], str(cost))


def spoiled(rng, family):
    document = copy.deepcopy(rng.choice(family))
    consistent = rng.random() < 0.6
    if consistent:
        spoilers = rng.sample([borrow, change_the_question, cut_corners], rng.randint(0, 2))
        for spoil in spoilers or [overpay]:
            spoil(rng, document, family)
        cover_up(rng, document)
    for _ in range(rng.choice([0, 0, 0, 1] if consistent else [1, 1, 2])):
        change_a_part(rng, document, family)
    return document


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("answers", "over"),
    [
        *product([solved, verified], ["matchings", "partitions"]),
        (paired, None),
        (decomposed, None),
    ],
)
def test_what_is_still_accepted_is_true(answers, over, seed):
    rng, verdicts = random.Random(f"{answers.__name__} {over} {seed}"), Counter()
    family = [result.certificate for result in answers(rng, over)]
    for document in family:
        truth.hold_true(document)
    for _ in range(25 * len(family)):
        document = spoiled(rng, family)
        try:
            check_certificate(document)
        except (Rejected, Undecided):
            verdicts["refused"] += 1
        else:
            verdicts["accepted"] += 1
            truth.hold_true(document)
            assert str(exactief.check(document))  # Nothing that the checker skips upsets the view.
    assert verdicts["refused"] and verdicts["accepted"]
