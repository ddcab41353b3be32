import copy
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import count

import pytest

from exactief import BadInput, Rule
from tests.support.shared import ROOT

RULES = [
    Rule(max=0),
    Rule(name="apart", agents=["Ann", "Ben"], items="Attic", max=1),
    Rule(min="-1/3", max=10**40, when="on average", each="agent", measure="utility"),
    Rule(terms={("Ann", "Attic"): 1, ("Ben", "Attic"): -0.5}, min=0, max=0),
]


@pytest.mark.parametrize("rule", RULES, ids=repr)
def test_a_rule_is_a_value(rule):
    for twin in (pickle.loads(pickle.dumps(rule)), copy.deepcopy(rule), eval(repr(rule))):
        assert twin == rule and hash(twin) == hash(rule)
    assert RULES.count(rule) == 1
    with pytest.raises(AttributeError):
        rule.max = 2
    with pytest.raises(AttributeError):
        del rule.max


def test_terms_are_copied_and_have_no_order():
    terms = {("Ann", "Attic"): 1, ("Ben", "Attic"): 2}
    rule, backwards = Rule(terms=terms, max=1), Rule(terms=dict(reversed(terms.items())), max=1)
    terms.clear()
    assert rule == backwards and hash(rule) == hash(backwards) and len(rule.terms) == 2
    with pytest.raises(TypeError):
        rule.terms["Ann", "Attic"] = 3


def test_names_and_numbers():
    assert Rule(agents="Ann;Ben", items=101, max=1) == Rule(
        agents=["Ann;Ben"], items=["101"], max=1
    )
    assert Rule(agents={"c", "a", "b"}, items=range(2), max=1).agents == ("a", "b", "c")
    assert Rule(agents=[], name=" ", max=1) == Rule(max=1)
    for tenth in (0.1, "1/10", "0.1", Decimal("0.1"), Fraction(1, 10)):
        assert Rule(min=tenth).min == Fraction(1, 10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"max": None}, "no bound"),
        ({"min": 2}, "min is 2, which is above max, 1"),
        ({"max": True}, "max: True is not a number"),
        ({"max": float("inf")}, "max: 'inf' is not a number"),
        ({"when": "often"}, "when must be 'always' or 'on average', not 'often'"),
        ({"each": True}, "each must be 'agent' or 'item'"),
        ({"measure": ""}, "measure must be 'count' or 'utility'"),
        ({"name": ["a"]}, "name: a list is not a name"),
        ({"name": "\ud800"}, "not valid Unicode"),
        ({"agents": ""}, "agents: '' is not a name"),
        ({"agents": ["Ann", None]}, "agents: None is not a name"),
        ({"agents": [("Ann", "Ben")]}, "a tuple is not a name"),
        ({"agents": {"Ann": 2}}, "a name or a list of names"),
        ({"agents": count()}, "limit of 1,000 agents"),
        ({"items": [1, "1"]}, "the item '1' is listed twice"),
        ({"terms": {}}, "from 1 to"),
        ({"terms": [1]}, "terms must map"),
        ({"terms": {"ab": 1}}, "must be a pair"),
        ({"terms": {("a", "b"): "x"}}, "terms, 'a' and 'b': the coefficient: 'x' is not"),
        ({"terms": {(1, "b"): 1, ("1", "b"): 1}}, "listed twice"),
        *(
            ({"terms": {("a", "b"): 1}, key: word}, "a rule with terms cannot")
            for key, word in [("agents", 1), ("items", 1), ("each", "item"), ("measure", "count")]
        ),
    ],
)
def test_what_is_refused_at_once(arguments, message):
    with pytest.raises(BadInput, match=message):
        Rule(**{"max": 1, **arguments})


def test_a_run_without_rules_does_not_load_their_reader():
    code = "import sys; from exactief.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "solve", ROOT / "docs/examples/three.csv"]
    loaded = subprocess.check_output(command, text=True).split()
    assert "exactief.formats.reading" in loaded
    unused = ("exactief.formats.rule", "exactief.formats.reading.rule")
    assert not [name for name in loaded if name.startswith(unused)]
