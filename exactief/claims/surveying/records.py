"""Making, reading and checking records, the lines of a survey file."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ... import __version__, checker
from ...api.checking import check
from ...api.result import answer_of
from ...api.solving import solve
from ...budget import Budget
from ...errors import BadInput, LimitReached, Rejected
from ...exact.rational import parse_rational
from ...formats.certificate import Json
from ...matching.assignment import Graph, HallViolator, find_matching
from ...model.answers import SolveStatus
from ...model.instance import Instance
from ...model.welfare import EGALITARIAN, UTILITARIAN, WelfareName
from ...question.answers import Answer
from ...question.fairness import Fairness
from ...question.objectives import MostWelfare
from ...question.question import Question
from ...spaces.envy_free import envy_free_partitions
from ...spaces.partition_search import PartitionSearch
from .families import FAMILIES, family_instance
from .format import FORMAT, VERSION
from .terms import SurveyTerms

WELFARES: tuple[WelfareName, ...] = (UTILITARIAN, EGALITARIAN)
"""A survey offers only the welfares whose price of iEF is rational."""
MAX_AGENTS = 100
MAX_NUMBER = 2**53 - 1
"""Seeds and indices stay within the integers that every JSON reader keeps exact."""
STATUSES: tuple[SolveStatus, ...] = ("optimal", "infeasible", "bounded", "undecided")
"""The statuses are ordered so that a status that proves more comes earlier."""

_SERIES_KEYS = ("family", "agents", "seed", "welfare")
_ENVY_FREE_NODES = 100_000
_NO_PRICE = 'the record has an optimum of positive welfare, but no "price"'


class Series(NamedTuple):
    """An endless sequence of random instances, and the welfare to maximise on each instance."""

    family: str
    agents: int
    seed: int
    welfare: WelfareName
    terms: SurveyTerms = SurveyTerms()

    def instance(self, index: int) -> Instance:
        """Return the instance at position `index` of this series."""
        return family_instance(self.family, self.agents, self.seed, index, self.terms.item_count)


class Batch(NamedTuple):
    """A worker's task: the instances of a series to solve, by index."""

    series: Series
    indices: list[int]
    guide: bool
    release: str = __version__


class Record(NamedTuple):
    """The fields of a survey line that a summary needs.

    `number` is the instance's index in its series, and `envy_free` says whether the instance has an
    envy-free allocation; it is None if a search left that open. If fairness `loses_all`, the
    optimum is 0 and that without fairness is not, so there is no price.
    """

    series: Series
    number: int
    status: SolveStatus
    envy_free: bool | None
    price: Fraction | None
    loses_all: bool = False


def solve_lines(batch: Batch) -> Iterator[bytes]:
    """Solve each instance of the batch, and yield its record as one line of JSON.

    Nothing in a line depends on when or where the line was made.
    """
    if batch.release != __version__:
        raise BadInput(f"a worker has exactief {__version__}, but this is {batch.release}")
    series = batch.series
    for index in batch.indices:
        instance = series.instance(index)
        result = solve(
            instance,
            welfare=series.welfare,
            bundles=series.terms.item_count is not None,
            fairness=series.terms.fairness,
            ex_post=series.terms.ex_post,
            guide=batch.guide,
        )
        document = _document(series, index, instance, result.certificate)
        yield json.dumps(document, separators=(",", ":")).encode() + b"\n"


def solve_batch(batch: Batch) -> list[bytes]:
    """Solve the batch, and return its survey lines. This function runs on a worker."""
    return list(solve_lines(batch))


def _document(series: Series, index: int, instance: Instance, certificate: Json) -> Json:
    """Return the JSON record of one instance of a series, given the instance's certificate."""
    terms = series.terms.keys()
    return {
        "format": FORMAT,
        "version": VERSION if terms else 1,
        **{key: getattr(series, key) for key in _SERIES_KEYS},
        **terms,
        "index": index,
        **{key: certificate["claim"][key] for key in ("status", "value", "price")},
        "envy_free": _has_envy_free_allocation(instance, series.terms),
        "certificate": certificate,
    }


def _has_envy_free_allocation(instance: Instance, terms: SurveyTerms) -> bool | None:
    """Return whether some allocation is envy-free, or None if a short search cannot say."""
    if terms.item_count is None:
        # A matching is envy-free just when it gives every agent a favourite item.
        favourites = [[j for j, v in enumerate(row) if v == max(row)] for row in instance.values]
        return not isinstance(find_matching(Graph(favourites, instance.seats)), HallViolator)
    search = PartitionSearch(instance, Budget(), _ENVY_FREE_NODES)
    try:
        return any(envy_free_partitions(search, instance.values))
    except LimitReached:
        return None


def read_record(line: bytes) -> Record:
    """Return the record on a survey line, without checking the record's certificate."""
    record, price_in_order = _parse(line)
    if not price_in_order:
        raise BadInput(_NO_PRICE)
    return record


