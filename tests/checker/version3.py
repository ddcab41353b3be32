"""Small true certificates of version 3, and each rule of that version broken alone."""

from fractions import Fraction as F

from tests.checker import samples, version2
from tests.checker.build import (
    GONE,
    bound_only,
    by_agent,
    edited,
    instance,
    outcome,
    seated,
    table,
    verified,
)
from tests.checker.samples import AB, BA, HALF, RENT, nulls, paying, settled

SAMPLES = {}
EARLIER = samples.SAMPLES | version2.SAMPLES


def derive(name, source, edits):
    document = (EARLIER | SAMPLES)[source] if isinstance(source, str) else source
    SAMPLES[name] = edited(document, {"version": 3} | edits)


def dual(bound, **rest):
    return {"by": "dual", "envy": [], "bound": bound} | rest


def farkas(bound="-1", **rest):
    return dual(bound, by="farkas", **rest)


def rule(least, most, when="always", name="quota", **rest):
    """A rule with `terms`, or by default one that counts all edges."""
    group = {"agents": None, "items": None, "measure": "count", "each": None}
    body = rest if "terms" in rest else group | rest
    return {"name": name, "min": least, "max": most, "when": when} | body


def keeps(least, most, when="always", name="keep"):
    """A rule on whether agent 1 gets a."""
    return rule(least, most, when, name, agents=["1"], items=["a"])


def optimal(values, over, welfare, value, lottery, utilities, upper, epsilon=0):
    document = bound_only(table(values), over, welfare, None, {"upper": upper}, epsilon)
    found = {"claim.lottery": lottery, "claim.utilities": by_agent(utilities)}
    return edited(document, settled(value) | found | {"claim.status": "optimal"})


KEEP, SWAP = [outcome(1, "a b")], [outcome(1, "b a")]
MIX = [outcome(HALF, "a b"), outcome(HALF, "b a")]
MIXED = [["1/2", AB], ["1/2", BA]]
OPEN = nulls("lottery utilities value lower price") | {"claim.status": "undecided"}

# Signed values.
derive(
    "chores",
    optimal("-1 -2, -2 -1", "matchings", "utilitarian", "-2", KEEP, [-1, -1], dual("-2")),
    {"claim.unconstrained": "-2", "proof.unconstrained": {"allocation": AB, "prices": ["0", "0"]}},
)
derive(
    "chores partitions",
    optimal("-1 -2, -2 -1", "partitions", "egalitarian", "-1", KEEP, [-1, -1], {"by": "total"}),
    {"claim.unconstrained": "-1", "proof.unconstrained": {"allocation": AB}},
)
derive("chores seats", seated(SAMPLES["chores"], [1, 1]), {})
derive(
    "chores verify",
    verified(table("2 1, 1 2"), [(F(1), AB, None)]),
    {"instance.values.0.1": "-1", "instance.values.1.0": "-1", "claim.worst_envy.amount": "-3"}
    | {"claim.welfare.log-nash": None, "claim.welfare.average-nash": None},
)
derive(
    "chores rent",
    paying(
        table("-1 -2, -2 -1"),
        "rent",
        "-3/2",
        [outcome(1, "a b", [-HALF, -HALF])],
        ["-3/2", "-3/2"],
        {"efficient": [0, 1], "dual": {"envy": [], "objective": ["1", "1"], "total": "-1"}},
        **RENT | {"balanced": True, "affordable": False, "budget": {}},
    ),
    {},
)
# The values span 2 with 0, so the root box reaches from −1/2 − 4 to −1/2 + 4.
LEAF = {"envy": [], "objective": ["1", "1"]}
derive(
    "chores boxes",
    "chores rent",
    {"claim.affordable": GONE, "claim.budget": GONE, "claim.payments": "A", "proof.dual": GONE}
    | {"claim.allow_negative": True, "proof.boxes": [{"split": 0, "at": "7/2"}, LEAF, LEAF]},
)

