"""`help()` is enough to use the public API. `tests/test_docs.py` runs its examples."""

import inspect
import re

import pytest

import exactief
from exactief import results, strategies

PUBLIC = [getattr(module, name) for module in (exactief, strategies) for name in module.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))
RESULTS = [getattr(results, name) for name in results.__all__ if name.endswith("Result")]


def name_of(public):
    return public.__name__


@pytest.mark.parametrize("public", [*FUNCTIONS, exactief.Instance, exactief.Rule], ids=name_of)
def test_the_help_has_every_argument_the_result_the_errors_and_an_example(public):
    text = inspect.getdoc(public)
    arguments = text.partition("\nArgs:\n")[2].partition("\n\n")[0]
    assert re.findall(r"^    (\w+): ", arguments, re.M) == [*inspect.signature(public).parameters]
    assert "\nRaises:\n" in text and "\n>>> " in text
    assert inspect.isclass(public) or "\nReturns:\n" in text


@pytest.mark.parametrize("result", RESULTS, ids=name_of)
def test_every_field_of_a_result_has_its_own_help(result):
    fields = inspect.getmembers(result, lambda member: isinstance(member, property))
    assert not [name for name, field in fields if not name.startswith("_") and not field.__doc__]


@pytest.mark.parametrize("field", ["marginals", "payments", "price"])
def test_a_field_says_where_its_json_key_differs(field):
    assert f"The JSON key `{field}`" in getattr(results.SolveResult, field).__doc__
