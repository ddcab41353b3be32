"""Rules that only the tests know, with true certificates and with each check broken alone."""

from exactief.checker import rules
from exactief.checker.rule import AllocationRule, Rule, RuleRow
from tests.checker.build import bound_only, edited, outcome, table
from tests.checker.samples import SAMPLES


class Quotas(Rule):
    """Each quota is [its name, a list of [agent, item, coefficient], "=" or ">=", its bound]."""

    keys = ("toy_quotas",)
    version = 3
    proof_key = "toy_quotas"

    def __init__(self, claim, space):
        super().__init__(claim, space)
        self.quotas = {}
        for entry in claim["toy_quotas"].entries():
            name, terms, relation, bound = entry.entries(4)
            coefficients = {
                (i.index(self.instance.n), j.index(self.instance.m)): c.rational()
                for i, j, c in (term.entries(3) for term in terms.entries())
            }
            row = RuleRow(coefficients, bound.rational(), equality=relation.string() == "=")
            self.quotas[name.string(),] = row

    def words(self):
        return "the stated quotas"

    def rows(self):
        return self.quotas


class Taboo(Rule):
    """The claim may forbid an edge, forbid an outcome, and limit the number of outcomes."""

    keys = ("toy_edge", "toy_outcome", "toy_size")
    version = 3

    def __init__(self, claim, space):
        super().__init__(claim, space)
        self.edge, self.outcome, self.size = (claim.get(key).value for key in self.keys)

    def words(self):
        return "the taboo"

    def allows_edge(self, agent, item):
        return [agent, item] != self.edge

    def allows_outcome(self, allocation):
        return list(allocation) != self.outcome

    def check_lottery(self, lottery):
        if self.size is not None and len(lottery.outcomes) > self.size:
            lottery.field.reject("has too many outcomes")


class NotOwnItem(AllocationRule):
    keys = ("toy_swap",)
    version = 3

    def words(self):
        return "everyone moves"

    def allows_edge(self, agent, item):
        return agent != item


def register(monkeypatch):
    monkeypatch.setattr(rules, "RULES", (*rules.RULES, Quotas, Taboo, NotOwnItem))


def dual(bound, **more):
    return {"by": "dual", "envy": [], "bound": bound} | more


# With ε = 1 every lottery is fair. Keeping the items has the welfare 4, and swapping them 2.
FREE = edited(
    bound_only(table("2 1, 1 2"), "matchings", "utilitarian", "4", {"upper": dual("4")}, 1),
    {"version": 3},
)
HALF_AND_HALF = edited(
    FREE,
    {"claim.status": "bounded", "claim.value": "3", "claim.lower": "3"}
    | {"claim.lottery": [outcome("1/2", "a b"), outcome("1/2", "b a")]}
    | {"claim.utilities": {"1": "3/2", "2": "3/2"}},
)
QUOTA = edited(
    HALF_AND_HALF,
    {"claim.toy_quotas": [["keep", [[0, 0, "-1"]], ">=", "-1/2"]]}
    | {"claim.status": "optimal", "claim.upper": "3"}
    | {"proof.upper": dual("3", toy_quotas=[["keep", "2"]])},
)
# The quota binds nothing, so the optimum is 4. Only its sign stops the weight from proving 3.
WRONG_SIGN = edited(
    FREE,
    {"claim.toy_quotas": [["swap", [[0, 1, "-1"]], ">=", "-1/2"]], "claim.upper": "3"}
    | {"proof.upper": dual("3", toy_quotas=[["swap", "-2"]])},
)
A_QUOTA = {"version": 3, "claim.toy_quotas": []}
BROKEN = [
    (edited(QUOTA, {"version": 2}), "claim.toy_quotas: needs version 3"),
    (edited(QUOTA, {"claim.toy_quotas.0.3": "-1/3"}), "its sum is -1/2, below -1/3"),
    (
        edited(QUOTA, {"claim.toy_quotas.0.2": "=", "claim.toy_quotas.0.3": "-2/3"}),
        "breaks the row ['keep'] of the stated quotas: its sum is -1/2, not -2/3",
    ),
    (edited(QUOTA, {"claim.toy_quotas.0.3": "-2/3"}), "exceeds the bound by 1/3"),
    (edited(QUOTA, {"proof.upper.toy_quotas": []}), "exceeds the bound by 1"),
    (edited(QUOTA, {"proof.upper.toy_quotas.0.0": "other"}), "names no row of the stated quotas"),
    (edited(QUOTA, {"proof.upper.toy_quotas.0": []}), "names no row"),
    (edited(QUOTA, {"proof.upper.toy_quotas.0.0": True}), "must be an integer"),
    (edited(QUOTA, {"proof.upper.toy_quotas": [["keep", "1"]] * 2}), "repeats an earlier row"),
    (edited(QUOTA, {"claim.unconstrained": "4"}), "claim.unconstrained: must be null"),
    (WRONG_SIGN, "must not be negative, but is -2"),
    (edited(FREE, {"proof.upper.toy_quotas": []}), "unknown key 'toy_quotas'"),
    (edited(HALF_AND_HALF, {"claim.toy_edge": [0, 1]}), "forbids giving agent '1' {'b'}"),
    (edited(HALF_AND_HALF, {"claim.toy_outcome": [2, 1]}), "lottery[1]: breaks the taboo"),
    (edited(HALF_AND_HALF, {"claim.toy_size": 1}), "has too many outcomes"),
    (edited(HALF_AND_HALF, {"claim.toy_swap": True}), "forbids giving agent '1' {'a'}"),
    *[
        (edited(SAMPLES[name], A_QUOTA), "unknown key 'toy_quotas'")
        for name in ("verify", "snap", "payments", "subsidy", "rent", "birkhoff", "paper")
    ],
    (edited(SAMPLES["verify"], {"version": 3, "claim.toy_swap": True}), "a rule forbids"),
    (edited(SAMPLES["rent"], {"version": 3, "claim.toy_swap": True}), "not allowed with payments"),
]
