"""A guide whose every suggestion is random."""

from fractions import Fraction as F

from exactief.engine import guided, master
from exactief.engine.formulation import Column
from exactief.engine.run import Advice
from exactief.guide.floating import FloatingGuide
from exactief.lp.program import Basis
from exactief.model.instance import as_allocation
from exactief.model.proofs import Hint
from exactief.model.rows import EnvyRow


def mislead(monkeypatch, rng):
    def hint(n, m):
        def numbers(count):
            return [rng.randint(-99, 99) for _ in range(count)]

        return Hint(rng.choice([1, 64]), {(0, j): (numbers(n), numbers(m)) for j in range(m)})

    def rounds(_, formulation, scope, budget):
        n, m = len(formulation.envy.values), len(formulation.envy.values[0])

        def multipliers():
            picks = [(rng.randrange(n), (rng.randrange(m),), rng.randrange(n)) for _ in range(20)]
            rows = [*(EnvyRow(*pick) for pick in picks), *formulation.rows]
            return {row: F(rng.randint(-3, 9), 4) for row in rows}

        def support(close):
            picks = [rng.sample([*range(m)] * -(-n // m), n) for _ in range(30)] + [(0,) * n, ()]
            generators = [*formulation.payments.generators, ((7,) * n, 1)]
            return [Column(as_allocation(pick), *rng.choice(generators)) for pick in picks]

        for stage in ("refuted", "relaxed", "searching", "refuted", "converged", "converged"):
            spread = F(rng.randint(0, 2), 100)
            yield Advice(stage, spread, F(1), multipliers, lambda: hint(n, m), support, [])

    def basis(_, program, budget, small_duals=False):
        return Basis(*(rng.choices(keys, k=6) for keys in (program.column_keys, program.row_keys)))

    def strained(_, envy, graph, conflicts, budget):
        return [*rng.choices(graph.all_edges(), k=9), (0, 99)]

    def tickets(_, terms, start, *rest):
        n, m = len(terms.graph.edges), len(terms.graph.seats)
        for size in (1, 2, 5, 5):
            yield [tuple(rng.sample([*range(m)] * -(-n // m), n)) for _ in range(size)]
        yield from ([(0,) * n], [()], [(m,) * n], [(-1,) * n], [start[0]])

    def few_columns(_, program, loss, budget):
        return [*rng.choices(program.column_keys, k=9), "no column"]

    monkeypatch.setattr(FloatingGuide, "less_envy", tickets)
    monkeypatch.setattr(FloatingGuide, "more_gain", tickets)
    monkeypatch.setattr(FloatingGuide, "few_columns", few_columns)
    monkeypatch.setattr(FloatingGuide, "strained", strained)
    monkeypatch.setattr(master, "_WORTH_GUIDING", 1)
    monkeypatch.setattr(guided, "_FIRST_HEURISTIC", 0)
    monkeypatch.setattr(FloatingGuide, "rounds", rounds)
    monkeypatch.setattr(FloatingGuide, "basis", basis)
    monkeypatch.setattr(
        FloatingGuide, "hint", lambda _, weights, *__: hint(weights.n, len(weights.seats))
    )
