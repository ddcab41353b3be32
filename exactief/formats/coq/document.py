"""One file that Coq compiles by itself: the definitions, the instance, the checker, the theorem."""

from __future__ import annotations

import re
from collections.abc import Sequence
from importlib.resources import files
from textwrap import fill

from ...engine.run import Run
from ...errors import BadInput
from ...model.answers import Decomposed
from ...model.welfare import EGALITARIAN, UTILITARIAN
from ...question.answers import Answer, AnyAnswer
from ...question.objectives import TableObjective
from ...text.wording import counted
from .assignments import assignment_theorem
from .conditions import KNOWN_RULES
from .decompositions import decomposition_theorem
from .effort import minutes
from .given import given_lottery_theorem
from .theorem import Theorem

_COVERED = (
    "Coq covers solve with one item each, for utilitarian or egalitarian welfare, an objective or "
    "the least ε; verify without --snap; and decompose"
)
_LINE_WIDTH = 100
_LIBRARIES = re.compile(r"^From Coq Require Import (.*)\.$", re.M)
_OWN_IMPORTS = re.compile(r"^From Exactief .*\n", re.M)


def render_coq(answer: AnyAnswer, run: Run) -> str:
    """Return a self-contained Coq file that states the answer as a theorem and proves it.

    Raise `BadInput` for an answer that the Coq definitions cannot state.
    """
    theorem = _theorem(answer, run)
    conjuncts = theorem.conjuncts
    sections = [
        _comment(" ".join([*(conjunct.words for conjunct in conjuncts), theorem.scope]).strip()),
        _comment(
            "Compile this file with coqc. It must print: Closed under the global context. To "
            "believe the theorem at the end, read it and all that comes before Module Checker. "
            "Coq checks the rest, whose names the theorem does not use."
        ),
        *(_source(name).strip() for name in theorem.theory.definitions),
        *theorem.data,
        _checker(theorem.theory.checker),
    ]
    if theorem.evidence:
        sections.append(f"Module Evidence.\nImport Checker.\n{theorem.evidence}\nEnd Evidence.")
    statement = " /\\\n  ".join(f"({conjunct.statement})" for conjunct in conjuncts)
    sections.append(f"Theorem claim :\n  {statement}.")
    if long := minutes(theorem.microseconds, sum(map(len, sections))):
        note = (
            f"This is long work for Coq: perhaps {counted(long, 'minute')}, or several times that"
        )
        sections.insert(1, _comment(f"{note}, and it may take gigabytes of memory."))
    proof = f"({conjuncts[-1].rule})"
    for conjunct in reversed(conjuncts[:-1]):
        proof = f"(conj ({conjunct.rule})\n    {proof})"
    ending = f"Proof.\n  refine {proof}.\n  all: vm_compute; reflexivity.\nQed.\n"
    return "\n\n".join(sections) + f"\n{ending}\nPrint Assumptions claim.\n"


def _theorem(answer: AnyAnswer, run: Run) -> Theorem:
    """Return the answer as a theorem, or raise `BadInput` if Coq's definitions cannot state it."""
    if isinstance(answer, Decomposed):
        return decomposition_theorem(answer)
    if not isinstance(answer, Answer) or answer.question.command not in ("solve", "verify"):
        raise BadInput(f"{_COVERED}. This certificate is of another command")
    if fault := _fault(answer):
        raise BadInput(f"{_COVERED}. This certificate {fault}")
    is_paid = answer.repair or any(outcome.payments for outcome in answer.lottery or ())
    if is_paid or answer.status == "not-ief" or not answer.question.space.one_each:
        return given_lottery_theorem(answer)
    return assignment_theorem(answer, run)


def _fault(answer: Answer) -> str | None:
    """Return why Coq cannot state an answer of `solve` or `verify`, or None if it can."""
    question, objective = answer.question, answer.question.objective
    if not question.fairness.is_plain or answer.status == "not-fair":
        return "asks for other fairness than iEF alone"
    if answer.snap:
        return "has a snapped lottery"
    if unknown := [rule for rule in question.rules if not isinstance(rule, KNOWN_RULES)]:
        return f"has the rule '{unknown[0].term}'"
    if question.command == "verify":
        return None
    if not question.space.one_each:
        return "is of solve over bundles. Its lottery can be exported after verify"
    is_linear = isinstance(objective, TableObjective) or objective.welfare == UTILITARIAN
    if not is_linear and objective.welfare != EGALITARIAN:
        return f"is for {objective.name}"
    if answer.status == "undecided" and answer.upper is None:
        return "is undecided, with no bound"
    return None


def _checker(names: Sequence[str]) -> str:
    """Return these Coq sources, joined into the module `Checker`.

    The theorem does not import the module, so the module cannot change what the theorem says.
    """
    text = "\n".join(map(_source, names))
    libraries = dict.fromkeys(" ".join(_LIBRARIES.findall(text)).split())
    text = _LIBRARIES.sub(r"Import \1.", text)
    return f"From Coq Require {' '.join(libraries)}.\nModule Checker.\n\n{text}\nEnd Checker."


def _source(name: str) -> str:
    """Return the text of the packaged Coq file of this name, without its imports of the others."""
    return _OWN_IMPORTS.sub("", (files(__package__) / f"{name}.v").read_text("utf-8"))


def _comment(text: str) -> str:
    """Return the text as a Coq comment, wrapped into lines."""
    return fill(f"(* {text} *)", _LINE_WIDTH, subsequent_indent="   ", break_long_words=False)