# Objectives. With ε = 1 every lottery over matchings is fair.
derive(
    "objective",
    optimal("2 1, 1 2", "matchings", "objective", "5/3", SWAP, [1, 1], dual("5/3"), 1),
    {"claim.objective": table("-1 2, -1/3 0"), "claim.unconstrained": "5/3"}
    | {"proof.unconstrained": {"allocation": BA, "prices": ["0", "1"]}},
)
derive(
    "objective ceiling",
    "objective",
    {"proof.upper": {"by": "ceiling", "best": {"allocation": BA, "prices": ["0", "1"]}}}
    | {"proof.unconstrained": {"lottery": [["1", BA]], "upper": dual("5/3")}},
)
derive(
    "objective partitions",
    "objective",
    {"claim.over": "partitions", "proof.unconstrained.prices": GONE},
)
EVEN = dual("3/2", weights=["1/2", "1/2"])
derive(
    "maximin",
    optimal("2 1, 2 1", "matchings", "maximin", "3/2", MIX, ["3/2", "3/2"], EVEN, 1),
    {"claim.unconstrained": "3/2", "claim.price": "1"}
    | {"proof.unconstrained": {"lottery": MIXED, "upper": EVEN}},
)
derive("maximin total", "maximin", {"proof.upper": {"by": "total"}})
derive(
    "maximin ceiling",
    "maximin",
    {"proof.upper": {"by": "ceiling", "best": {"allocation": AB, "prices": ["1", "0"]}}},
)

# Stated rules. Keeping the items has the welfare 4, and swapping them 2.
HALF_KEPT = dual("3", rules=[[0, 0, 1, "2"]])
derive(
    "average",
    optimal("2 1, 1 2", "matchings", "utilitarian", "3", MIX, ["3/2", "3/2"], HALF_KEPT, 1),
    {"claim.rules": [keeps(None, "1/2", "on average")], "claim.unconstrained": "3"}
    | {"claim.price": "1", "proof.unconstrained": {"lottery": MIXED, "upper": HALF_KEPT}},
)
derive(
    "average nash",
    "average",
    OPEN
    | {"claim.welfare": "log-nash", "claim.upper": None, "claim.unconstrained": "1*log(2)"}
    | {"proof.unconstrained.upper": dual({"2": "1"}, rules=[[0, 0, 1, {"2": "2"}]])},
)
BOTH_KEEP = rule(None, "1", name="both", terms=[["1", "a", "1"], ["2", "b", "1"]])
HINT = {"knapsacks": [[0, 0, 1, 1, [[0, 0, 2]]]]}
derive(
    "always",
    optimal("2 1, 1 2", "matchings", "utilitarian", "2", SWAP, [1, 1], dual("2", hints=[HINT]), 1),
    {"claim.rules": [BOTH_KEEP], "claim.unconstrained": "2"}
    | {"proof.unconstrained": {"lottery": [["1", BA]], "upper": dual("2")}},
)
# The ceiling's allocation breaks the rule.
derive(
    "always ceiling",
    "always",
    {"claim.status": "bounded", "claim.upper": "4"}
    | {"proof.upper": {"by": "ceiling", "best": {"allocation": AB, "prices": ["0", "0"]}}},
)
derive(
    "barred",
    "always ceiling",
    {"claim.rules": [keeps(None, "0")], "claim.status": "optimal", "claim.upper": "2"}
    | {"proof.upper.best": {"allocation": BA, "prices": ["0", "1"]}},
)
derive(
    "loose",
    "utilitarian",
    {"claim.rules": [rule("1/3", None, measure="utility", each="agent")]},
)
derive(
    "sizes",
    optimal("2 2, 1 1", "partitions", "utilitarian", "3", KEEP, [2, 1], dual("3"), 9),
    {"claim.rules": [rule("1", "1", each="agent")], "claim.unconstrained": "3"}
    | {"proof.unconstrained": {"lottery": [["1", AB]], "upper": dual("3")}},
)
derive(
    "holders",
    seated(
        optimal("2 1, 2 1", "matchings", "utilitarian", "3", KEEP, [2, 1], dual("3"), 1), [2, 2]
    ),
    {"claim.rules": [rule("1", None, each="item")]},
)
derive(
    "conflict",
    "always",
    OPEN
    | nulls("upper unconstrained")
    | {"claim.status": "infeasible", "claim.conflict": [0, 2]}
    | {"claim.rules": [BOTH_KEEP, keeps(None, "0", name="never"), keeps("1", None)]}
    | {"proof.upper": farkas(), "proof.conflict": farkas()},
)
CLASH = farkas("-1/3", rules=[[0, 0, 1, "1"], [1, 0, 0, "1"]])
derive(
    "conflict on average",
    "conflict",
    {"claim.rules": [keeps(None, "1/3", "on average"), keeps("2/3", None, "on average")]}
    | {"claim.conflict": [1, 0], "proof.upper": CLASH, "proof.conflict": CLASH},
)
derive(
    "conflict with marginals",
    "conflict",
    {"claim.rules": [BOTH_KEEP], "claim.conflict": [0]}
    | {"claim.marginals": {"1": {"a": "1"}, "2": {"b": "1"}}},
)
derive(
    "least with rules",
    "always",
    {f"claim.{key}": GONE for key in ("welfare", "unconstrained", "price")}
    | settled("1")
    | {"claim.epsilon": "least", "claim.status": "bounded", "claim.lower": "1/2"}
    | {"proof": {"upper": farkas()}},
)

