"""Claims of version 3 against brute force, their sentences, and their limits."""

import json
import random
import subprocess
import sys
from fractions import Fraction as F
from itertools import product

import pytest

from exactief.checker import Rejected, Undecided, check_certificate
from exactief.checker.limits import Budget
from exactief.checker.pareto import check_ex_post
from exactief.checker.question import read_question
from exactief.checker.reader import Field
from tests.checker import build, samples, stated_rules
from tests.checker.build import GONE, edited
from tests.checker.samples import nulls
from tests.checker.stated_rules import added, random_rules, random_weights, signed_values
from tests.checker.test_standalone import FOLDER
from tests.checker.verdicts import TINY, as_real, assert_only_a_true_bound_passes, holds
from tests.checker.version3 import SAMPLES, dual, farkas, keeps, rule
from tests.support import qsopt

SPACES = ["matchings", "assignments", "partitions"]


class Case:
    """A small instance with random rules. All allocations are in `every`."""

    def __init__(self, rng, over, positive=False, when=("always", "on average")):
        self.rng, self.over, self.n = rng, over, rng.choice([1, 2, 3, 3, 3])
        self.capacity = [1] * self.n
        if over != "matchings":
            self.capacity = [min(seats, 3) for seats in build.random_capacity(rng, self.n)[:3]]
        self.m = len(self.capacity)
        self.values = signed_values(rng, self.n, self.m)
        if positive:
            self.values = build.random_values(rng, self.n, self.m)
        listed = over if over == "partitions" else build.assignments(self.n, self.capacity)
        self.every = build.allocations(self.n, self.m, listed)
        self.anchor = rng.choice(self.every)  # By itself, it meets the rules.
        self.rules = random_rules(rng, self.values, self.every, when, self.anchor)
        self.rows = stated_rules.rows(self.values, self.rules)
        self.allowed = stated_rules.allowed(self.values, self.rules, self.every)

    def hints(self):
        return [stated_rules.random_hint(self.rng, self.values, self.rules, self.capacity)]

    def own(self, allocation):
        return build.own(self.values, allocation)

    def is_candidate(self, allocation, epsilon):
        """Lemma 3.4, with the n lowest seats for all items over assignments."""
        for u, row in zip(self.own(allocation), self.values):
            seats = sorted(v for v, c in zip(row, self.capacity) for _ in range(c))[: self.n]
            if self.n * u + (self.n - 1) * epsilon < sum(
                row if self.over == "partitions" else seats
            ):
                return False
        return True

    def certificate(self, document, edits):
        document = edited(document, {"claim.over": self.over})
        if self.over == "assignments":
            document = build.seated(document, self.capacity)
        return edited(document, {"version": 3, "claim.rules": self.rules} | edits)


def listed(weights, welfare=""):
    return [[*name, as_real(welfare, w)] for name, w in weights.items()]


@pytest.mark.parametrize("over", SPACES)
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "log-nash", "average-nash"])
def test_a_dual_bound_is_the_largest_lagrangian_of_an_allowed_candidate(welfare, over):
    rng, tried = random.Random(welfare + over), 0
    for _ in range(30):
        case, epsilon = Case(rng, over, positive=welfare.endswith("nash")), rng.choice([1, 3, 9])
        y, w = build.random_multipliers(rng, case.every), random_weights(rng, case.rows)
        found = [
            (case.own(a), build.weighed(case.values, y, a, epsilon) + added(case.rows, w, a))
            for a in case.allowed
            if case.is_candidate(a, epsilon) and (welfare != "log-nash" or all(case.own(a)))
        ]
        envy = build.multipliers({row: as_real(welfare, each) for row, each in y.items()})
        upper = dual(None, envy=envy, rules=listed(w, welfare), hints=case.hints())
        document = build.bound_only(case.values, over, welfare, "1000", {"upper": upper}, epsilon)
        if found:
            assert_only_a_true_bound_passes(case.certificate(document, {}), found)
            tried += 1
    assert tried > 15


