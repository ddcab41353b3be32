"""The theorem for `solve`, or for an iEF lottery of `verify`, with one item each and no money."""

from __future__ import annotations

from fractions import Fraction

from ...engine.run import Run
from ...exact.rational import common_denominator, format_rational
from ...model.instance import Instance
from ...question.answers import Answer
from ...question.question import Question
from .conditions import Conditions, objective_table
from .effort import assignment_microseconds
from .evidence import CoqEvidence, find_evidence, seats_in_use
from .evidence_terms import evidence_term
from .terms import argument, listed, name_comments, table_term, weighted_list, whole
from .theorem import ASSIGNMENTS, RULED, Conjunct, Theorem, fairness_words

_RULED_EVIDENCE = "Evidence.given Evidence.for_rules table asked"


def assignment_theorem(answer: Answer, run: Run) -> Theorem:
    """Return the theorem that the answer's lottery is fair, and that its bound holds."""
    question, lottery = answer.question, answer.lottery
    instance, conditions = question.instance, Conditions(question)
    writer = _Conjuncts(question, conditions)
    data, conjuncts, evidence = [_instance(instance)], [], None
    if writer.is_ruled:
        data.append(conditions.definition())
    if writer.objective:
        data.append(f"Definition objective : list (list Q) := {table_term(writer.objective)}.")
    if lottery:
        outcomes = ((p, listed(j for (j,) in allocation)) for p, allocation, _ in lottery)
        data.append(weighted_list("L : outcomes", "tickets", outcomes))
        conjuncts += writer.fair()
    if refuted := answer.refuted:
        evidence = find_evidence(refuted, conditions, None, answer.solve_proof, run)
        conjuncts.append(writer.impossible(refuted.epsilon))
    elif answer.upper is not None and not question.objective.seeks_epsilon:
        evidence = find_evidence(question, conditions, answer.upper, answer.solve_proof, run)
        if answer.value is not None:
            conjuncts.append(writer.achieves(answer.value.rational))
        conjuncts.append(writer.at_most(answer.upper, answer.status == "optimal", evidence))
    wanted = " that they value above 0" if instance.wanted_only else ""
    return Theorem(
        theory=RULED if writer.is_ruled else ASSIGNMENTS,
        data=data,
        conjuncts=conjuncts,
        scope=f"A lottery here gives each agent one item{wanted}, within the table's seats.",
        evidence=_evidence(evidence, instance, writer.is_ruled) if evidence else "",
        microseconds=assignment_microseconds(instance, lottery or (), evidence),
    )


class _Conjuncts:
    """A writer of statements about the lotteries that count for one question."""

    def __init__(self, question: Question, conditions: Conditions) -> None:
        self._question, self.objective = question, objective_table(question)
        self.is_ruled = conditions.has_any or self.objective is not None
        self._welfare = question.objective.ceiling_welfare
        self._noun = "objective" if self.objective else f"{self._welfare} welfare"
        self._measure = (
            "tally table (cell objective)" if self.objective else f"{self._welfare} table"
        )
        self._meeting = " that meets what is asked" if conditions.has_any else ""

    def fair(self) -> list[Conjunct]:
        """Return the statements that L is a lottery, is ε-iEF, and meets any conditions."""
        epsilon = self._question.epsilon
        fair = Conjunct(
            f"The lottery L below is {fairness_words(epsilon)}.",
            f"lottery table L /\\ iEF table {argument(epsilon)} L",
            f"Checker.fair {self._unit(epsilon)} table _ L _",
        )
        met = Conjunct(
            "It meets what is asked." if self._meeting else "No rule is asked of it.",
            "meets table asked L",
            "Checker.met table asked L _",
        )
        return [fair, met] if self.is_ruled else [fair]

    def achieves(self, value: Fraction) -> Conjunct:
        """Return the statement that the lottery L has exactly this expected value."""
        rule = f"achieves {self._unit(Fraction(0))} Checker.{self._welfare.title()} table L"
        return Conjunct(
            f"Its expected {self._noun} is {format_rational(value)}.",
            f"expected L ({self._measure}) == {format_rational(value)}",
            f"Checker.{'scores table (cell objective) L' if self.objective else rule} _ _",
        )

    def at_most(self, upper: Fraction, is_reached: bool, evidence: CoqEvidence) -> Conjunct:
        """Return the statement that no ε-iEF lottery that counts has a value above `upper`."""
        epsilon = self._question.epsilon
        unit, welfare = self._unit(epsilon), f"Checker.{self._welfare.title()}"
        if self.objective:
            scale = whole(evidence.objective_scale)
            rule = f"objective_at_most {unit} {scale} {_RULED_EVIDENCE} (cell objective)"
        elif self.is_ruled:
            rule = f"ruled_at_most {unit} {welfare} {_RULED_EVIDENCE}"
        else:
            rule = f"at_most {unit} {welfare} Evidence.given table"
        meets = "meets table asked M -> " if self.is_ruled else ""
        return Conjunct(
            f"No lottery{self._meeting} that is {fairness_words(epsilon)} has an expected "
            f"{self._noun} above {'that' if is_reached else format_rational(upper)}.",
            f"forall M, lottery table M -> {meets}iEF table {argument(epsilon)} M ->\n"
            f"    expected M ({self._measure}) <= {format_rational(upper)}",
            f"Checker.{rule} _ _ _",
        )

    def impossible(self, epsilon: Fraction) -> Conjunct:
        """Return the statement that no lottery that counts is ε-iEF."""
        rule, meets = f"impossible {self._unit(epsilon)} Evidence.given table", ""
        if self.is_ruled:
            rule = f"ruled_impossible {self._unit(epsilon)} {_RULED_EVIDENCE}"
            meets = "meets table asked M /\\ "
        return Conjunct(
            f"No lottery for the table below{self._meeting} is {fairness_words(epsilon)}.",
            f"~ exists M, lottery table M /\\ {meets}iEF table {argument(epsilon)} M",
            f"Checker.{rule} _ _",
        )

    def _unit(self, epsilon: Fraction) -> str:
        """Return the common denominator of ε and all the values, as a Coq literal."""
        values = (value for row in self._question.instance.values for value in row)
        return whole(common_denominator([epsilon, *values]))


def _instance(instance: Instance) -> str:
    """Return the Coq definition of the instance, after comments that name its agents and items."""
    comments, seats = name_comments(instance), seats_in_use(instance)
    if seats != list(instance.seats):
        comments += "(* Seats beyond the number of agents change nothing, and are left out. *)\n"
    return f"""{comments}Definition table : instance := {{|
  values := {table_term(instance.values, 2)};
  seats := {listed(seats)}%nat;
  wanted_only := {str(instance.wanted_only).lower()} |}}."""


def _evidence(evidence: CoqEvidence, instance: Instance, is_ruled: bool) -> str:
    """Return the Coq definitions of the evidence, and of its multipliers for any rules."""
    term = evidence_term(evidence, len(instance.agents), len(instance.items))
    text = f"Local Open Scope Z_scope.\nDefinition given : evidence := {term}."
    if is_ruled:
        text += f"""
Definition for_rules : ruling := {{|
  on_average := {listed(map(whole, evidence.on_average))};
  factors := {listed(map(format_rational, evidence.factors))}%Q |}}."""
    return text
