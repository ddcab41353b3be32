"""An independent checker for exactief certificates.

It uses only the standard library and exact arithmetic, and shares nothing with the solver. Copy
this folder anywhere and run `python -S -m checker FILE...`.

Every verdict rests on `certificate`, `reader`, `digits`, `arithmetic` and `errors`. A claim about
lotteries is read once into a `Question` (`question`, `instance`), which has five parts:

    space      spaces, seats
    fairness   fairness, envy; where the claim states its fairness: notions, maximin
    rules      rule, rules (the table), and a module for each: wanted, marginals (with source),
               stated (with knapsacks)
    payments   payments
    objective  objectives, welfare; for Nash welfare: nash, reals; for the stated objective and
               maximin welfare: linear

`lagrangian` adds up the parts' rows with a proof's multipliers. Each kind of claim also rests on
its own module, and on those that it uses:

    solve            unpaid, candidates, dual, best, search, partitions, named; for the least ε,
                     below
    verify           repair, pareto, partitions
    money            market, steps, split, search (subsidy and rent)
    decompose        permutations, source
    pairs            permutations, search
    paper_algorithm  permutations

Under stated rules, a conflict, the best lottery without fairness and the Pareto properties may also
rest on `plain`, `candidates`, `dual`, `search` and `named`.

None rests on `limits`, which can only stop a check, or on `text`, `wording` and `sentences`, which
put a verdict into words.
"""

from .certificate import check_certificate
from .errors import CheckerError, Rejected, Undecided, Unreadable
from .reader import load

__all__ = ["CheckerError", "Rejected", "Undecided", "Unreadable", "check_certificate", "load"]
