"""One small true certificate of each kind."""

from fractions import Fraction as F

from tests.checker.build import (
    GONE,
    approximate,
    bound_only,
    by_agent,
    certificate,
    edited,
    outcome,
    table,
    verified,
)

LEFT = table("1/3 2/3 0, 0 1/2 1/2, 0 1/2 1/2")  # The paper's Table 1.
RIGHT = table("1/3 2/3 0, 0 2/3 1/3, 1/4 1/2 1/4")
ABC, ACB = ((0,), (1,), (2,)), ((0,), (2,), (1,))
AB, BA = ((0,), (1,)), ((1,), (0,))
HALF = F(1, 2)
SAMPLES = {}


def derive(name, source, edits):
    SAMPLES[name] = edited(SAMPLES[source], edits)


def settled(value):
    return {f"claim.{key}": value for key in ("value", "lower", "upper")}


def nulls(keys):
    return {f"claim.{key}": None for key in keys.split()}


SAMPLES["utilitarian"] = edited(
    bound_only(LEFT, "matchings", "utilitarian", None, {}),
    settled("4/3")
    | {
        "claim.status": "optimal",
        "claim.lottery": [outcome(HALF, "a b c"), outcome(HALF, "a c b")],
        "claim.utilities": by_agent(["1/3", HALF, HALF]),
        "claim.unconstrained": "4/3",
        "claim.price": "1",
        "claim.reason": "free text",
        "claim.warnings": ["free text"],
        "proof.presolve": [{"rule": "hall", "agents": [1, 2]}],
        "proof.upper": {"by": "dual", "envy": [[0, [0], 1, "0"]], "bound": "4/3", "hints": [{}]},
        "proof.unconstrained": {"allocation": ABC, "prices": ["0", "1/3", "1/3"]},
    },
)
derive(
    "ceiling",
    "utilitarian",
    {"proof.upper": {"by": "ceiling", "best": {"allocation": ABC, "prices": ["0", "0", "0"]}}},
)
derive(
    "bounded",
    "utilitarian",
    {"claim.status": "bounded", "claim.upper": "3/2", "claim.price": None}
    | {"proof.upper": {"by": "total"}},
)
derive(
    "egalitarian",
    "utilitarian",
    settled("1/3")
    | {
        "claim.welfare": "egalitarian",
        "claim.unconstrained": "1/3",
        "proof.upper.bound": "1/3",
        "proof.unconstrained": {"allocation": ABC, "crowded": [0, 1, 2]},
    },
)
for welfare, real, value in [
    ("log-nash", {2: -2, 3: -1}, "-2*log(2) - 1*log(3)"),
    ("average-nash", {18: F(1, 6)}, "1/6*18**(1/3)"),
]:
    lower = F(int(approximate(welfare, real, 3) * 10**40) - 1, 10**40)
    derive(
        welfare,
        "utilitarian",
        {
            "claim.welfare": welfare,
            "claim.value": value,
            "claim.lower": lower,
            "claim.upper": lower + F(1, 10**30),
            "claim.unconstrained": value,
            "claim.price": None,
            "proof.upper.envy": [[1, [1], 2, {"2": "2", "3": "-1"}]],
            "proof.upper.bound": {str(g): str(c) for g, c in real.items()},
            "proof.unconstrained.prices": ["1", "2", "2"],
        },
    )
for welfare, best in [
    ("utilitarian", "5"),
    ("egalitarian", "2"),
    ("log-nash", "1*log(2) + 1*log(3)"),
]:
    SAMPLES[f"{welfare} partitions"] = edited(
        bound_only(table("2 1 0, 1 1 2"), "partitions", welfare, "9", {"upper": {"by": "total"}}),
        {"claim.unconstrained": best, "proof.unconstrained": {"allocation": [[0, 1], [2]]}},
    )

FARKAS = {"by": "farkas", "envy": [[0, [0], 2, "3"]], "bound": "-1"}
SAMPLES["farkas"] = edited(
    bound_only(RIGHT, "matchings", "utilitarian", None, {"upper": FARKAS}),
    {"claim.status": "infeasible"},
)
derive(
    "presolved",
    "farkas",
    {
        "proof.upper.envy": [],
        "proof.presolve": [
            {"rule": "envy", "agent": 0, "item": 0, "other": 2},
            {"rule": "hall", "agents": [0, 2]},
        ],
    },
)
derive(
    "least",
    "farkas",
    {f"claim.{key}": GONE for key in ("welfare", "unconstrained", "price")}
    | settled("1/3")
    | {
        "claim.epsilon": "least",
        "claim.status": "bounded",
        "claim.lower": "1/10",
        "claim.lottery": [outcome(1, "a c b")],
        "claim.utilities": by_agent(["1/3", "1/3", HALF]),
        "proof.base": GONE,
        "proof.upper.bound": "-7/10",
    },
)