def linear_welfare(case, welfare):
    """The weight of each edge, and the edits of the claim and of a dual proof that state it."""
    edges = list(product(range(case.n), range(case.m)))
    if welfare == "objective":
        t = [[value / 7 for value in row] for row in signed_values(case.rng, case.n, case.m)]
        return {(i, j): t[i][j] for i, j in edges}, {"claim.objective": t}, {}
    shares = [case.rng.randint(0, 3) + (i == 0) for i in range(case.n)]
    tau = [F(share, sum(shares)) for share in shares]
    return {(i, j): tau[i] * case.values[i][j] for i, j in edges}, {}, {"weights": tau}


@pytest.mark.parametrize("over", SPACES)
@pytest.mark.parametrize("welfare", ["objective", "maximin"])
def test_a_dual_bound_on_a_new_objective_is_the_largest_lagrangian(welfare, over):
    rng = random.Random(welfare + over)
    for _ in range(30):
        case = Case(rng, over)
        y, w = build.random_multipliers(rng, case.every), random_weights(rng, case.rows)
        gains, edits, keys = linear_welfare(case, welfare)
        most = max(
            stated_rules.total(gains, a)
            + build.weighed(case.values, y, a, 30)
            + added(case.rows, w, a)
            for a in case.allowed
        )
        for less in (0, TINY):
            upper = dual(most - less, envy=build.multipliers(y), rules=listed(w), **keys)
            proof = {"upper": upper | {"hints": case.hints()}}
            document = build.bound_only(case.values, over, welfare, "9999", proof, 30)
            assert holds(check_certificate, case.certificate(document, edits)) == (less == 0)


@pytest.mark.parametrize("over", SPACES)
@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "objective"])
def test_a_plain_dual_covers_the_unfair_allocations_too(welfare, over):
    rng = random.Random(welfare + over)
    for _ in range(20):
        case = Case(rng, over, when=["always"])
        gains, edits, _ = linear_welfare(case, "objective")
        scores = {a: stated_rules.total(gains, a) for a in case.allowed}
        if welfare != "objective":
            measure, edits = sum if welfare == "utilitarian" else min, {}
            scores = {a: measure(case.own(a)) for a in case.allowed}
        ranked = sorted(scores, key=scores.get)
        for a in (ranked[-1], rng.choice(ranked)):
            best = {"lottery": [["1", a]], "upper": dual(F(scores[a]), hints=case.hints())}
            document = build.bound_only(case.values, over, welfare, None, {"unconstrained": best})
            document = case.certificate(document, edits | {"claim.unconstrained": F(scores[a])})
            assert holds(check_certificate, document) == (scores[a] == scores[ranked[-1]])


@pytest.mark.parametrize("over", SPACES)
def test_a_conflict_counts_just_the_named_rules(over):
    rng, verdicts = random.Random(over), []
    for _ in range(60):
        case = Case(rng, over, when=["always"])
        case.rules += random_rules(rng, case.values, case.every, ["always"])
        case.rules += random_rules(rng, case.values, case.every, ["always"])
        named = rng.sample(range(len(case.rules)), rng.randint(2, len(case.rules)))
        none = not stated_rules.allowed(case.values, [case.rules[r] for r in named], case.every)
        case.rules.append(rule("99", None))  # This rule proves the status.
        proof = {"upper": farkas(), "conflict": farkas()}
        document = build.bound_only(case.values, over, "utilitarian", None, proof)
        edits = {"claim.status": "infeasible", "claim.conflict": named}
        assert holds(check_certificate, case.certificate(document, edits)) == none
        verdicts.append(none)
    assert 3 < sum(verdicts) < 57


def verified(case):
    """A `verify` certificate for the anchor. Its Pareto properties are left open."""
    over = case.over if case.over == "partitions" else [[j for (j,) in a] for a in case.every]
    document = build.verified(case.values, [(F(1), case.anchor, None)], over)
    return case.certificate(document, {"claim.properties.ex_post_pareto": None})


