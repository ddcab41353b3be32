"""The guide's settings. They are in the units of `ScaledModel`, and can only change the speed.

A *gap* is a duality gap of the floating-point master. A column's *gain* is its reduced cost, and
the column *breaks* the duals if its gain is positive.
"""

from fractions import Fraction
from typing import NamedTuple

STRICT = "EXACTIEF_STRICT_GUIDE"
"""With this environment variable set, an unexpected failure of the guide is raised."""


class GaveUp(Exception):
    """Floating point cannot go further on this instance."""


class Effort(NamedTuple):
    """How much work a round of column generation does, and how far it tries to get."""

    paces: tuple[float, float]
    """The gap's factors are raised to the first power, or the second if the duals break."""
    annealing: float
    """Annealing for the first multipliers takes this many steps, times n³."""
    pairs_per_step: int
    """Annealing before a beam search takes a step for every this many ordered pairs of edges."""
    columns_per_agent: int
    """A round adds a *batch* of new columns, which has this many columns for each agent."""
    recent_batches: int
    """This many batches of the latest columns to break the duals stay in the master."""
    kept_per_edge: int
    """Besides its best columns, the master keeps this many columns for each edge."""


CAREFUL = Effort(
    paces=(1, 1),
    annealing=0.5,
    pairs_per_step=100,
    columns_per_agent=30,
    recent_batches=4,
    kept_per_edge=4,
)
"""This effort holds the duals in place even if the beam overlooks columns."""
BRISK = Effort(
    paces=(2.5, 1.5),
    annealing=0.3,
    pairs_per_step=250,
    columns_per_agent=18,
    recent_batches=2,
    kept_per_edge=2,
)
"""This effort suffices while the beam overlooks nothing."""

# Screening for probes.

SCREENING_STEPS = 60
"""An edge with room in its envy rows has converged after this many steps of Sinkhorn's method."""
LEAST_STRAIN = 1e-3
"""An edge with more strain is worth probing. Without room, the strain stays near 1 / steps."""

# The pair relaxation, by smoothing.

EDGE_TEMPERATURE_SHARE = 0.2
"""An edge's temperature is this share of the sum of the temperatures of its pairs."""
LARGEST_MULTIPLIER = 30
"""A row that needs a larger multiplier is plainly infeasible, and exponentials would overflow."""
MOST_MOMENTUM = 0.98
"""More momentum makes the steps of annealing swing."""
STEPS_BETWEEN_BOUNDS = 70
"""Annealing computes its bound once in this many steps, so that it can undo a swing."""
FIRST_TEMPERATURE = 0.01
"""Annealing for the first multipliers starts at this temperature."""
LAST_TEMPERATURE = 0.3e-3
"""Annealing for the first multipliers ends at this temperature, divided by n²."""
MOST_ANNEALING_STEPS = 4_000
"""After this many steps of annealing, the master's own rounds improve the multipliers faster."""
STRAINED_MULTIPLIER = 3
"""A multiplier this large suggests that the envy rows can hardly be met."""
FARKAS_TEMPERATURE = 0.002
"""This temperature is low enough to show a clear infeasibility."""
FARKAS_HINT_STEPS_PER_AGENT = 10
"""The hint for a proof of infeasibility is annealed for this many steps per agent."""
REFUTING_MARGIN = 0.01
"""A bound this far below every value of the objective is no rounding error."""
PRICING_TEMPERATURES = 0.02, 1e-3
"""Annealing before each beam search goes from the first of these temperatures to the second."""
PRICING_STEPS = 15, 130
"""Annealing before each beam search takes at least and at most this many steps."""
ANNEALING_WITH_SEATS = 0.1, 2e-3, 300
"""Seats make multipliers large. If the beam then overlooks a column, annealing goes from the first
of these temperatures to the second, in this many steps."""
FEW_EDGES = 120
"""`ANNEALING_WITH_SEATS` is used up to this many edges, where it costs less than the beam."""

# The gaps of the floating-point master.

FIRST_GAP = 0.02
"""The multipliers from the pair relaxation are about this far from the optimum."""
NARROW_GAP = 1e-4
"""Below this gap, the master's columns usually hold a lottery."""
NEARLY_NARROW_GAP = 10 * NARROW_GAP
"""Below this gap, the duals have nearly settled."""
USABLE_GAP = 1e-8
"""This gap is small enough to tell which columns a lottery uses."""
FINAL_GAP = 1e-10
"""The gap must get this small, since a lottery can hinge on rows with chances near 1e-7."""
SMALLEST_FINAL_GAP = 5e-15
"""Below this gap, only the rounding errors change."""
GAP_FACTOR_WHEN_DUALS_BREAK = 0.5
"""The gap is multiplied by this factor after a round whose new columns break the duals."""
GAP_FACTOR_WHEN_HELD_BACK = 0.7
"""The gap is multiplied by this factor while a smaller proximal weight can lengthen the step."""
GAP_FACTOR_WHEN_QUIET = 0.15
"""The gap is multiplied by this factor after a round in which the value only followed the gap."""
GAP_FACTOR_WHEN_STALLED = 0.03
"""The gap is multiplied by this factor after a round in which the value moved less than the gap."""
GAP_FACTOR_WHEN_SHARPENING = 1e-2
"""The final gap is multiplied by this factor for the last digits, which decide the exact duals."""
PACES_WITH_PAYMENTS = 2, 2
"""Payments spare a lottery its tiny chances, so the gap's factors are raised to these powers."""

