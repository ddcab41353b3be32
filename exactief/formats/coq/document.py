"""One file that Coq compiles by itself: the definitions, the instance, the checker, the theorem."""

from __future__ import annotations

import re
from fractions import Fraction
from importlib.resources import files
from textwrap import fill
from typing import NamedTuple

from ...engine.run import Run
from ...errors import BadInput
from ...exact.rational import common_denominator, format_rational, scaled
from ...model.instance import Instance
from ...model.lottery import Lottery
from ...model.proofs import SolveProof
from ...model.welfare import EGALITARIAN, UTILITARIAN, WelfareName
from ...question.answers import Answer, AnyAnswer
from ...question.wanted import WantedOnly
from ...text.wording import counted
from .effort import minutes
from .evidence import CoqEvidence, find_evidence, seats_in_use
from .terms import evidence_term, lines, listed, quoted, whole

CHECKER = ("Expectations", "Sums", "Fairness", "Search", "Bounds", "Checker")
"""These are the checker's source files. Each needs the definitions and the files before it."""

_COVERED = (
    "Coq covers solve, for utilitarian or egalitarian welfare or the least ε, and a verify that "
    "says yes; all with one item each, and without payments, given marginals, rules or "
    "negative values"
)
_LINE_WIDTH = 100
_LIBRARIES = re.compile(r"^From Coq Require Import (.*)\.$", re.M)


class _Conjunct(NamedTuple):
    """One conjunct of the theorem: in words, in Coq, and the checker's rule that proves it."""

    words: str
    statement: str
    rule: str
    evidence: CoqEvidence | None = None


def render_coq(answer: AnyAnswer, run: Run) -> str:
    """Return a self-contained Coq file that states the answer as a theorem and proves it.

    Raise `BadInput` for an answer that the Coq definitions cannot state.
    """
    answer = _covered(answer)
    instance, lottery = answer.instance, answer.lottery
    conjuncts = _conjuncts(answer, run)
    evidence = next((conjunct.evidence for conjunct in conjuncts if conjunct.evidence), None)
    sections = [
        _comment(
            " ".join([*(conjunct.words for conjunct in conjuncts), _meaning_of_lottery(instance)])
        ),
        _comment(
            "Compile this file with coqc. It must print: Closed under the global context. To "
            "believe the theorem at the end, read it and all that comes before Module Checker. "
            "Coq checks the rest, whose names the theorem does not use."
        ),
        _source("Definitions").strip(),
        _instance(instance),
    ]
    if lottery:
        sections.append(_lottery(lottery))
    sections.append(_checker())
    if evidence:
        sections.append(_evidence(evidence, instance))
    statement = " /\\\n  ".join(f"({conjunct.statement})" for conjunct in conjuncts)
    sections.append(f"Theorem claim :\n  {statement}.")
    if long := minutes(instance, lottery or (), evidence, sum(map(len, sections))):
        note = (
            f"This is long work for Coq: perhaps {counted(long, 'minute')}, or several times that"
        )
        sections.insert(1, _comment(f"{note}, and it may take gigabytes of memory."))
    proof = f"({conjuncts[-1].rule} _)"
    for conjunct in reversed(conjuncts[:-1]):
        proof = f"(conj ({conjunct.rule} _)\n    {proof})"
    ending = f"Proof.\n  refine {proof}.\n  all: vm_compute; reflexivity.\nQed.\n"
    return "\n\n".join(sections) + f"\n{ending}\nPrint Assumptions claim.\n"


def _covered(answer: AnyAnswer) -> Answer:
    """Return the answer unchanged if Coq can state it, and otherwise raise `BadInput`."""
    if not isinstance(answer, Answer) or answer.question.command not in ("solve", "verify"):
        fault = "is of another command"
    elif not answer.question.space.one_each:
        fault = "hands out bundles"
    elif not answer.question.fairness.is_plain:
        fault = "asks for other fairness than iEF alone"
    elif stated := answer.question.stated:
        fault = f"has {stated.term}"
    elif unknown := [rule for rule in answer.question.rules if not isinstance(rule, WantedOnly)]:
        fault = f"has the rule '{unknown[0].term}'"
    elif answer.instance.signed:
        fault = "has negative values"
    elif answer.snap or answer.repair or any(outcome.payments for outcome in answer.lottery or ()):
        fault = "has payments or a snapped lottery"
    elif answer.status in ("not-ief", "not-fair"):
        fault = "says no"
    elif answer.question.objective.welfare not in (UTILITARIAN, EGALITARIAN):
        fault = f"is for {answer.question.objective.name}"
    elif answer.status == "undecided" and answer.upper is None:
        fault = "is undecided, with no bound"
    else:
        return answer
    raise BadInput(f"{_COVERED}. This certificate {fault}")


def _conjuncts(answer: Answer, run: Run) -> list[_Conjunct]:
    """Return the statements that together make up the answer's theorem."""
    instance, question = answer.instance, answer.question
    conjuncts = [_fair(instance, question.epsilon)] if answer.lottery else []
    if refuted := answer.refuted:
        conjuncts.append(_impossible(instance, refuted.epsilon, answer.solve_proof, run))
    elif answer.upper is not None and not question.objective.seeks_epsilon:
        if answer.value is not None:
            conjuncts.append(
                _achieves(instance, question.objective.ceiling_welfare, answer.value.rational)
            )
        conjuncts.append(_at_most(answer, answer.upper, run))
    return conjuncts