# The swap is efficient only because the rule forbids keeping the items.
derive(
    "verify always",
    "swapped",
    {"claim.rules": [BOTH_KEEP], "proof.ex_post": GONE}
    | {"claim.properties.ex_ante_pareto": True, "claim.properties.ex_post_pareto": True}
    | {"proof.ex_ante": {"weights": ["1", "1"], "rules": [], "hints": [HINT]}},
)
derive("verify searched", "verify always", {"claim.properties.ex_ante_pareto": None})
derive(
    "verify average",
    verified(table("2 1, 1 2"), [(HALF, AB, None), (HALF, BA, None)]),
    {"claim.rules": [keeps(None, "1/2", "on average")], "claim.properties.ex_ante_pareto": True}
    | {"proof.ex_ante": {"weights": ["1", "1"], "rules": [[0, 0, 1, "2"]]}},
)
derive(
    "verify better",
    "swapped",
    {"claim.rules": [keeps(None, "1/2", "on average")], "proof.ex_ante.better": MIXED},
)
derive(
    "snap with rules",
    verified(table("2 1, 1 2"), [(HALF, AB, None), (HALF, BA, None)], epsilon=1),
    {"claim.rules": [keeps(None, "1/2", "on average")], "claim.snap": True}
    | {"claim.status": "optimal", "claim.distance": "1/4"}
    | {"claim.given": [outcome("3/4", "a b"), outcome("1/4", "b a")]}
    | {"proof.envy": [], "proof.pull": ["1", "0"], "proof.rules": [[0, 0, 1, "1"]]},
)

# After a swap each agent envies the other, which no payments mend.
CYCLE = {"envy": [[0, [1], 1, "1"], [1, [0], 0, "1"]], "objective": "0"}
derive(
    "no subsidy",
    paying(table("2 1, 1 2"), "subsidy", None, None, None, {"efficient": [0, 1], "dual": CYCLE}),
    {"claim.status": "infeasible", "claim.rules": [BOTH_KEEP]},
)
derive("no subsidy rounds", "no subsidy", {"proof.dual": GONE, "proof.rounds": [CYCLE]})
derive(
    "no subsidy boxes",
    "no subsidy",
    {"claim.payments": "A", "proof.dual": GONE}
    | {"proof.boxes": [{"split": 0, "at": "4"}, CYCLE, CYCLE]},
)
derive(
    "no subsidy on average",
    "no subsidy",
    {"claim.rules": [keeps(None, "1/2", "on average")], "proof.dual.rules": [[0, 0, 1, "2"]]},
)
# Both matchings tie, and the one in proof.efficient breaks the rule.
derive(
    "subsidy tie",
    "subsidy",
    {"instance.values.1.0": "1", "claim.utilities.2": "1", "proof.efficient": [0, 1]}
    | {"claim.rules": [keeps(None, "1/2", "on average")]},
)
derive("rent with rules", "rent", {"claim.rules": [keeps(None, "0")]})


