"""QSopt_ex as an independent oracle."""

import re
import shutil
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

_SENSES = {"<=": "L", ">=": "G", "=": "E"}


def have_qsopt():
    return shutil.which("esolver") is not None


def maximise(rows, columns):
    """The optimum, "infeasible" or "unbounded".

    `rows` maps keys to (sense, rhs), and any other row means `>= 0`. `columns` are (cost, entries),
    for variables ≥ 0.
    """
    if not have_qsopt():
        from tests.support.shared import missing

        missing("QSopt_ex (Debian's qsopt-ex) is not installed")
    names = {key: f"r{number}" for number, key in enumerate(rows)}
    body = []
    for number, (cost, entries) in enumerate(columns):
        body.append(f" x{number} cost {-cost}")
        for key, entry in entries.items():
            if entry:
                body.append(f" x{number} {names.setdefault(key, f'r{len(names)}')} {entry}")
    # A column that is fixed at zero keeps every row, and the program, from being empty.
    body += [f" zero {name} 1" for name in names.values()]
    lines = ["NAME lp", "ROWS", " N cost"]
    lines += [f" {_SENSES[rows.get(key, ['>='])[0]]} {name}" for key, name in names.items()]
    lines += ["COLUMNS", *body, "RHS"]
    lines += [f" rhs {names[key]} {rhs}" for key, (_, rhs) in rows.items()]
    lines += ["BOUNDS", " FX bound zero 0", "ENDATA", ""]
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "lp.mps")
        problem.write_text("\n".join(lines))
        answer = minimise_file(problem)
    return -answer if isinstance(answer, Fraction) else answer


def minimise_file(problem):
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "lp.sol")
        command = ["esolver", "-m", str(20 * 2**30), "-O", solution, Path(problem).resolve()]
        subprocess.run(command, check=True, capture_output=True, cwd=folder)
        text = solution.read_text()
    status = re.search(r"status\s*=?\s*(OPTIMAL|INFEASIBLE|UNBOUNDED)", text)[1]
    if status != "OPTIMAL":
        return status.lower()
    return Fraction(re.search(r"Value = (\S+)", text)[1])