@pytest.mark.parametrize("over", SPACES)
def test_only_allowed_allocations_compete_in_the_pareto_properties(over):
    rng, saved = random.Random(over), 0
    for _ in range(80):
        case = Case(rng, over, positive=True)
        document, own = verified(case), case.own(case.anchor)
        better = [a for a in case.every if build.dominates(case.own(a), own)]
        efficient = not set(better) & set(case.allowed)
        saved += efficient and bool(better)
        claimed = edited(document, {"claim.properties.ex_post_pareto": True})
        assert holds(check_certificate, claimed) == efficient

        tau, w = [F(rng.randint(1, 3)) for _ in own], random_weights(rng, case.rows)
        w = rng.choice([w, {}])
        bounded = all(
            sum(t * (u - v) for t, u, v in zip(tau, case.own(a), own)) + added(case.rows, w, a) <= 0
            for a in case.allowed
        )
        proof = {"weights": tau, "rules": listed(w), "hints": case.hints()}
        edits = {"claim.properties.ex_ante_pareto": True, "proof.ex_ante": proof}
        assert holds(check_certificate, edited(document, edits)) == bounded
    assert saved


@pytest.mark.parametrize("over", SPACES)
def test_ex_post_efficiency_holds_for_any_signs(over):
    rng, verdicts = random.Random(over), []
    for _ in range(80):
        case = Case(rng, over)
        document = case.certificate(build.certificate(case.values, {"problem": "verify"}, {}), {})
        if rng.random() < 0.5:
            document, case.allowed = edited(document, {"claim.rules": GONE}), case.every
        root = Field(document)
        question = read_question(root["instance"], root["claim"], F(0), None, Budget(10**4))
        lottery = question.read_lottery(Field([build.outcome(1, build.letters(case.anchor))]))
        own = case.own(case.anchor)
        verdicts.append(not any(build.dominates(case.own(a), own) for a in case.allowed))
        assert holds(check_ex_post, True, Field({}), question, lottery) == verdicts[-1]
    assert 3 < sum(verdicts) < 77


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "objective"])
def test_the_best_partition_is_verified_for_any_signs(welfare):
    rng = random.Random(welfare)
    for _ in range(40):
        n, m = rng.randint(1, 3), rng.randint(1, 4)
        values, t = signed_values(rng, n, m), signed_values(rng, n, m)
        edits = {"claim.objective": t} if welfare == "objective" else {}
        measure, table = min if welfare == "egalitarian" else sum, t if edits else values
        scores = {a: F(measure(build.own(table, a))) for a in build.allocations(n, m, "partitions")}
        for a in sorted(scores, key=scores.get)[-3:]:
            proof = {"unconstrained": {"allocation": a}}
            document = build.bound_only(values, "partitions", welfare, None, proof)
            document = edited(document, edits | {"version": 3, "claim.unconstrained": scores[a]})
            assert holds(check_certificate, document) == (scores[a] == max(scores.values()))


def best_split(case, allocation, rent, budget):
    """The best objective of envy-free payments for one assignment, by a linear program."""
    agents, b = range(case.n), [j for (j,) in allocation]
    pairs = [(i, k) for i in agents for k in agents if i != k]
    rows = {(i, k): (">=", case.values[i][b[k]] - case.values[i][b[i]]) for i, k in pairs}
    paid = [{(i, k): (i == t) - (k == t) for i, k in pairs} for t in agents]
    if rent is None:
        rows["any"] = (">=", 0)
        best = qsopt.maximise(rows, [(-1, column | {"any": 1}) for column in paid])
        return [] if best == "infeasible" else [-best]
    rows |= {i: (">=", -case.values[i][b[i]]) for i in agents} | {"rent": ("=", -rent)}
    rows |= {f"cap {i}": (">=", -budget.get(str(i + 1), rent)) for i in agents}
    columns = [(s, dict.fromkeys(agents, -s)) for s in (1, -1)]
    for t, column in enumerate(paid):
        column |= {t: 1, "rent": 1, f"cap {t}": 1}
        columns.append((0, {row: -c for row, c in column.items()}))
    best = qsopt.maximise(rows, columns)
    return [] if best == "infeasible" else [best]