# The rounds of the floating-point master.

MOST_ROUNDS = 200
"""A run that converges takes well under half this many rounds."""
MOST_FINAL_ROUNDS = 25
"""After this many rounds at the final gap, the exact loop takes over anyway."""
MOST_RESUMPTIONS = 6
"""The guide goes on at most this many times with columns that only exact pricing has found."""
MOST_FIRST_ROWS = 2_500
"""The first master has at most this many envy rows, since each enlarges the normal equations."""
IDLE_MULTIPLIER = 1e-4
"""A slack row with a smaller multiplier leaves the master."""
IDLE_SURPLUS_RATIO = 100
"""A row counts as slack if its surplus is more than this many times its multiplier."""
SETTLED_GAPS = 3
"""A value that moves, or a row that is violated, by more than this many gaps has not settled."""
NOTICEABLE_GAPS = 5
"""The duality gap does not explain a gain of more than this many gaps."""
START_GAP_PER_GAIN = 30
"""New columns put the last duals this many times their best gain away from the central path."""
FARTHEST_GAIN_GAPS = 30
"""What new columns gain beyond this many gaps is treated as a residual, not as a larger gap."""
RETREAT_SHARES = 0, 0.3, 0.6, 0.8, 0.9, 0.97, 1
"""When new columns break the duals, these shares of the way back to the last duals are tried."""
MULTIPLIER_FACTOR_WHEN_WRONG = 0.7
"""The multipliers are scaled by this factor when their refutation turns out to be wrong."""
UNCLEAR_SLACK = 1e-5
"""A used column with more slack has a chance too near the gap, so the gap must get smaller."""
FAINT_CHANCE = 1e-7
"""A lottery that has so small a chance often has still smaller chances."""
NOISE = 1e-11
"""The value and the gains have about this rounding error, however small the gap is."""

# The proximal term, which holds the multipliers near their last values.

FIRST_PROXIMAL = 0.5
"""The proximal term starts with this weight, per unit of gap."""
MOST_PROXIMAL = 100
"""The proximal weight rises to this limit while new columns show that the multipliers drift."""
LEAST_PROXIMAL = 1e-6
"""The proximal weight falls to this limit while the value keeps moving fast."""
LEAST_PROXIMAL_WHEN_SLOW = FIRST_PROXIMAL / 10
"""The proximal weight falls only to this limit while the value moves slowly."""
SLOW_MOVE = NARROW_GAP / 10
"""The value moves slowly if it changes by no more than this amount in a round."""
PROXIMAL_RISE = 3
"""The proximal weight rises by this factor in a round."""
PROXIMAL_FALL = 5
"""The proximal weight falls by this factor in a round."""
SMALL_MULTIPLIER = 0.05
"""The proximal term holds a larger multiplier in inverse proportion to its size."""
LARGE_MULTIPLIER = 10
"""A larger multiplier is held in inverse proportion to its square, so doubling it stays cheap."""

# The interior point method.

MOST_ITERATIONS = 50
"""The method stops after this many iterations. From near the central path it needs under ten."""
REFINING_ITERATIONS = 3
"""This many iterations at the wanted gap are spent against rounding errors in the rows."""
MOST_CORRECTORS = 6
"""An iteration has at most this many correctors. A corrector costs a twentieth of factoring."""
CENTRED_FACTOR = 5
"""A product of a variable and its slack within this factor of the mean needs no corrector."""
SPARSE_FROM_ROWS = 450
"""From this many rows on, it pays to multiply only the columns that hold each edge."""
LIGHT_COLUMN_RATIO = 300
"""A column lighter than this many times the least diagonal entry needs only single precision."""
BLOCK_ROWS = 48
"""This many rows of a triangle are inverted at once. Larger blocks cost more than they save."""
MOST_RETRIES = 20
"""The method is started at most this many times, from ever further back on the central path."""
RETRY_START_FACTOR = 30
"""A retry assumes that the start is this many times further from the optimum."""
RETRY_WIDE_GAP_FACTOR = 10
"""A retry aims at this many times the gap, if the gap is wider than `NEARLY_NARROW_GAP`."""
RETRY_NARROW_GAP_FACTOR = 3
"""A retry aims at this many times the gap, if the gap is within `NEARLY_NARROW_GAP`."""

