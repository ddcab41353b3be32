"""The `example` function, which gives by name the instances that `paper` judges."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..errors import BadInput
from ..formats.dimacs import read_dimacs
from ..formats.reading import source_name
from ..model.instance import MAX_AGENTS, Instance
from .arguments import whole
from .paper import instances
from .paper.instances import ValueTable
from .reduction import agent_count, instance_of, padded

FORMULA = "formula"

_MAX_INVERSE_DELTA = 10**9


class Sizes(NamedTuple):
    """The least, the default and the greatest size of an example that takes a size."""

    least: int
    default: int
    most: int


class Example(NamedTuple):
    """An entry in the list of examples: a one-line summary, and how to build the instance.

    `build` takes a size if the example has `sizes`.
    """

    summary: str
    build: Callable[..., Instance]
    sizes: Sizes | None = None


def _fixed(summary: str, table: ValueTable) -> Example:
    """Return an example that takes no size and has this table of values."""
    return Example(summary, lambda: Instance.unnamed(table))


def _family(summary: str, name: str, sizes: Sizes) -> Example:
    """Return an example that builds the family called `name` in `paper.families` at
    a given size.
    """

    def build(size: int) -> Instance:
        import sympy

        from .paper import families
        from .paper.bands import EPSILON

        family = getattr(families, name)
        point = {family.size: size, EPSILON: sympy.Rational(1, 100 * size)}
        return Instance.unnamed(family.table(family.values, point))

    return Example(summary, build, sizes)


def _in_delta(
    summary: str, table: Callable[[Fraction], ValueTable], least: int, default: int
) -> Example:
    """Return an example whose size K gives the instance `table(δ)` for δ = 1/K.

    `least` and `default` are the least and the default K.
    """

    def build(size: int) -> Instance:
        return Instance.unnamed(table(Fraction(1, size)))

    return Example(f"δ = 1/K; {summary}", build, Sizes(least, default, _MAX_INVERSE_DELTA))


def _of_formula(source: object = None) -> Instance:
    """Return the reduction's instance for a DIMACS source, or for our small satisfiable formula."""
    formula = padded(instances.SATISFIABLE if source is None else read_dimacs(source))
    if (n := agent_count(formula)) > MAX_AGENTS:
        raise BadInput(
            f"{source_name(source)} needs {n:,} agents, and the limit is {MAX_AGENTS:,}: two for "
            "each variable, and one for each clause and for each literal in a clause"
        )
    return instance_of(formula)


