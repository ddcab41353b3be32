"""A reader for the part of VIPR 1.0 that an LP needs, written from the format's specification."""

import shutil
import subprocess
import tempfile
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

_SIGNS = {"G": 1, "E": 0, "L": -1}


class Refused(Exception):
    pass


def _require(condition, what):
    if not condition:
        raise Refused(what)


def verify(text):
    """What the file proves: "infeasible", or (lower, upper) with None for no bound."""
    lines = text.split("\n")
    start = next(k for k, line in enumerate(lines) if not line.startswith("% "))
    take = iter(" ".join(lines[start:]).split()).__next__

    def expect(*words):
        _require([take() for _ in words] == list(words), f"expected {words}")

    def vector():
        size = take()
        if size == "OBJ":
            return objective
        pairs = [(int(take()), Fraction(take())) for _ in range(int(size))]
        _require(len(dict(pairs)) == len(pairs), "an index twice")
        return {index: entry for index, entry in pairs if entry}

    def constraint():
        take()
        return _SIGNS[take()], Fraction(take()), vector()

    def dot(left, point):
        return sum(left.get(index, 0) * entry for index, entry in point.items())

    expect("VER", "1.0", "VAR")
    for _ in range(int(take())):
        take()
    expect("INT", "0", "OBJ")
    sense, objective = {"min": 1, "max": -1}[take()], vector()
    expect("CON")
    count, _ = int(take()), take()
    constraints = [constraint() for _ in range(count)]
    expect("RTP")
    claim = "infeasible"
    if take() == "range":
        claim = tuple(None if "inf" in end else Fraction(end) for end in (take(), take()))
    expect("SOL")
    values = []
    for _ in range(int(take())):
        _, point = take(), vector()
        for sign, rhs, left in constraints:
            slack = dot(left, point) - rhs
            _require(sign * slack >= 0 if sign else slack == 0, "the solution is infeasible")
        values.append(dot(objective, point))
    expect("DER")
    for _ in range(int(take())):
        sign, rhs, left = constraint()
        expect("{", "lin")
        total, bound = defaultdict(Fraction), 0
        for index, weight in vector().items():
            its_sign, its_rhs, its_left = constraints[index]
            _require(sign and weight * its_sign * sign >= 0, "a multiplier has the wrong sign")
            bound += weight * its_rhs
            for variable, entry in its_left.items():
                total[variable] += weight * entry
        expect("}", "-1")
        _require({j: a for j, a in total.items() if a} == left, "the left sides differ")
        _require(sign * (bound - rhs) >= 0, "the right side does not follow")
        constraints.append((sign, rhs, left))
    sign, rhs, left = constraints[-1]
    if claim == "infeasible":
        _require(not left and sign * rhs > 0, "the last constraint is not absurd")
        return claim
    far, near = claim[::sense]
    _require((sign, left) == (sense, objective) and sense * (rhs - far) >= 0, "no dual bound")
    _require(near is None or any(sense * (near - x) >= 0 for x in values), "no primal bound")
    return claim


def have_reference():
    return shutil.which("viprchk") is not None


def reference_accepts(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "proof.vipr").write_text(text)
        run = subprocess.run(["viprchk", "proof.vipr"], cwd=folder, capture_output=True, text=True)
    return run.returncode == 0 and "Successfully verified" in run.stdout