# The columns of the floating-point master.

MOST_AGENTS_FOR_FULL_BATCHES, BATCH_WITH_MORE_AGENTS = 55, 500
"""With more agents than the first number, a batch has the second number of columns."""
MOST_DENSE_ENTRIES = 20_000_000
"""Past `MOST_AGENTS_FOR_FULL_BATCHES`, the guide gives up on a master with more entries."""
MOST_ENTRIES_AT_ONCE = 1_000_000
"""The columns' entries in the envy rows are worked out about this many at a time."""
FIRST_BATCHES = 4
"""The first master has this many batches of columns."""
ROUNDS_PER_RECENT_BATCH = 4
"""It takes at least this many rounds to replace a batch of the latest breaking columns."""
FENCING_SLACK = 1
"""Pricing also returns the columns with at most this slack, which fence the duals in."""
CLOSE_SLACK = 2e-2
"""Columns with less slack go to the exact master, to fence its duals in."""
FEWEST_CLOSE_COLUMNS = 20
"""The exact master gets at least this many columns besides the columns of the lottery."""
SPARE_CLOSE_COLUMNS = 100
"""The exact master gets at most this many close columns more than twice the number of rows."""

# Pricing.

FIRST_BEAM_WIDTHS = 1_000, 15_000
"""The first width of the beam grows with the number of edges, between these two limits."""
WIDEST_BEAM = 30_000
"""The beam has this width at the end, when a missed column would cost an exact search."""
MOST_WIDENING = 4
"""A beam that overlooks columns grows to at most this many times its first width."""
MOST_PRICED_COLUMNS = 15_000
"""Pricing returns at most this many columns."""
BRANCHING_SAMPLE = 100
"""This many nodes of the beam choose the agent to branch on. More nodes choose no better."""
HOPELESS_LOSS = 10
"""A child that loses this much more than the best child has no say in the choice of an agent."""
TABU_STARTS_IN_ROUND = 500
"""In a round, tabu search has this many starts, which cost about as much as the beam."""
TABU_STARTS_WHEN_THOROUGH = 4_000
"""In thorough pricing, tabu search has this many starts, which cost about as much as the beam."""
TABU_STEPS = 25
"""Tabu search takes this many steps from each start."""
TABU_TENURE = 6
"""An edge that leaves an assignment may return after this many steps of tabu search."""
HASH_BASE = 1_000_003
"""Columns are told apart by their value as digits to this base."""
GENERATORS_PER_ROUND = 3
"""A round searches this many vertices and rays, and tries the others on the assignments found."""

# HiGHS.

PRIMAL_TOLERANCE = 1e-8
"""With a tighter primal tolerance, HiGHS loses its way among tiny chances."""
DUAL_TOLERANCE = 1e-10
"""HiGHS accepts no tighter dual tolerance, and a looser tolerance would cost exact pivots."""
LOOSENING = 1e-7
"""For small duals, each scaled inequality is loosened by this amount."""
MAGNIFICATION = 1e3
"""Each iterative refinement magnifies the remaining violations by this factor."""
MOST_REFINEMENTS = 4
"""This many refinements bring the primal tolerance down to 1e-20."""
NEGLIGIBLE_VIOLATION = 1e-12
"""A violation this far below the primal tolerance needs no further refinement."""
PIVOTS_PER_ROW = 6
"""If the search for a lottery needs more pivots per row, the columns barely hold a lottery."""
SPARE_PIVOT_ROWS = 10
"""The limit on pivots counts this many extra rows, so that a small program has enough pivots."""
SMALL_AMOUNTS = (1e-1, 1e-2, 1e-3, 1e-4) * 3
"""In the rounds of the search for few columns, amounts below these in turn count as none."""
EARLY_ENTRIES = 2_000_000
"""The search for an early lottery takes about as long as a round on this many matrix entries."""
EARLY_TIME_SHARE = Fraction(1, 10)
"""The search for an early lottery gets a second, plus this share of the time spent so far."""

# The search for tickets. Envy is measured in each agent's range of values.

