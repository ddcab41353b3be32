"""`proof.below` shows that no lottery keeps envy below ε, although one may reach ε itself.

Suppose that a lottery meets the rules and is fair for some smaller ε′. Under it a Lagrangian L has
an expectation ≥ 0 with ε′ in the margins. With ε in their place, that expectation grows by
(ε − ε′)·Σ y(i,S,k)·P(A_i = S). So if L ≤ 0 on every candidate, the lottery never gives an agent i
a bundle S for which some y(i,S,k) is positive.
"""

from .candidates import Candidates
from .dual import check_lagrangian
from .lagrangian import Lagrangian, read_multipliers
from .question import AnyQuestion
from .reader import Field
from .welfare import zero_welfare


def candidates_below(question: AnyQuestion, proof: Field) -> Candidates:
    """Return the candidates that the steps leave to lotteries with less envy than ε, or reject."""
    candidates, zero = Candidates(question, proof, below=True), zero_welfare(question.instance)
    for step in proof["below"].entries():
        if step["rule"].choice("hall", "envy", "tight") != "tight":
            candidates.apply(step)
            continue
        step.keys("rule envy", f"hints {question.multiplier_keys}")
        check_lagrangian(step, candidates, zero, Lagrangian(question, step))
        for (agent, bundle, _), y in read_multipliers(step["envy"], zero).items():
            if any(y.values()):
                candidates.strike(agent, bundle)
    return candidates
