"""The claims in the paper's order, with each part's statement in our words and the part's judge."""

from __future__ import annotations

from collections.abc import Callable

from . import (
    algorithm,
    characterisations,
    efficiency,
    fairness,
    gaps,
    hardness,
    payments,
    price,
    ratios,
    relaxations,
    remarks,
)
from .evidence import Evidence
from .sampling import sampled
from .verdict import ARGUMENT, FALSE_UNLESS_P_NP, OPEN, Ruling

Judge = Callable[[Evidence], Ruling]

_PROVED = "The paper has a proof."
_EFFICIENT = "The paper's algorithm finds such a pair efficiently."
_SOUND = "The paper's method of proof is sound."


def _false_unless_p_np(argument: str) -> Judge:
    """Return the judge of a statement that `argument` shows to be false unless P = NP."""
    return hardness.argued(FALSE_UNLESS_P_NP, argument)


def _by_definition(argument: str) -> Judge:
    """Return the judge of a statement that no case could refute, so that none is tried."""
    return lambda _: Ruling(ARGUMENT, argument)


def _still_open(state: str) -> Judge:
    """Return the judge of a question that is still open, where `state` says what is known."""
    return lambda _: Ruling(OPEN, state)


CLAIMS: dict[str, dict[str, Judge]] = {
    "lemma-3.1": {"Every iEF lottery is ex-ante envy-free.": sampled("lemma-3.1", _PROVED)},
    "lemma-3.2": {"Every ex-post envy-free lottery is iEF.": sampled("lemma-3.2")},
    "lemma-3.3": {
        "Some instance has an iEF lottery but no envy-free allocation.": (
            fairness.ief_without_envy_freeness
        )
    },
    "lemma-3.4": {
        "Every outcome of an iEF lottery is proportional.": sampled("lemma-3.4", _PROVED)
    },
    "lemma-3.5": {
        "Some instance has a proportional allocation but no iEF lottery.": (
            fairness.proportional_without_ief
        )
    },
    "lemma-3.6": {
        "With normalised values, no outcome of an iEF lottery has envy above 1 - 2/n.": (
            sampled("lemma-3.6")
        ),
        "That bound is reached.": fairness.envy_is_reached,
    },
    "theorem-4.1": {
        "In some matching instance with 3 agents, no iEF lottery is ex-post Pareto-efficient.": (
            efficiency.inefficient_for_three
        ),
        "The same holds for any greater number of agents.": efficiency.inefficient_for_all,
    },
    "theorem-4.2": {
        "With normalised values, the utilitarian, egalitarian and average Nash price of iEF is at "
        "most n.": sampled("theorem-4.2", _PROVED)
    },
    "theorem-4.3": {
        "The utilitarian price of iEF is Ω(n).": efficiency.utilitarian_price,
        "In the proof, a matching has welfare k²/(k + 1) + 1/2 - kε, and the best iEF lottery "
        "k/(k + 1) + 1/2 + kε.": efficiency.utilitarian_figures,
    },
    "theorem-4.4": {"The egalitarian price of iEF is Ω(n).": efficiency.egalitarian_price},
    "theorem-4.5": {"The average Nash price of iEF is Ω(√n).": efficiency.nash_price},
    "theorem-5.1": {
        "In a matching instance, an iEF lottery of greatest utilitarian, egalitarian or log-Nash "
        "welfare can be found in polynomial time.": _false_unless_p_np(
            "Such an algorithm would also decide whether an iEF lottery exists, and that problem "
            "is NP-complete."
        ),
        "The paper's algorithm finds such a lottery.": algorithm.best_lottery,
    },
    "theorem-5.3": {
        "A centro-symmetric doubly stochastic matrix of even size is a mix of centro-symmetric "
        "permutation matrices.": sampled("theorem-5.3", "The paper cites Cruse for the proof.")
    },
    "lemma-5.4": {
        "Every extreme solution of the relaxation of program (5) is integral.": (
            sampled("lemma-5.4", _PROVED)
        )
    },
    "theorem-5.5": {
        "2EBM can be solved in polynomial time.": _false_unless_p_np(
            "2EBM asks for the heaviest perfect matching, where the weights are on pairs of edges. "
            "Finding a Hamiltonian cycle is a special case, so 2EBM is NP-hard."
        ),
        "Program (5) solves 2EBM.": algorithm.oracle,
    },
    "theorem-6.5": {
        "A-payments can make a lottery iEF just when no permutation of bundles gains in "
        "expectation, and just when its interim envy graph has no positive cycle.": (
            sampled("theorem-6.5")
        )
    },
    "example-6.6": {
        "On Table 2 left, envy-freeness takes a subsidy of 1/3, and iEF none.": (
            payments.example_subsidy
        ),
        "On Table 2 right with a rent of 1, the least utility is 0 under envy-freeness, and 1/12 "
        "under iEF with shares 1/6, 5/12 and 5/12.": payments.example_rent,
    },
    "theorem-6.7": {
        "B-payments can need a smaller subsidy than A-payments.": payments.b_wins_subsidy,
        "B-payments can divide a rent better than A-payments.": payments.b_wins_rent,
    },
    "theorem-6.8": {
        "A-payments can need a smaller subsidy than B-payments.": payments.a_wins_subsidy,
        "A-payments can divide a rent better than B-payments.": payments.a_wins_rent,
    },
    "theorem-6.9": {
        "For ε > 0, some ε-iEF pair with C-payments costs just the optimal subsidy.": (
            sampled(
                "theorem-6.9",
                "We take the optimum to be the infimum over iEF pairs, so this could fail only "
                "where no pair attains it. Our own solver finds the pairs, so this does not test "
                "the paper's method.",
            )
        ),
        _EFFICIENT: _false_unless_p_np(
            "Our reduction turns a formula into an instance whose optimal subsidy is 0 if and only "
            "if the formula is satisfiable."
        ),
        _SOUND: algorithm.rests_on_oracle,
    },
    "lemma-6.10": {
        "LP (14) can be solved in polynomial time.": _false_unless_p_np(
            "Our reduction turns a formula into an instance on which LP (14) has the value 0 if "
            "and only if the formula is satisfiable."
        ),
        _SOUND: algorithm.rests_on_oracle,
    },
    "lemma-6.11": {
        "For ε > 0, some ε-iEF pair with C-payments costs just the value of LP (14).": sampled(
            "lemma-6.11",
            "The lemma also says that the LP's solution yields the pair in polynomial time. The "
            "paper omits how, and that is not tested.",
        )
    },
    "theorem-6.12": {
        "For ε > 0, some ε-iEF pair with C-payments divides a rent within ε of the supremum over "
        "iEF pairs, if there are any.": _by_definition(
            "By the definition of a supremum, some iEF pair is within ε of it, and that pair is "
            "ε-iEF too. If OPT is instead the value of an LP, as in Lemma 6.11, the statement is "
            "stronger, and this command does not test it."
        ),
        _EFFICIENT: _false_unless_p_np(
            "With ε ≤ 1/n and a rent of at most 1/(8n), the instance of a formula has an ε-iEF "
            "pair just when it is satisfiable. Scaling the values gives any other ε and rent."
        ),
        _SOUND: algorithm.rests_on_oracle,
    },
    "remark-square-instances": {
        "Section 2: with as many items as agents, only matchings are proportional.": (
            remarks.square_instances
        )
    },
    "remark-envy-free-welfare": {
        "Section 2: in a matching instance, an envy-free allocation maximises every welfare.": (
            remarks.envy_free_welfare
        )
    },
    "remark-two-agents": {
        "Section 4: with two agents, every iEF lottery is Pareto-efficient.": remarks.two_agents
    },
    "remark-odd-size": {
        "Our caveat on Theorem 5.3: it cannot be extended to odd sizes.": remarks.odd_size
    },
    "remark-envy-freeable": {
        "Example 6.6: on Table 2 right, only a-b-c and a-c-b are envy-freeable.": (
            remarks.envy_freeable
        )
    },
    "remark-payment-gaps": {
        "After Theorem 6.7: the subsidy can be near 0 with B-payments, yet a constant with "
        "A-payments.": ratios.subsidy_b_over_a,
        "After Theorem 6.7: the least utility can be near 0 with A-payments, yet much higher with "
        "B-payments.": ratios.rent_b_over_a,
    },
    "remark-lp-14": {
        "Our caveat on LP (14): it can be below the least subsidy of an exactly iEF pair.": (
            remarks.lp_is_a_bound
        )
    },
    "remark-no-optimum": {
        "Our caveat on Theorem 6.9: the least subsidy need not be attained.": (
            remarks.no_least_subsidy
        ),
        "Our caveat on Theorem 6.12: a rent need not have any iEF division.": remarks.no_fair_rent,
    },
    "result-np-complete": {
        "Our result: deciding whether an iEF lottery over matchings exists is NP-complete, even "
        "with the values 0, 1 and 2.": hardness.argued(
            ARGUMENT,
            "`exactief example formula` turns a formula into an instance that has an iEF lottery "
            "just when the formula is satisfiable.",
        )
    },
    "result-reduction": {
        "Our reduction: a formula is satisfiable just when its instance has an ε-iEF lottery, for "
        "ε = 0 and 1/n.": hardness.small_formulas,
        "The proof's lottery for a satisfying assignment is iEF.": hardness.large_formula,
        "A rent of 1/(8n) can be divided just when the formula is satisfiable.": hardness.with_rent,
        "`solve` agrees with brute force on random formulas.": sampled("result-reduction", most=40),
        "LP (14) and the least subsidy are 0 just when the formula is satisfiable.": (
            hardness.with_subsidy
        ),
    },
    "result-nash-price": {
        "Our result: the average Nash price of iEF is Ω(n).": price.linear_nash_price
    },
    "result-payment-ratios": {
        "Our result: A-payments can need any multiple of the subsidy that B- or C-payments need.": (
            ratios.subsidy_b_over_a
        ),
        "B-payments can need any multiple of the subsidy that A- or C-payments need.": (
            ratios.subsidy_a_over_b
        ),
        "For rent, A-payments guarantee no fraction of the least utility with B- or C-payments.": (
            ratios.rent_b_over_a
        ),
        "For rent, B-payments guarantee no fraction of the least utility with A- or C-payments.": (
            ratios.rent_a_over_b
        ),
    },
    "result-b-payments": {
        "Our result: B-payments can make a lottery iEF just when no chain on bundles has positive "
        "mean envy.": characterisations.by_bundles
    },
    "result-c-payments": {
        "Our result: C-payments can make a lottery over matchings iEF only if it has no positive "
        "cycle or matching of envy. If its outcomes span all matchings, that is enough.": (
            characterisations.by_outcomes
        )
    },
    "result-subsidy-gaps": {
        "Our result: A-payments can need Θ(n) more subsidy than B- or C-payments.": (
            gaps.subsidy_b_over_a
        ),
        "B-payments can need Θ(n) more subsidy than A- or C-payments.": gaps.subsidy_a_over_b,
    },
    "result-rent-gaps": {
        "Our result: for rent, A-payments can leave Θ(1) less utility than B- or C-payments.": (
            gaps.rent_b_over_a
        ),
        "For rent, B-payments can leave Θ(1) less utility than A- or C-payments.": (
            gaps.rent_a_over_b
        ),
    },
    "result-three-agents": {
        "Our result: with three agents and three items, the supremum of the utilitarian price is "
        "4/3.": (characterisations.three_agents)
    },
    "open-relaxations": {
        "Section 7 asks for relaxations of iEF like EF1 and EFX. iEF implies our iEFX, which "
        "implies our iEF1, and ex-post EFX and EF1 imply them in turn.": relaxations.implications,
        "Among these, ex-ante envy-freeness, and ex-post envy-freeness, proportionality and "
        "maximin shares, only the proved implications hold.": relaxations.no_other_implication,
        "Our question: is some lottery over bundles always both ex-ante envy-free and iEFX?": (
            relaxations.always_both
        ),
    },
    "open-combinatorial": {
        "Open in section 7: a combinatorial algorithm solves 2EBM, or a problem of section 5 or "
        "6.3, in polynomial time.": _false_unless_p_np("Each of these problems is NP-hard.")
    },
    "open-nash-gap": {
        "Section 7 leaves the average Nash price between Ω(√n) and the O(n) of Theorem 4.2. It is "
        "Ω(n).": price.linear_nash_price
    },
    "open-nash-algorithm": {
        "Open in section 7: an iEF lottery of greatest average Nash welfare can be found in "
        "polynomial time.": _false_unless_p_np("That would tell whether an iEF lottery exists.")
    },
    "open-theorem-6.5": {
        "Open in section 7: Theorem 6.5 leads to a polynomial algorithm for the best pair with "
        "A-payments.": _false_unless_p_np(
            "Subsidy and rent are both NP-hard with A-payments. Its other uses stay open."
        )
    },
    "open-characterisations": {
        "Open in section 7: which lotteries can B- or C-payments make iEF?": _still_open(
            "Theorem D answers this for B-payments (result-b-payments), and Theorem E for "
            "C-payments where the outcomes span all matchings (result-c-payments). For other "
            "lotteries we know no simpler test of C-payments than the LP of `verify --payments`."
        )
    },
    "open-largest-gaps": {
        "Open in section 7: how wide can the gaps between A-, B- and C-payments be?": _still_open(
            "As ratios they are unbounded (result-payment-ratios). As differences they are Θ(n) "
            "for subsidy (result-subsidy-gaps) and Θ(1) for rent (result-rent-gaps). We do not "
            "know the constants; docs/explanation/results.md has the largest differences that "
            "a search found."
        )
    },
    "open-exact-payments": {
        "Open in section 7: subsidy and rent with C-payments can be solved exactly in "
        "polynomial time.": _false_unless_p_np(
            "It is NP-hard to tell whether the least subsidy is 0, and whether a rent can be "
            "divided at all."
        )
    },
    "open-a-b-complexity": {
        "Section 7 asks for the complexity of subsidy and rent with A- or B-payments. All four are "
        "NP-hard.": hardness.argued(
            ARGUMENT,
            "The least subsidy is 0, and a small rent can be divided, just when the formula is "
            "satisfiable. We do not show that they are in NP.",
        )
    },
}