MOST_CHOICES = 8
"""Beyond the start's edges, an agent gets only one of this many best items."""
MOST_ASKED_CHOICES = 2
"""An agent may also get this many of the items that a rule asks for."""
FEW_CHOICES = 3
"""With fewer choices than this, the least envy is clearly larger."""
ROWS_PER_AGENT = 100
"""An agent gets further choices while no more than this many rows for each agent can fail."""
MOST_DENSE_ROWS = 20_000
"""With more rows than this, agents are merged where seats allow, and tickets stay few."""
MOST_SPARSE_ROWS = 2_000_000
"""The search for tickets gives up if more envy rows than this can fail, to bound its memory."""
GROUPS_PER_ITEM = 4
"""At least this many groups of merged agents fit into each of their items."""
LONGEST_CHAIN = 4
"""A chain moves at most this many groups."""
MANY_SEATS, LONGEST_CHAIN_WITH_MANY_SEATS = 6, 2
"""If each item has so many seats and some are spare, shaken tickets need only short chains."""
CYCLE_CHANCE = 0.3
"""With this chance, a displaced group takes the item that the chain's first group has left."""
CHAINS_PER_GROUP = 2
"""A sweep tries this many chains for each group in each ticket."""
MOVES_PER_BATCH = 16
"""A batch of tickets is so large that it makes about this many moves."""
FEWEST_BATCHES, MOST_BATCHES = 4, 64
"""A sweep has between these numbers of batches."""
MOST_BATCH_ENTRIES = 400_000
"""A batch's tickets times the rows stay within this number, which keeps the arrays in the cache."""
PHANTOM_USES = 4
"""An edge counts as being in this many more tickets, so that an unused edge has a finite weight."""
SHIFT_STEP = 0.5
"""After a sweep, a row's shift changes by this share of the row's excess."""
OVERFLOW_PENALTY = 1e3
"""A unit in an overfull knapsack costs this much, which outweighs any envy."""
TICKET_NOISE = 1e-9
"""A sum over the tickets has a smaller rounding error than this."""
FEWEST_TICKETS = 12
"""The search starts with this many tickets, which give halves, thirds and quarters."""
MOST_TICKETS_WHEN_QUICK = 96
"""A quick search, and a search for more welfare, doubles the tickets only up to this number."""
MOST_TICKETS_IN_FIRST_URN = 192
"""From a common start, more tickets than this gain little."""
TICKETS_IN_SHAKEN_URN = 768
"""A thorough search shakes this many tickets."""
MOST_TICKETS = 3_072
"""A thorough search doubles the shaken tickets only up to this number."""
MOST_SHARES = 1_000_000
"""The tickets times the agents stay within this number, which bounds the certificate's memory."""
SHAKES_PER_GROUP = 5
"""Shaking tries this many chains for each group in each ticket."""
AIM_FACTOR, AIM_FACTOR_WHEN_SHAKEN = 0.5, 0.7
"""The next aim is this share of the least envy so far."""
FINE_AIM, LEAST_AIM_FACTOR = 0.03, 0.4
"""Shaken tickets first aim at the first amount, or at this share of the least envy if more."""
SHARE_OF_GOAL = 0.9
"""Many tickets approach their aim slowly, so they aim at this share of a positive goal."""
NEAR_AIM = 1.1
"""An aim counts as reached once the envy is at most this many times the aim."""
NEAR_GOAL = 0.005
"""An aim that is no further than this above the goal is replaced by the goal."""
PROGRESS = 0.9
"""A sweep makes progress if it leaves this share of the least violation at the present aim."""
FIRST_PATIENCE, PATIENCE_WHEN_SHAKEN = 8, 20
"""The search has stalled after so many sweeps without progress."""
MOST_RAISED_AIMS = 2
"""The search ends when it stalls after its aim was raised this many times."""
MOST_WEIGHED_EDGES = 400
"""Tickets are given unequal chances only up to this many edges, since all pairs are stored."""
FEWEST_WEIGHED_USES = 16
"""Weighing drops the tickets with an edge that fewer tickets than this have."""
WEIGHING_STEPS, STEPS_BETWEEN_WEIGHINGS = 300, 50
"""Weighing takes the first number of steps, and offers a lottery after each second number."""
WEIGHING_PACE = 0.05
"""A step changes the logarithm of a ticket's chance by about this amount at most."""
STEPS_IN_MEAN_SLOPE, STEPS_IN_MEAN_SQUARE = 10, 100
"""A ticket's slope and the slope's square are averaged over about so many steps."""
SOFTNESS = 0.03
"""A row's pull falls by the factor e as its envy falls by this share of the greatest envy."""
WEIGHING_NOISE = 1e-4
"""Weighing is in single precision, and misjudges the envy by less than this share."""
COPIES_PER_TICKET = 30
"""Unequal chances are rounded up to whole copies, of which a ticket has this many on average."""
FIRST_REWARD = 0.05
"""The reward for the whole range of an agent's gains starts at this amount."""
REWARD_ROUNDS = 6
"""The search for more welfare has this many rounds."""
REWARDED_SWEEPS = 10
"""A round has this many sweeps with the full reward."""
REWARD_FADE = 0.8
"""While a round repairs its failing rows, each sweep multiplies the reward by this factor."""
MOST_REPAIR_SWEEPS = 30
"""A round fails if some row still fails after this many sweeps with a fading reward."""