def open_market(case, problem, edits):
    """A `subsidy` or `rent` certificate that bounds nothing, with the true `envy_free`."""
    ranked = sorted(case.rng.sample(case.every, len(case.every)), key=lambda a: sum(case.own(a)))
    efficient = [[j for (j,) in a] for a in {tuple(sorted(a)): a for a in ranked}.values()]
    rent, budget = edits.get("claim.rent"), edits.get("claim.budget", {})
    alone = stated_rules.satisfying(case.rows, case.every)
    reached = [best for a in alone for best in best_split(case, a, rent, budget)]
    best = (min if rent is None else max)(map(F, reached), default=None)
    blank = nulls("value lower upper achieved lottery utilities envy_free_split")
    blank |= {"instance": build.instance(case.values), "claim.status": "undecided"}
    blank["proof"] = {"efficient": efficient[0] if case.over == "matchings" else efficient}
    document = edited(samples.SAMPLES[problem], {"claim.relaxation": None})
    blank |= {"claim.envy_free": best, "claim.relaxation": GONE}
    return case.certificate(document, blank | edits)


@pytest.mark.parametrize("over", SPACES[:2])
@pytest.mark.parametrize("problem", ["subsidy", "rent", "budget"])
def test_the_envy_free_split_is_the_best_that_meets_the_rules(problem, over):
    rng, found = random.Random(problem + over), []
    for _ in range(40):
        case, edits = Case(rng, over), {}
        # Nearly equal rows make assignments tie.
        case.values = [[v + rng.choice([0, 0, 0, 1]) for v in case.values[0]] for _ in case.values]
        case.rules = random_rules(rng, case.values, case.every)
        case.rows = stated_rules.rows(case.values, case.rules)
        if problem != "subsidy":
            edits = {"claim.rent": F(rng.randint(0, 24), 2), "claim.balanced": True}
        if problem == "budget":
            budget = {str(i + 1): F(rng.randint(2, 12), 2) for i in range(case.n)}
            edits |= {"claim.affordable": False, "claim.budget": budget}
        document = open_market(case, "subsidy" if problem == "subsidy" else "rent", edits)
        check_certificate(document)
        found.append(document["claim"]["envy_free"])
    assert 0 < found.count(None) < 35


@pytest.mark.parametrize("over", SPACES[:2])
@pytest.mark.parametrize("by", ["dual", "rounds"])
def test_a_step_bounds_just_the_allowed_assignments(by, over):
    rng = random.Random(by + over)
    for _ in range(20):
        case, rent = Case(rng, over), F(rng.randint(0, 9))
        y, w = build.random_multipliers(rng, case.every), random_weights(rng, case.rows)
        tau = [F(rng.randint(1, 5), 2) for _ in range(case.n)]
        vertices = [[-rent * (i == k) for i in range(case.n)] for k in range(case.n)]
        most = max(
            build.weighed(case.values, y, a, 0, p)
            + added(case.rows, w, a)
            + sum(t * (u + paid) for t, u, paid in zip(tau, case.own(a), p))
            for a in case.allowed
            for p in vertices
        )
        step = {"envy": build.multipliers(y), "objective": tau, "rules": listed(w)}
        document = open_market(case, "rent", {"claim.rent": rent, "claim.balanced": True})
        for less in (0, TINY):
            proof = step | {"hints": case.hints()} if by == "dual" else [step]
            edits = {f"proof.{by}": proof, "claim.upper": most / sum(tau) - less}
            assert holds(check_certificate, edited(document, edits)) == (less == 0)


@pytest.mark.parametrize("name", ["birkhoff", "paper"])
def test_a_matrix_has_no_negative_entry_in_any_version(name):
    document = edited(samples.SAMPLES[name], {"version": 3})
    check_certificate(document)
    with pytest.raises(Rejected, match=r"values\[0\]\[1\]: must not be negative"):
        check_certificate(edited(document, {"instance.values.0.1": "-1"}))


def test_the_lottery_of_a_pair_matrix_may_be_about_chores_from_version_3_on():
    document = edited(samples.SAMPLES["cruse"], {"instance.values.0.1": "-1"})
    check_certificate(edited(document, {"version": 3}))
    with pytest.raises(Rejected, match=r"values\[0\]\[1\]: must not be negative"):
        check_certificate(edited(document, {"version": 2}))