def least(values, epsilon, bundles, utilities, below, **claim):
    """The claim that the least ε is just `epsilon`, which this one allocation has."""
    figures = {"value": epsilon, "lower": epsilon, "upper": epsilon}
    figures |= {"lottery": [outcome(1, bundles)], "utilities": by_agent(utilities)}
    edits = {f"claim.{key}": value for key, value in (figures | claim).items()}
    edits |= {"instance": instance(table(values)), "claim.status": "optimal"}
    return edits | {"proof": {"below": below, "upper": farkas()}}


def tight(*rows):
    return {"rule": "tight", "envy": [[i, bundle, k, "1"] for i, bundle, k in rows]}


TWINS_ON_B = tight((0, [1], 1), (1, [1], 0))
derive("below", "least", least("3 1 0, 3 1 0, 0 1 3", "2", "a b c", [3, 1, 3], [TWINS_ON_B]))
derive("below by shares", "least", least("2 0, 2 0", "2", "a b", [2, 0], []))
derive(
    "below in bundles",
    "least",
    least("1, 1, 0", "1", "a - -", [1, 0, 0], [], over="partitions")
    | {"claim.rules": [rule(None, "0", agents=["3"])]}
    | {"proof.below": [tight((0, [], 1), (1, [], 0))]},
)