def _fair(instance: Instance, epsilon: Fraction) -> _Conjunct:
    """Return the statement that the lottery L is a lottery and is ε-iEF."""
    return _Conjunct(
        f"The lottery L below is {_fairness_words(epsilon)}.",
        f"lottery table L /\\ iEF table {_rational(epsilon)} L",
        f"Checker.fair {_unit(instance, epsilon)} table _ L",
    )


def _achieves(instance: Instance, welfare: WelfareName, value: Fraction) -> _Conjunct:
    """Return the statement that the lottery L has exactly this expected welfare."""
    return _Conjunct(
        f"Its expected {welfare} welfare is {format_rational(value)}.",
        f"expected L ({welfare} table) == {format_rational(value)}",
        f"Checker.achieves {_unit(instance, Fraction(0))} Checker.{welfare.title()} table L _",
    )


def _at_most(answer: Answer, upper: Fraction, run: Run) -> _Conjunct:
    """Return the statement, with evidence, that no ε-iEF lottery has welfare above `upper`."""
    question = answer.question
    instance, welfare, epsilon = (
        question.instance,
        question.objective.ceiling_welfare,
        question.epsilon,
    )
    unit = _unit(instance, epsilon)
    return _Conjunct(
        f"No lottery that is {_fairness_words(epsilon)} has an expected {welfare} welfare above "
        + ("that." if answer.status == "optimal" else f"{format_rational(upper)}."),
        f"forall M, lottery table M -> iEF table {_rational(epsilon)} M ->\n"
        f"    expected M ({welfare} table) <= {format_rational(upper)}",
        f"Checker.at_most {unit} Checker.{welfare.title()} Evidence.given table _ _",
        find_evidence(instance, epsilon, (welfare, upper), answer.solve_proof, run),
    )


def _impossible(instance: Instance, epsilon: Fraction, proof: SolveProof, run: Run) -> _Conjunct:
    """Return the statement, with evidence, that the instance has no ε-iEF lottery."""
    return _Conjunct(
        f"No lottery for the table below is {_fairness_words(epsilon)}.",
        f"~ exists M, lottery table M /\\ iEF table {_rational(epsilon)} M",
        f"Checker.impossible {_unit(instance, epsilon)} Evidence.given table _",
        find_evidence(instance, epsilon, None, proof, run),
    )


def _meaning_of_lottery(instance: Instance) -> str:
    """Return a sentence on which lotteries the theorem is about, as it says nothing of bundles."""
    wanted = " that they value above 0" if instance.wanted_only else ""
    return f"A lottery here gives each agent one item{wanted}, within the table's seats."


def _fairness_words(epsilon: Fraction) -> str:
    """Return "iEF", followed by the tolerated ε unless that is 0."""
    return f"iEF up to epsilon = {format_rational(epsilon)}" if epsilon else "iEF"


def _rational(number: Fraction) -> str:
    """Return the number as a Coq argument, in parentheses if it is not whole."""
    text = format_rational(number)
    return f"({text})" if "/" in text else text


def _unit(instance: Instance, epsilon: Fraction) -> str:
    """Return the common denominator of ε and all the values, as a Coq literal."""
    return whole(common_denominator([epsilon, *(v for row in instance.values for v in row)]))


def _instance(instance: Instance) -> str:
    """Return the Coq definition of the instance, after comments that name its agents and items."""
    names = [
        f"(* {kind} {position}: {quoted(name)} *)\n"
        for kind, group in (("agent", instance.agents), ("item", instance.items))
        for position, name in enumerate(group)
    ]
    seats = seats_in_use(instance)
    if seats != list(instance.seats):
        names.append("(* Seats beyond the number of agents change nothing, and are left out. *)\n")
    return f"""{"".join(names)}Definition table : instance := {{|
  values := {lines((listed(map(format_rational, row)) for row in instance.values), 2)};
  seats := {listed(seats)}%nat;
  wanted_only := {str(instance.wanted_only).lower()} |}}."""


def _lottery(lottery: Lottery) -> str:
    """Return the Coq definition of the lottery L, with all probabilities over one denominator.

    A common denominator keeps the checker's numbers short.
    """
    tickets = common_denominator(outcome.probability for outcome in lottery)
    outcomes = (
        f"({whole(scaled(p, tickets))} / tickets, {listed(j for (j,) in allocation)}%nat)"
        for p, allocation, _ in lottery
    )
    return (
        f"Definition tickets : Q := {whole(tickets)}.\n"
        f"Definition L : outcomes := {lines(outcomes)}."
    )


def _checker() -> str:
    """Return all the checker's Coq sources, joined into the module `Checker`.

    The theorem does not import the module, so the module cannot change what the theorem says.
    """
    text = "\n".join(map(_source, CHECKER))
    libraries = dict.fromkeys(" ".join(_LIBRARIES.findall(text)).split())
    text = re.sub(r"^From Exactief .*\n", "", _LIBRARIES.sub(r"Import \1.", text), flags=re.M)
    return f"From Coq Require {' '.join(libraries)}.\nModule Checker.\n\n{text}\nEnd Checker."


def _evidence(evidence: CoqEvidence, instance: Instance) -> str:
    """Return the Coq module `Evidence`, which defines the evidence as `given`."""
    return f"""Module Evidence.
Import Checker.
Local Open Scope Z_scope.
Definition given : evidence := {evidence_term(evidence, len(instance.agents), len(instance.items))}.
End Evidence."""


def _source(name: str) -> str:
    """Return the text of the packaged Coq file of this name."""
    return (files(__package__) / f"{name}.v").read_text("utf-8")


def _comment(text: str) -> str:
    """Return the text as a Coq comment, wrapped into lines."""
    return fill(f"(* {text} *)", _LINE_WIDTH, subsequent_indent="   ", break_long_words=False)
