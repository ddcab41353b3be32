"""A `paper-algorithm` claim solves LP (1) over centro-symmetric permutations of pairs."""

from fractions import Fraction

from .instance import Instance
from .lagrangian import Lagrangian
from .limits import Budget, length
from .permutations import Pairs, check_potentials, read_mixture, total_of
from .question import over_matchings
from .reader import Field
from .text import show


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> None:
    """Reject unless the potentials show that the terms are optimal, or that none are feasible."""
    claim.claim_keys("value terms")
    proof.proof_keys("envy potentials")
    feasible = claim["status"].choice("optimal", "infeasible") == "optimal"
    question = over_matchings(data, budget)
    instance = question.instance
    n, values, pairs = instance.n, instance.values, Pairs(instance.n, data, budget)
    lagrangian = Lagrangian(question, proof)
    per = lagrangian.precision

    def psi(i: int, j: int, k: int, l: int) -> int:
        """Return what taking the agents (i,k) to the items (j,l) adds to the Lagrangian."""
        y, _ = lagrangian.envy_on_edge(i, j).get(k, (0, 0))
        envy = y * (values[i][j] - values[i][l])
        return envy * (n - 1) + (values[i][j] * per if feasible else 0)

    bound = check_potentials(proof["potentials"], pairs, psi, per * instance.unit * (n - 1), budget)
    if not feasible:
        claim.nulls("value terms")
        if bound >= 0:
            proof["potentials"].reject(f"add up to {show(bound)}, not to less than 0")
        return
    value = _check_terms(claim["terms"], instance, pairs)
    claim["value"].equals(value, "the welfare of the terms")
    claim["value"].equals(bound, "the bound from the potentials")


def _check_terms(field: Field, instance: Instance, pairs: Pairs) -> Fraction:
    """Return the welfare of the terms, or reject if they fail an envy row."""
    n, values = instance.n, instance.values
    matrix, per = read_mixture(field, pairs, instance.budget)
    for (i, k), row in zip(pairs.listed, matrix, strict=True):
        instance.budget.work(2 * len(row) * length(per) * instance.length)
        margins = [0] * n
        for (j, l), weight in zip(pairs.listed, row, strict=True):
            margins[j] += weight * (values[i][j] - values[i][l])
        if (least := min(margins)) < 0:
            amount = show(Fraction(-least, per * instance.unit))
            field.reject(f"the envy row ({i}, [{margins.index(least)}], {k}) fails by {amount}")
    welfare = total_of(matrix, pairs, lambda i, j, k, l: values[i][j])
    return Fraction(welfare, per * instance.unit * (n - 1))
