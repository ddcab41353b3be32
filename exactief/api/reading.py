"""Reading instances and lotteries from files and Python objects."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from ..errors import BadInput
from ..formats import reading
from ..model.instance import Instance
from ..model.lottery import Lottery
from .arguments import InstanceLike, one_or_more, require_flags
from .seating import Capacity, seated


def read_instance(
    source: InstanceLike,
    *,
    transpose: bool = False,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    empty: object = None,
    header: bool | None = None,
    labels: bool | None = None,
    sheet: str | None = None,
    skip: str | Iterable[str] = (),
    keep: str | Iterable[str] = (),
    ranks: bool | None = None,
    scores: str | Iterable[object] | None = None,
) -> Instance:
    """The instance in a file, or in a list, dict, array, frame or fairpyx instance.

    `transpose` is for items in rows. The other options settle what a file leaves open: `decimal`
    is `"point"` or `"comma"`, `empty` is the value of an empty cell, and `header` and `labels`
    say whether the first row and the first column hold names. `skip` names columns that are not
    items, and `keep` columns that are, whatever they look like. `ranks` says whether the table
    holds rankings, and `scores` what their places are worth, the first one first.

    >>> read_instance({"Ann": {"attic": 0.1, "den": 2}, "Bo": {"attic": 1, "den": "1/3"}}).values[0]
    (Fraction(1, 10), Fraction(2, 1))
    >>> read_instance({"Ann": ["attic", "den"], "Bo": ["den"]}, scores=[5, 3]).values[1]
    (Fraction(0, 1), Fraction(5, 1))
    """
    options = _options(decimal, encoding, empty, sheet)
    options = options._replace(skip=_headings(skip, "skip"), keep=_headings(keep, "keep"))
    given = {"transpose": transpose, "header": header, "labels": labels, "ranks": ranks}
    require_flags(**{name: flag for name, flag in given.items() if flag is not None})
    if scores is not None:
        options = options._replace(scores=reading.read_scores(scores, "scores"))
    return reading.read_instance(
        source, options._replace(transpose=transpose, header=header, labels=labels, ranks=ranks)
    )


def read_lottery(
    source: object,
    instance: InstanceLike,
    *,
    bundles: bool = False,
    exact: bool = True,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    empty: object = None,
    sheet: str | None = None,
    one_each: bool = False,
    capacity: Capacity = None,
    wanted_only: bool = False,
) -> Lottery:
    """The lottery in a file, a result, a list of (probability, allocation) or one allocation.

    On a square instance each outcome must be a matching, unless `bundles`. With `one_each`, a
    `capacity` or `wanted_only`, it must be an assignment. The probabilities must add up to 1, or
    without `exact` to about 1. The other options are those of `read_instance`.

    >>> read_lottery({"1": ["b"], "2": ["a"]}, [[1, 2], [2, 1]])[0].allocation
    ((1,), (0,))
    """
    options = _options(decimal, encoding, empty, sheet)
    require_flags(exact=exact)
    table = seated(reading.read_instance(instance), one_each, capacity, wanted_only, bundles)
    return reading.read_lottery(source, table, options, bundles=bundles, exact=exact)


def _headings(given: object, name: str) -> tuple[str, ...]:
    headings = one_or_more(given)
    if not all(isinstance(heading, str) for heading in headings):
        raise BadInput(f"{name} must be a heading or a list of headings, not {given!r}")
    return tuple(map(str, headings))


def _options(
    decimal: str | None, encoding: str | None, empty: object, sheet: str | None
) -> reading.ReadOptions:
    if decimal not in (None, "point", "comma"):
        raise BadInput(f"decimal must be 'point' or 'comma', not {decimal!r}")
    for name, value in (("encoding", encoding), ("sheet", sheet)):
        if value is not None and not isinstance(value, str):
            raise BadInput(f"{name} must be a name, not {value!r}")
    number = None if empty is None else reading.read_number(empty, "empty")
    return reading.ReadOptions(decimal=decimal, encoding=encoding, empty=number, sheet=sheet)