EXAMPLES = {
    "table-1-left": _fixed("an iEF lottery, but no envy-free matching", instances.TABLE_1_LEFT),
    "table-1-right": _fixed("a proportional matching, but no iEF lottery", instances.TABLE_1_RIGHT),
    "table-2-left": _fixed("the same as table-1-left; for `subsidy`", instances.TABLE_1_LEFT),
    "table-2-right": _fixed("a lottery helps with a rent of 1", instances.TABLE_2_RIGHT),
    "lemma-3.6": _family(
        "n agents; envy 1 - 2/n in an outcome", "LEMMA_3_6", Sizes(2, 4, MAX_AGENTS)
    ),
    "theorem-4.1": _family(
        "n agents; no iEF lottery is Pareto-efficient", "THEOREM_4_1", Sizes(3, 3, MAX_AGENTS)
    ),
    "theorem-4.3": _family(
        "2k agents, ε = 1/(100k); a high utilitarian price",
        "THEOREM_4_3",
        Sizes(2, 2, MAX_AGENTS // 2),
    ),
    "theorem-4.4": _family(
        "n agents; a high egalitarian price", "THEOREM_4_4", Sizes(6, 6, MAX_AGENTS)
    ),
    "nash-price": _family(
        "2k + 2 agents; a high average Nash price", "NASH_PRICE", Sizes(1, 2, MAX_AGENTS // 2 - 1)
    ),
    FORMULA: Example("an iEF lottery just if the formula is satisfiable", _of_formula),
    "theorem-5.1-no-lottery": _fixed(
        "section 5 finds a lottery, and there is none", instances.NO_LOTTERY
    ),
    "theorem-5.1-too-high": _fixed(
        "section 5 overstates the best welfare", instances.WORSE_LOTTERY
    ),
    "theorem-6.7": _fixed(
        f"B-payments beat A, for subsidy and a rent of {instances.RENT}", instances.B_WINS
    ),
    "theorem-6.8-subsidy": _fixed("A-payments beat B, for subsidy", instances.A_WINS_SUBSIDY),
    "theorem-6.8-rent": _fixed(
        f"A-payments beat B, for a rent of {instances.RENT}", instances.A_WINS_RENT
    ),
    "only-c-payments": _fixed("a lottery that only C-payments make iEF", instances.ONLY_C),
    "subsidy-b-wins": _in_delta(
        "B-payments need far less than A", partial(instances.tilted, instances.TABLE_1_LEFT), 2, 20
    ),
    "subsidy-a-wins": _in_delta(
        "A-payments need far less than B", instances.subsidy_a_wins, 15, 30
    ),
    "rent-b-wins": _fixed("with a rent of 1, A-payments leave somebody 0", instances.RENT_B_WINS),
    "rent-a-wins": _in_delta("with a rent of 1, A far beats B", instances.rent_a_wins, 2, 2),
    "idle-agent": _fixed("an iEF lottery only with `--bundles`", instances.IDLE_AGENT),
    "bundles-win": _fixed("a partition beats the envy-free matching", instances.BUNDLES_WIN),
    "two-agents": _fixed("an envy-free allocation is dominated", instances.TWO_AGENTS),
    "odd-size": _fixed("`decompose --centrosymmetric` is impossible", instances.ODD_SIZE),
    "lp-too-low": _fixed("LP (14) is below the least subsidy", instances.LP_TOO_LOW),
    "no-least-subsidy": _fixed("the least subsidy is not attained", instances.NO_LEAST_SUBSIDY),
    "no-fair-rent": _fixed(
        f"no iEF division of a rent of {instances.LOW_RENT}", instances.NO_FAIR_RENT
    ),
    "no-ef1": _fixed("an iEF lottery, but none with `--ex-post ef1`", instances.NO_EF1),
    "uneven-efx": _fixed("an EFX allocation is below a maximin share", instances.UNEVEN_EFX),
    "one-large-good": _fixed("an EF1 allocation is not iEFX", instances.ONE_LARGE_GOOD),
    "two-goods": _fixed("an ex-ante fair lottery is not iEF1", instances.TWO_GOODS),
    "one-good": _fixed("an MMS-fair allocation is not proportional", instances.ONE_GOOD),
}


def example(name: str, *, size: int | None = None, formula: object = None) -> Instance:
    """Return a named instance: a table of the paper, a counterexample, or a family's member.

    Args:
        name: The example's name, such as "table-1-left". The command `exactief example` lists all
            the names.
        size: Which member of a family to return. Only a family takes a size, and each has a
            default.
        formula: A DIMACS file or its path, for the example named "formula".

    Returns:
        An `Instance`.

    Raises:
        BadInput: The name is unknown, or the size or the formula does not fit the example.

    >>> len(example("nash-price", size=3).agents)
    8
    """
    if not isinstance(name, str) or name not in EXAMPLES:
        raise BadInput(f"unknown example {name!r:.80}; the known ones are {', '.join(EXAMPLES)}")
    _, build, sizes = EXAMPLES[name]
    if formula is not None and name != FORMULA:
        raise BadInput(f"{name} takes no formula; only the example `{FORMULA}` does")
    if sizes is not None:
        chosen = sizes.default if size is None else size
        return build(whole(chosen, f"the size of {name}", sizes.least, sizes.most))
    if size is not None:
        families = ", ".join(other for other, found in EXAMPLES.items() if found.sizes)
        raise BadInput(f"{name} takes no size; those that do are {families}")
    return build() if formula is None else build(formula)