SAMPLES["verify"] = edited(
    verified(LEFT, [(HALF, ABC, None), (HALF, ACB, None)]),
    {
        "claim.properties.ex_ante_pareto": True,
        "proof.ex_ante": {"weights": ["1", "1", "1"], "prices": ["0", "1/3", "1/3"]},
    },
)
SAMPLES["swapped"] = edited(
    verified(table("2 1, 1 2"), [(F(1), BA, None)]),
    {"claim.properties.ex_ante_pareto": False, "proof.ex_ante": {"better": [["1", AB]]}},
)
SAMPLES["dominated"] = verified(table("1 1 0, 1 0 1"), [(F(1), ((0,), (1, 2)), None)], "partitions")
SAMPLES["efficient"] = edited(
    verified(table("1 1 0, 1 0 1"), [(F(1), ((0, 1), (2,)), None)], "partitions"),
    {"claim.properties.ex_ante_pareto": True, "proof.ex_ante": {"weights": ["1", "1"]}},
)
derive(
    "snap",
    "verify",
    {
        "claim.snap": True,
        "claim.status": "optimal",
        "claim.given": [outcome("3/5", "a b c"), outcome("1/2", "a c b")],
        "claim.distance": "1/10",
        "proof.envy": [[0, [0], 1, "3/2"]],
        "proof.pull": ["1", "0"],
    },
)
derive(
    "no snap",
    "snap",
    nulls("distance lottery utilities properties worst_envy welfare payment_kinds")
    | {"claim.status": "infeasible", "claim.given": [outcome("3/5", "a b c")]},
)
ONE_GOOD = table("1 0, 2 0")
PAYING = {"claim.status": "optimal", "claim.payments": "A", "claim.cycle": None}
SAMPLES["payments"] = edited(
    verified(ONE_GOOD, [(F(1), BA, [1, 0])]),
    PAYING | settled("1") | {"proof.envy": [[0, [1], 1, "1"]]},
)
SAMPLES["no payments"] = edited(
    verified(table("2 1, 1 2"), [(F(1), BA, None)]),
    PAYING
    | settled(None)
    | {
        "claim.status": "infeasible",
        "claim.cycle": [
            {"agent": "1", "bundle": ["b"], "other": "2", "amount": "1"},
            {"agent": "2", "bundle": ["a"], "other": "1", "amount": "1"},
        ],
        "proof.envy": [[0, [1], 1, "1"], [1, [0], 0, "1"]],
    },
)
SAMPLES["B-payments"] = edited(
    verified(table("1 0, 1 0"), [(HALF, AB, [0, 1]), (HALF, BA, [1, 0])]),
    PAYING
    | settled("1")
    | {"claim.payments": "B", "proof.envy": [[0, [1], 1, "1"], [1, [1], 0, "1"]]},
)


def paying(values, problem, value, lottery, utilities, proof, **claim):
    claim = dict.fromkeys(["value", "lower", "upper", "achieved", "envy_free"], value) | claim
    claim = {"payments": "C", "status": "optimal", "envy_free_split": lottery} | claim
    claim |= {"problem": problem, "over": "matchings", "epsilon": "0", "lottery": lottery}
    return certificate(values, claim | {"utilities": utilities and by_agent(utilities)}, proof)