def test_the_sentences_state_the_terms():
    assert check_certificate(SAMPLES["average"]) == [
        "Terms: the outcomes are matchings; a lottery must meet the stated rule; interim envy up to"
        " ε = 1 is tolerated.",
        "The lottery, of 2 outcomes, is ε-iEF on these terms."
        " Its expected utilitarian welfare is 3.",
        "No ε-iEF lottery on these terms has greater expected utilitarian welfare.",
        "If fairness is ignored, the greatest expected utilitarian welfare is 3.",
        "The ratio of the two optima is 1. This is called the price of ε-iEF.",
        "The lottery meets the stated rule.",
        "Rule 1, named 'keep': the number of agents in {'1'} who get an item in {'a'} must be at"
        " most 1/2, on average.",
    ]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("objective", "has greater expected total of the stated objective."),
        ("maximin", "Its maximin welfare (the least of the agents' expected values) is 3/2."),
        ("sizes", "for each agent, the number of the items that they get must be at least 1 and"),
        ("conflict", "no allocation meets rule 1 ('both') and rule 3 ('keep') together."),
        ("conflict on average", "no lottery, fair or not, meets rule 1 ('keep') and rule 2"),
        ("conflict with marginals", "no lottery with the given marginals, fair or not, meets"),
        ("least with rules", "a lottery must meet the stated rule. The lottery"),
        ("verify always", "over matchings, among the lotteries that meet the stated rule."),
        ("verify always", "among the allocations that meet every stated 'always' rule."),
        ("no subsidy", "No fixed split on these terms is envy-free."),
    ],
)
def test_a_sentence_says_no_more_than_is_proved(name, words):
    assert words in " ".join(check_certificate(SAMPLES[name]))


def test_many_rules_are_cut_off_and_their_names_are_inert():
    name = "é\x1b[2J\u202e\n{over}"
    rules = [keeps("1", None, name=name), *[keeps(None, "0", name=name)] * 12]
    document = edited(SAMPLES["conflict"], {"claim.rules": rules, "claim.conflict": [*range(12)]})
    said = check_certificate(document)
    assert all(line.isprintable() for line in said)
    assert "the 13 stated rules" in said[0]
    assert said[2].endswith("and 2 more rules of claim.conflict together.")
    assert said[-2].startswith(r"Rule 10, named 'é\x1b[2J\u202e\n{over}': ")
    assert said[-1] == "The certificate states 3 more rules."


def under(rules, n=2, m=2):
    document = build.bound_only([[1] * m] * n, "partitions", "utilitarian", None, {})
    return document | {"version": 3, "claim": document["claim"] | {"rules": rules}}


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (under([rule("0", None)] * 10_001), "there are 10,001; the limit is 10,000"),
        (
            under([rule("0", None)] * 201, 100, 100),
            "2,010,000 coefficients; the limit is 2,000,000",
        ),
        (under([rule(f"1/{'7' * 9000}", None)], 100, 3000), "a rule would hold"),
    ],
    ids=["rules", "coefficients", "long numbers"],
)
def test_a_limit_on_rules_means_undecided(document, reason):
    with pytest.raises(Undecided, match=reason):
        check_certificate(document)


def test_reading_rules_and_charges_is_paid_for(monkeypatch):
    monkeypatch.setattr("exactief.checker.limits.WORK_PER_STEP", 1)
    charged = edited(SAMPLES["always"], {})
    charged["proof"]["upper"]["hints"][0]["knapsacks"][0][4] *= 100_000
    for document in (under([rule("0", None)] * 200, 20, 20), charged):
        with pytest.raises(Undecided, match="operations"):
            check_certificate(document)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("chores", ""),
        ("objective", "linear"),
        ("loose", "knapsacks"),
        ("always", "knapsacks plain"),
    ],
)
def test_a_module_of_version_3_is_loaded_only_when_needed(name, expected):
    code = "import json, sys; sys.path.append(sys.argv[1]); import checker;"
    code += " checker.check_certificate(json.load(sys.stdin)); print(*sys.modules)"
    command = [sys.executable, "-S", "-E", "-c", code, FOLDER.parent]
    loaded = subprocess.check_output(command, input=json.dumps(SAMPLES[name]), text=True).split()
    optional = ["knapsacks", "linear", "plain"]
    assert [each for each in optional if f"checker.{each}" in loaded] == expected.split()