R0, NEGATIVE = "claim.rules.0", "since a value is negative"
KNAPSACK = "proof.upper.hints.0.knapsacks"
STEP = "proof.below.0"
RULES = {
    "below": [
        ({"version": 2}, "proof.below: needs version 3"),
        ({f"{STEP}.rule": "loose"}, "must be 'hall' or 'envy' or 'tight'"),
        ({f"{STEP}.bound": "0"}, "has the unknown key 'bound'"),
        ({f"{STEP}.envy.0.3": "-1"}, "must not be negative"),
        ({f"{STEP}.envy.0.2": 2}, "proof.below[0]: the allocation {'b'} {'a'} {'c'} exceeds"),
        ({f"{STEP}.envy.0.3": "0"}, "proof.upper: the allocation {'b'} {'a'} {'c'} exceeds"),
        ({f"{STEP}.envy.0.1": [1, 2]}, "proof.upper: the allocation {'b'} {'a'} {'c'} exceeds"),
        ({"proof.below": GONE, "proof.presolve": [TWINS_ON_B]}, "must be 'hall' or 'envy', not"),
        (
            {f"claim.{key}": "201/100" for key in ("value", "lower", "upper")},
            "proof.below[0]: the allocation",
        ),
    ],
    "below by shares": [
        ({"proof.below": GONE}, "exceeds the bound by 1"),
        ({f"claim.{key}": "201/100" for key in ("value", "lower", "upper")}, "exceeds the bound"),
        (
            {"instance": instance(table("2"))}
            | {"claim.lottery": [outcome(1, "a")], "claim.utilities": by_agent([2])},
            "exceeds the bound by 1",
        ),
    ],
    "below in bundles": [
        ({"proof.below": []}, "proof.upper: the allocation"),
        ({"claim.rules": GONE}, "proof.below[0]: the allocation"),
        ({STEP: {"rule": "hall", "agents": [0]}}, "applies only over matchings or assignments"),
    ],
    "chores": [
        ({"version": 2}, "instance.values[0][0]: must not be negative"),
        *[({"claim.welfare": name}, NEGATIVE) for name in ("log-nash", "average-nash")],
        ({"claim.price": "1"}, "claim.price: must be null"),
        ({"proof.upper.bound": "-3"}, "exceeds the bound by 1"),
        ({"proof.upper.hints": [{"knapsacks": []}]}, "unknown key 'knapsacks'"),
        ({"proof.upper.rules": []}, "unknown key 'rules'"),
        ({"proof.conflict": farkas()}, "unknown key 'conflict'"),
        ({"claim.conflict": None}, "needs claim.rules"),
        ({"claim.objective": table("0 0, 0 0")}, "unknown key 'objective'"),
        ({"proof.unconstrained": {"lottery": [["1", AB]], "upper": dual("-2")}}, "'allocation'"),
    ],
    "chores partitions": [({"proof.unconstrained.allocation": BA}, "has a greater least value")],
    "chores seats": [({"claim.wanted_only": True}, f"wanted_only: must be false, {NEGATIVE}")],
    "chores verify": [
        ({"claim.welfare.log-nash": "2*log(2)"}, "log-nash: must be null"),
        ({"claim.welfare.average-nash": "2"}, "average-nash: must be null"),
    ],
    "chores rent": [({"claim.affordable": True}, f"affordable: must be false, {NEGATIVE}")],
    "chores boxes": [({"proof.boxes.0.at": "4"}, "4 is not between -9/2 and 7/2")],
    "objective": [
        ({"version": 2}, "claim.welfare: needs version 3"),
        ({"claim.objective": GONE}, "lacks the key 'objective'"),
        ({"claim.objective.1": ["0"]}, "claim.objective[1]: must have length 2"),
        ({"claim.objective.0.1": "3"}, "expected total of the stated objective is 8/3"),
        ({"claim.objective.0.0": "2"}, "exceeds the bound by 1/3"),
        ({"claim.price": "1"}, "claim.price: must be null"),
        ({"proof.upper": {"by": "total"}}, "'total' is no bound on the stated objective"),
        ({"proof.upper.weights": ["1", "0"]}, "unknown key 'weights'"),
        ({"proof.unconstrained.prices.1": "0"}, "agent '2' prefers {'b'} at these prices, by 1/3"),
    ],
    "objective partitions": [
        ({"proof.unconstrained.allocation": AB}, "whoever values it most adds 8/3"),
    ],
    "maximin": [
        ({"version": 2}, "claim.welfare: needs version 3"),
        ({"claim.value": "1"}, "the lottery's maximin welfare is 3/2"),
        ({"proof.upper.weights": GONE}, "lacks the key 'weights'"),
        ({"proof.upper.weights": ["1/4", "1/4"]}, "adds up to 1/2, not to 1"),
        ({"proof.upper.weights": ["2", "-1"]}, "weights[1]: must not be negative"),
        ({"proof.upper.weights": ["1", "0"]}, "exceeds the bound by 1/2"),
        ({"proof.unconstrained": {"allocation": AB, "prices": ["1", "0"]}}, "unknown key"),
        ({"proof.unconstrained.lottery": [["1", AB]]}, "above the welfare of its lottery by 1/2"),
        ({"claim.price": "2"}, "the ratio is 1"),
    ],
    "average": [
        ({"version": 2}, "claim.rules: needs version 3"),
        ({"claim.rules": []}, "claim.rules: must not be empty"),
        ({f"{R0}.name": ""}, "name: must not be empty"),
        ({f"{R0}.max": None}, "must have a 'min' or a 'max'"),
        ({f"{R0}.min": "2/3"}, "is above the rule's 'max' by 1/6"),
        *[({f"{R0}.{key}": "other"}, "not 'other'") for key in ("when", "measure", "each")],
        ({f"{R0}.agents": []}, "must name at least one agent, and none twice"),
        ({f"{R0}.items": ["a", "a"]}, "must name at least one item, and none twice"),
        ({f"{R0}.items": ["1"]}, "there is no item '1'"),
        ({f"{R0}.terms": [["1", "a", "1"]]}, "unknown key 'agents'"),
        ({f"{R0}.max": "1/3"}, "rule 'keep' (claim.rules[0]): the expected sum is 1/2, above 1/3"),
        ({f"{R0}.max": None, f"{R0}.min": "2/3"}, "the expected sum is 1/2, below 2/3"),
        ({f"{R0}.measure": "utility"}, "the expected sum is 1, above 1/2"),
        ({f"{R0}.when": "always"}, "lottery[0]: breaks the rule 'keep' (claim.rules[0]): the sum"),
        ({f"{R0}.max": "2/3"}, "exceeds the bound by 1/3"),
        ({"proof.upper.rules": []}, "exceeds the bound by 1"),
        ({"proof.upper.rules.0.3": "-2"}, "must not be negative, but is -2"),
        ({"proof.upper.rules.0.2": 0}, "names no row of the stated rule"),
        ({"proof.upper.rules": [[0, 0, 1, "1"]] * 2}, "repeats an earlier row"),
        ({"proof.upper.hints": [HINT]}, "names no row of an 'always' rule"),
        ({"claim.conflict": [0]}, "needs the status 'infeasible'"),
        ({"claim.unconstrained": "4"}, "the best lottery's welfare is 3"),
        ({"claim.marginals": {i: {"a": "1/2", "b": "1/2"} for i in "12"}}, "must be null"),
        ({"proof.unconstrained.lottery": [["1", AB]]}, "unconstrained.lottery: breaks the rule"),
        ({"proof.unconstrained.lottery": [["1/2", BA]]}, "adds up to 1/2"),
        ({"proof.unconstrained.lottery": [["1", BA], ["0", AB]]}, "must be positive"),
        ({"proof.unconstrained.upper.by": "farkas"}, "must be 'dual'"),
        ({"proof.unconstrained.upper.envy": [[0, [0], 1, "0"]]}, "envy: must be empty"),
        (
            {"proof.unconstrained": {"allocation": AB, "prices": ["0", "0"]}}
            | {"claim.unconstrained": "4", "claim.price": None},
            "unconstrained.allocation: breaks the rule",
        ),
    ],
    "average nash": [({"instance.values.0.1": "0"}, "lottery[1]: is no candidate")],
    "always": [
        ({f"{R0}.terms": []}, "terms: must not be empty"),
        ({f"{R0}.terms.1": ["1", "a", "2"]}, "repeats an earlier edge"),
        ({f"{R0}.max": "2"}, "the allocation {'a'} {'b'} exceeds the bound by 2"),
        ({f"{KNAPSACK}.0.2": 0}, "names no row of an 'always' rule"),
        ({KNAPSACK: HINT["knapsacks"] * 2}, "knapsacks[1]: repeats an earlier row"),
        ({f"{KNAPSACK}.0.3": -1}, "knapsacks[0][3]: must be at least 0"),
        ({f"{KNAPSACK}.0.4.0.2": -1}, "knapsacks[0][4][0][2]: must be at least 0"),
        ({f"{KNAPSACK}.0.4.0.1": 2}, "must be an index from 0 to 1"),
    ],
    "barred": [
        ({f"{R0}.when": "on average"}, "agent '1' prefers {'a'}"),
        ({"proof.unconstrained": {"allocation": BA, "prices": ["0", "1"]}}, "prefers {'a'}"),
    ],
    "loose": [({f"{R0}.min": "1/2"}, "the expected sum for agent '1' is 1/3, below 1/2")],
    "sizes": [
        ({f"{R0}.min": "0", f"{R0}.max": "2"}, "proof.upper: the allocation {'a', 'b'} {} exceeds"),
        ({"proof.unconstrained.upper.bound": "2"}, "unconstrained.upper: the allocation"),
    ],
    "holders": [
        ({f"{R0}.min": "2"}, "the expected sum for {'a'} is 1, below 2"),
        ({f"{R0}.items": ["a"]}, "the allocation {'a'} {'a'} exceeds the bound by 1"),
    ],
    "conflict": [
        ({"claim.conflict": []}, "claim.conflict: must not be empty"),
        ({"claim.conflict": [0, 0]}, "has an index twice"),
        ({"claim.conflict": [3]}, "must be an index from 0 to 2"),
        ({"claim.conflict": [2]}, "proof.conflict: the allocation {'a'} {'b'} exceeds"),
        ({"proof.conflict": GONE}, "lacks the key 'conflict'"),
        ({"proof.upper": GONE}, "lacks the key 'upper'"),
        ({"proof.conflict.rules": [[1, 0, 1, "1"]]}, "conflict.rules[0]: names no row"),
        ({"proof.conflict.hints": [{"knapsacks": [[1, 0, 1, 0, []]]}]}, "that is in force"),
        ({"proof.conflict.envy": [[0, [1], 1, "1"]]}, "envy: must be empty"),
        ({"proof.conflict.bound": "0"}, "conflict.bound: must be negative"),
        # The swap meets rule 0, though it is unfair, and though it has no logarithm.
        ({"claim.conflict": [0], "claim.epsilon": "0"}, "proof.conflict: the allocation {'b'}"),
        (
            {"claim.conflict": [0], "claim.welfare": "log-nash", "instance.values.0.1": "0"},
            "proof.conflict: the allocation {'b'} {'a'}",
        ),
    ],
    "least with rules": [({f"{R0}.when": "on average"}, "exceeds the bound")],
    "verify always": [
        ({f"{R0}.min": "1"}, "claim.lottery: breaks the rule 'both'"),
        ({f"{R0}.max": "2"}, "proof.ex_ante: the allocation {'a'} {'b'} exceeds the bound by 2"),
        ({"proof.ex_ante.weights.0": "0"}, "must be positive"),
        ({"proof.ex_ante.envy": []}, "unknown key 'envy'"),
        ({"proof.ex_ante": {"weights": ["1", "1"], "prices": ["0", "0"]}}, "below the bound by 2"),
        ({"claim.rules": GONE}, "unknown key 'rules'"),
        ({"proof.rules": []}, "proof: has the unknown key 'rules'"),
        (
            {"claim.properties.ex_post_pareto": False}
            | {"proof.ex_post": {"outcome": 0, "better": AB}},
            "ex_post.better: breaks the rule 'both'",
        ),
    ],
    "verify searched": [({f"{R0}.max": "2"}, "is not Pareto-efficient: {'a'} {'b'} is better")],
    "verify average": [
        ({"claim.properties.ex_post_pareto": True}, "is not Pareto-efficient: a trade gives"),
        ({"proof.ex_ante.rules": []}, "exceeds the bound by 1"),
    ],
    "verify better": [({"proof.ex_ante.better": [["1", AB]]}, "ex_ante.better: breaks the rule")],
    "snap with rules": [
        ({"proof.rules": GONE}, "the proved lower bound is -1/4"),
        ({f"{R0}.max": "1/3"}, "claim.lottery: breaks the rule"),
        (
            nulls("distance lottery utilities properties worst_envy welfare payment_kinds")
            | {"claim.status": "infeasible", f"{R0}.when": "always"},
            "claim.given[0]: breaks the rule",
        ),
    ],
    "no subsidy": [
        ({"claim.rules": GONE}, "subsidies can always make"),
        ({f"{R0}.when": "on average"}, "at the matching {'a'} {'b'}, M exceeds -1 by 1"),
        ({"claim.envy_free": "0"}, "claim.envy_free: must be null"),
    ],
    "no subsidy rounds": [({f"{R0}.when": "on average"}, "the matching {'a'} {'b'} is left")],
    "no subsidy boxes": [
        ({"proof.boxes.0.at": "5"}, "5 is not between 0 and 4"),
        ({"proof.boxes.1": None}, "is null, but its box may hold a pair"),
        ({f"{R0}.when": "on average"}, "M is 0, and the step is not weighted"),
    ],
    "no subsidy on average": [({"proof.dual.rules.0.3": "1"}, "M exceeds -1 by 1/2")],
    "subsidy tie": [
        ({f"{R0}.min": "1/2"}, "claim.lottery: breaks the rule"),
        ({"claim.envy_free": None}, "claim.envy_free: must be a rational"),
        ({"claim.envy_free_split": [outcome(1, "a b", [0, 1])]}, "envy_free_split: breaks"),
        ({"proof.relaxation.point": [[[0, 1], "1", ["0", "1"]]]}, "point: breaks the rule"),
        (
            {f"{R0}.when": "always"}
            | {"proof.relaxation.point": [[[1, 0], "1", ["1", "0"]], [[0, 1], "0", ["0", "0"]]]},
            "point[1]: breaks the rule",
        ),
    ],
    "rent with rules": [({f"{R0}.items": ["b"]}, "claim.lottery: breaks the rule")],
}