def _parse(line: bytes) -> tuple[Record, bool]:
    """Return the record on a survey line, and whether the record has any price that it owes.

    An optimum of positive welfare owes a price, since leaving the price out could hide the worst
    instance of a survey.
    """
    try:
        document = json.loads(line)
        record = _record(document)
        owes_price = record.status == "optimal" and parse_rational(str(document.get("value"))) > 0
        return record, record.price is not None or not owes_price
    except BadInput:
        raise
    except (ValueError, RecursionError):
        raise BadInput("this is not a survey record") from None


def _record(document: object) -> Record:
    """Return the record that a JSON document holds, or raise `BadInput` if a key is damaged."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise BadInput("this is not a survey record")

    def has_integer(key: str, least: int, most: int) -> bool:
        return type(document.get(key)) is int and least <= document[key] <= most

    if not has_integer("version", 1, VERSION):
        raise BadInput(f"this record is not of version 1 or {VERSION}, which can be read")
    terms = SurveyTerms() if document["version"] == 1 else _terms(document)
    price, envy_free = document.get("price", ""), document.get("envy_free", "")
    try:
        exact_price = None if price is None else parse_rational(str(price))
    except (ValueError, ZeroDivisionError):
        exact_price = None
    soundness = {
        "family": document.get("family") in tuple(FAMILIES),
        "agents": has_integer("agents", 1, MAX_AGENTS),
        "seed": has_integer("seed", 0, MAX_NUMBER),
        "welfare": document.get("welfare") in WELFARES,
        "index": has_integer("index", 0, MAX_NUMBER),
        "status": document.get("status") in STATUSES,
        "price": price is None or exact_price is not None,
        "envy_free": isinstance(envy_free, bool) or (envy_free is None and bool(terms.item_count)),
        "certificate": isinstance(document.get("certificate"), dict),
    }
    for key, sound in soundness.items():
        if not sound:
            raise BadInput(f'the record\'s "{key}" is missing or damaged')
    family, agents, seed, welfare = (document[key] for key in _SERIES_KEYS)
    claim = document["certificate"].get("claim")
    best = claim.get("unconstrained") if isinstance(claim, dict) else None
    is_optimal = document["status"] == "optimal"
    return Record(
        series=Series(family, agents, seed, welfare, terms),
        number=document["index"],
        status=document["status"],
        envy_free=envy_free,
        price=exact_price,
        loses_all=is_optimal and price is None and best not in (None, "0"),
    )


def _terms(document: Json) -> SurveyTerms:
    """Return the terms of a record of version 2, or raise `BadInput` if they are damaged."""
    with suppress(BadInput, KeyError):
        terms = SurveyTerms.read(document["item_count"], document["fairness"], document["ex_post"])
        if terms.keys() and terms.keys().items() <= document.items():
            return terms
    raise BadInput('the record\'s "item_count", "fairness" or "ex_post" is missing or damaged')


def check_record(line: bytes, budget: Budget) -> Record:
    """Check a survey line in full and return its record, or raise `Rejected`.

    The certificate must pass the checker, be about the instance that the record's seed gives, and
    bear out every other key of the record.
    """
    record, price_in_order = _parse(line)
    try:
        document = checker.load(line)
    except checker.Undecided as limit:
        raise LimitReached(str(limit)) from limit
    except checker.CheckerError as fault:
        raise Rejected(str(fault)) from fault
    assert isinstance(document, dict)
    result = check(document["certificate"], time_limit=budget.left())
    series, answer = record.series, answer_of(result)
    if not isinstance(answer, Answer) or not _is_asked_by(series, answer.question):
        raise Rejected("the certificate answers another question than the record's")
    instance = series.instance(record.number)
    if answer.instance != instance:
        raise Rejected("the certificate is not about the instance that the record's seed gives")
    proved = _document(series, record.number, instance, result.certificate)
    if record.envy_free is None:
        proved["envy_free"] = None  # The record claims nothing, whatever today's search finds.
    if document.keys() != proved.keys():
        raise Rejected("the record does not have just the keys of its format")
    for key, value in proved.items():
        if document[key] != value:
            raise Rejected(f'the record\'s "{key}" should be {json.dumps(value):.80}')
    if not price_in_order:
        raise Rejected(_NO_PRICE)
    return record


def _is_asked_by(series: Series, question: Question) -> bool:
    """Return whether the question is just the best exactly fair lottery on the series' terms."""
    terms, shares = series.terms, question.fairness.shares
    fairness = Fairness(notions=terms.fairness, ex_post=terms.ex_post, shares=shares)
    asked = Question(question.space, fairness, objective=MostWelfare(series.welfare))
    return question.over == f"{terms.allocation}s" and question == asked
