"""Running a claim on one case, and counting what comes of it."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from fractions import Fraction
from hashlib import blake2b
from inspect import signature
from math import isfinite
from numbers import Rational, Real
from typing import Any, NamedTuple

from hypothesis.errors import UnsatisfiedAssumption

from ...api.result import Result
from ...errors import BadInput, InternalFault, LimitReached
from .conjecture import Conjecture, PremiseUnmet
from .finding import as_json, one_line, size_of
from .loading import explain, place_of
from .recording import DrawRecorder, ResultCollector, TruthTested, collecting, what_to_write

Arguments = tuple[Any, ...]

MOST_DIGESTS = 2_000_000
"""Different cases are counted up to this number."""
_DIGITS = 60
"""Irrational values of a measure are compared to this many digits."""


class Witness(NamedTuple):
    """A counterexample, or the case with the greatest value of a measure.

    It is recorded when it is found, since a claim that draws as it runs cannot be run again.
    """

    arguments: dict[str, Any]
    parts: list[Any]
    """The parts are the claim's arguments, followed by the values that the claim drew."""
    size: int
    results: list[Result]
    """The claim asked exactief for these results on this case."""
    value: Any = False
    score: Fraction = Fraction(0)
    """This is the value as a fraction, by which records are compared."""

    def beats(self, other: Witness | None) -> bool:
        """Return whether this witness has a greater score, or an equal one on a smaller case."""
        return other is None or (self.score, -self.size) > (other.score, -other.size)

    def portable(self) -> Witness:
        """Return the witness in a form that can leave a worker: as JSON data, if it must be."""
        try:
            pickle.dumps(self)
        except (pickle.PicklingError, AttributeError, TypeError):
            return self._replace(arguments=as_json(self.arguments), parts=[])
        return self


class CaseCounts:
    """What some cases of a claim have shown."""

    def __init__(self) -> None:
        self.cases = self.premise_met = self.undecided = 0
        self.limit_message = ""
        """This is the last limit that left a case undecided."""
        self.digests: set[bytes] = set()
        """There is one digest for each different case that met the premise."""
        self.witness: Witness | None = None
        self.stopped: str | None = None
        """This clause says why the cases ended early, if they did."""

    def add(self, more: CaseCounts, counting: bool = True) -> None:
        """Take in what further cases have shown. Unless `counting`, their numbers are left out."""
        if counting:
            self.cases += more.cases
            self.premise_met += more.premise_met
            self.undecided += more.undecided
            self.limit_message = more.limit_message or self.limit_message
            if len(self.digests) < MOST_DIGESTS:
                self.digests |= more.digests
        if more.witness is not None and more.witness.beats(self.witness):
            self.witness = more.witness
        self.stopped = self.stopped or more.stopped


Observer = Callable[[CaseCounts], None]
"""An observer is shown the counts of a running round or batch after each case."""


class Tried(NamedTuple):
    """What a claim has returned for one case, or None for an unmet premise, and what it asked."""

    value: Any
    evidence: ResultCollector


class Trial:
    """A claim that is ready to be run on cases."""

    def __init__(self, claim: Conjecture, guide: bool) -> None:
        self.claim, self._signature = claim, signature(claim.holds)
        given = self._signature.bind(*claim.strategies).arguments
        takes_guide = "guide" in self._signature.parameters and "guide" not in given
        self._options = {"guide": guide} if takes_guide else {}

    def run(self, case: Arguments, draws: DrawRecorder, strict: bool) -> Tried:
        """Run the claim on a copy of the case. `LimitReached` leaves the case undecided.

        With `strict`, so does any result that the claim was given and that a limit cut short. An
        error in the claim is `BadInput`, or `InternalFault` if the claim is built in.
        """
        source = self.claim.source
        try:
            with collecting() as evidence:
                value = self.claim.holds(*draws.for_claim(case), **self._options)
                if fault := self._fault_in(value):
                    raise _WrongReturn(fault)
        except (PremiseUnmet, UnsatisfiedAssumption):
            value = None
        except (LimitReached, InternalFault):
            raise
        except _WrongReturn as wrong:
            raise self._error(source, str(wrong), case, draws) from None
        except (Exception, SystemExit, TruthTested) as error:
            asserted = isinstance(error, AssertionError) and not self.claim.is_measure
            hint = "; a claim that fails returns False" if asserted else ""
            raise self._error(
                place_of(error, source), explain(error) + hint, case, draws
            ) from error
        if strict and (limit := evidence.limit()):
            raise LimitReached(limit)
        return Tried(value if value is None or self.claim.is_measure else bool(value), evidence)

    def witness(self, case: Arguments, draws: DrawRecorder, tried: Tried) -> Witness:
        """Return the case as a counterexample or as a record, with the results that it rests on."""
        return Witness(
            arguments=self._by_name(case, draws),
            parts=[*case, *draws.values],
            size=size_of(case),
            results=tried.evidence.distinct(),
            value=tried.value,
            score=as_score(tried.value) if self.claim.is_measure else Fraction(0),
        )

    def _fault_in(self, value: Any) -> str | None:
        """Return what is wrong with the value that the claim has returned, or else None."""
        # numpy and sympy have truth values of their own.
        is_truth = type(value).__name__.lower().startswith("bool")
        if not self.claim.is_measure:
            hint = f"; {what_to_write(value)}" if isinstance(value, Result) else ""
            return None if is_truth else f"it returned {value!r:.60}, not True or False{hint}"
        if not is_truth and _is_number(value):
            return None
        hint = "; premise() skips a case that has none" if value is None else ""
        return f"it returned {value!r:.60}, not a finite number{hint}"

    def _error(self, place: str, cause: str, case: Arguments, draws: DrawRecorder) -> Exception:
        """Return the exception that reports an error in the claim itself, along with the case."""
        shown = ", ".join(
            f"{name} = {one_line(value)}" for name, value in self._by_name(case, draws).items()
        )
        claim = self.claim
        kind = InternalFault if claim.holds.__module__.startswith(__package__) else BadInput
        return kind(f"{place}: error in the {claim.noun} {claim.name}: {cause} (with {shown:.600})")

    def _by_name(self, case: Arguments, draws: DrawRecorder) -> dict[str, Any]:
        """Return a copy of the case for reporting, keyed by the claim's parameter names."""
        return dict(self._signature.bind(*draws.for_report(case)).arguments)


class _WrongReturn(Exception):
    """The claim has returned something that is no verdict, or a measure no number."""


def _is_number(value: Any) -> bool:
    """Return whether the value is a finite real number, of Python's, numpy's or sympy's."""
    if isinstance(value, Real):
        return isinstance(value, Rational) or isfinite(value)
    return bool(getattr(value, "is_number", False) and getattr(value, "is_real", False))


def as_score(number: Any) -> Fraction:
    """Return a finite real number as a fraction: exactly, unless it is an irrational expression."""
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Real):
        return Fraction(float(number))
    return Fraction(str(number.evalf(_DIGITS)))


def digest(case: Arguments, draws: DrawRecorder) -> bytes:
    """Return a short digest of the case and of what the claim drew, which tells cases apart."""
    return blake2b(
        one_line([*draws.for_report(case), draws.values]).encode(), digest_size=8
    ).digest()