STEP = {"envy": [[0, [1], 1, "1"], [1, [1], 0, "1"]], "objective": "1"}
SAMPLES["subsidy"] = paying(
    ONE_GOOD,
    "subsidy",
    "1",
    [outcome(1, "b a", [1, 0])],
    [1, 2],
    {
        "efficient": [1, 0],
        "dual": STEP,
        "relaxation": {"point": [[[1, 0], "1", ["1", "0"]]], "dual": STEP},
    },
    relaxation="1",
)
derive("rounds", "subsidy", {"proof.dual": GONE, "proof.rounds": [STEP]})
derive(
    "boxes",
    "subsidy",
    {
        "claim.payments": "A",
        "proof.dual": GONE,
        "proof.boxes": [{"split": 0, "at": "1/2"}, STEP, {"split": 1, "at": "1/4"}, STEP, None],
    },
)
RENT = {"rent": "1", "balanced": False, "allow_negative": False}
SAMPLES["rent"] = paying(
    ONE_GOOD,
    "rent",
    "0",
    [outcome(1, "b a", [0, -1])],
    [0, 1],
    {"efficient": [1, 0], "dual": {"envy": [[1, [1], 0, "1"]], "objective": ["1", "0"]}},
    **RENT,
)
derive("balanced", "rent", {"claim.balanced": True})
SAMPLES["negative"] = paying(
    ONE_GOOD,
    "rent",
    "1/2",
    [outcome(1, "b a", [HALF, -3 * HALF])],
    [HALF, HALF],
    {"efficient": [1, 0], "dual": {"envy": [], "objective": ["1", "1"], "total": "-1"}},
    **RENT | {"allow_negative": True},
)
SAMPLES["no rent"] = paying(
    table("2 0, 2 0"),
    "rent",
    None,
    None,
    None,
    {"efficient": [0, 1], "dual": STEP | {"objective": ["0", "0"], "total": "1"}},
    status="infeasible",
    **RENT,
)
derive(
    "no rent boxes",
    "no rent",
    {"claim.payments": "B", "proof.dual": GONE, "proof.boxes": [STEP | {"objective": ["0", "0"]}]},
)
FIRST = [(0, 0, 2, 2), (0, 2, 1, 2), (0, 2, 2, 1), (1, 0, 0, 2), (1, 0, 2, 1), (1, 1, 0, 1)]
FIRST += [(1, 2, 0, 1), (2, 0, 0, 1), (2, 2, 1, 2)]
SECOND = [(0, 2, 1, 4), (0, 2, 2, 2), (1, 0, 0, 5), (1, 1, 0, 3), (1, 2, 2, 1), (2, 0, 0, 2)]
SAMPLES["unattained"] = paying(
    table("0 1 0, 1 1 1, 1 2 0"),
    "subsidy",
    "1",
    [
        outcome("1/10", "b a c", [0, "8/3", "11/3"]),
        outcome("4/15", "b c a", [0, 0, 0]),
        outcome("11/30", "c a b", [1, "3/11", 0]),
        outcome("4/15", "c b a", [0, 0, 0]),
    ],
    ["11/15", "41/30", "49/30"],
    {
        "efficient": [1, 2, 0],
        "rounds": [
            {"envy": [[i, [j], k, str(y)] for i, j, k, y in rows], "objective": "1"}
            for rows in (FIRST, SECOND)
        ],
        "limit": [
            [[1, 0, 2], "0", ["0", "1/3", "1/3"]],
            [[1, 2, 0], "1/3", ["0", "0", "0"]],
            [[2, 0, 1], "1/3", ["1/3", "0", "0"]],
            [[2, 1, 0], "1/3", ["0", "0", "0"]],
        ],
    },
    status="unattained",
    achieved="11/10",
    envy_free="2",
    envy_free_split=None,
)
COVER = [
    [[1, 0, 2], "1/10", ["0", "4/15", "11/30"]],
    [[1, 2, 0], "4/15", ["0", "0", "0"]],
    [[2, 0, 1], "11/30", ["11/30", "1/10", "0"]],
    [[2, 1, 0], "4/15", ["0", "0", "0"]],
]
derive(
    "covered",
    "unattained",
    {
        "claim.lottery": [outcome(1, "b c a", [0, 1, 1])],
        "claim.achieved": "2",
        "claim.utilities": by_agent([1, 2, 2]),
        "proof.cover": COVER,
    },
)


def term(weight, permutation, **rest):
    return {"weight": str(weight), "permutation": permutation, **rest}


SAMPLES["birkhoff"] = certificate(
    table("1/2 1/2 0, 1/2 0 1/2, 0 1/2 1/2"),
    {"problem": "decompose", "centrosymmetric": False, "status": "decomposed", "lottery": None}
    | {"terms": [term(HALF, [0, 2, 1]), term(HALF, [1, 0, 2])]},
    {},
)
derive(
    "impossible",
    "birkhoff",
    {"claim.centrosymmetric": True, "claim.status": "impossible", "claim.terms": None},
)
# The pairs in order are 01, 02, 12, 21, 20, 10.
TERMS = [
    term(HALF, [0, 1, 2, 3, 4, 5], matching=[0, 1, 2]),
    term(HALF, [1, 0, 3, 2, 5, 4], matching=[0, 2, 1]),
]
derive(
    "cruse",
    "birkhoff",
    {
        "claim.centrosymmetric": True,
        "claim.lottery": [outcome(HALF, "a b c"), outcome(HALF, "a c b")],
        "claim.terms": TERMS,
    },
)
# Program (5) reaches 6 on these weights, and the best matching 2.
TRIANGLE = [(0, 0, 1, 1), (1, 2, 2, 0), (0, 1, 2, 2)]
SAMPLES["pairs"] = certificate(
    {
        "n": 3,
        "weights": [[*e, "1"] for i, j, k, l in TRIANGLE for e in [(i, j, k, l), (k, l, i, j)]],
    },
    {"problem": "pairs", "sense": "max", "status": "optimal", "value": "2", "matching": [0, 1, 2]}
    | {"relaxation": "6", "relaxation_is_matching": False, "relaxation_gap": "4"}
    | {"relaxation_terms": [term(1, [0, 2, 4, 1, 3, 5], matching=None)]},
    {"potentials": {"agents": ["2", "2", "2"], "items": ["0", "0", "0"]}},
)
SAMPLES["paper"] = certificate(
    table("2 1, 1 2"),
    {"problem": "paper-algorithm", "status": "optimal", "value": "4"}
    | {"terms": [term(1, [0, 1], matching=[0, 1])]},
    {"envy": [], "potentials": {"agents": ["3"], "items": ["1"]}},
)
SAMPLES["no paper"] = certificate(
    ONE_GOOD,
    {"problem": "paper-algorithm", "status": "infeasible", "value": None, "terms": None},
    {"envy": STEP["envy"], "potentials": {"agents": ["-1"], "items": ["0"]}},
)
