"""The guide's settings. They are in the units of `ScaledModel`, and can only change the speed."""

STRICT = "EXACTIEF_STRICT_GUIDE"
"""With this environment variable set, an unexpected failure of the guide is raised."""


class GaveUp(Exception):
    """Floating point cannot go further on this instance."""


# Screening for probes.
SCREENING_STEPS = 60  # an edge with room in its rows has converged by then
STALLED = 1e-3  # one without is still off by about 1 / steps

# The pair relaxation, by smoothing.
EDGE_HEAT = 0.2  # an edge's temperature, as a share of the sum of its pairs'
LARGEST_MULTIPLIER = 30  # beyond it a row is plainly infeasible, and exponentials overflow
MOMENTUM = 0.98  # more makes the steps swing
WATCH = 70  # steps between looks at the bound, to undo a swing
FIRST_HEAT, LAST_HEAT = 0.01, 0.3e-3  # for first multipliers; the last is divided by n²
MOST_STEPS = 4_000  # for those; the master's own rounds then gain more
STRAINED = 3  # a multiplier this large suggests that the rows can hardly be met
FARKAS_HEAT = 0.002  # enough to see a clear infeasibility
CLEAR = 0.01  # a bound this far below every objective is no rounding error
HINT_HEATS = 0.02, 1e-3  # before each beam search; the multipliers have moved only a little
HINT_STEPS = 15, 130  # the fewest and the most for that

# The floating-point master.
ROUNDS = 200  # a run that converges takes well under half of these
FIRST_GAP = 0.02  # about what the pair relaxation is off by
FIRST_ROWS = 2_500  # each costs a dimension of the normal equations
SHRINK = 0.5  # of the gap, after a round whose new columns break the duals
CREEP = 0.7  # after one that only needs a longer step, which the proximal weight gives
LEAP = 0.15  # after one that found nothing new while the value stood still
STILL = 0.03  # the same, where the value did not even follow the gap
PAYING_PACE = 2  # the power of those with payments, which spare a lottery its tiny chances
HELD = 3  # times the gap; a value that moves by more, or a row broken by more, is not settled
FAR = 30  # times the gap; what new columns gain beyond it is a residual, not a larger first gap
RETREATS = 0, 0.3, 0.6, 0.8, 0.9, 0.97, 1  # steps back to try, when new columns break the duals
NARROW = 1e-4  # below this gap the columns usually hold a lottery
USABLE = 1e-8  # enough to tell which columns a lottery uses
CONVERGED = 1e-10  # lotteries can hinge on chances near 1e-7, whose rows must be seen to break
SHARP = 1e-2  # of the final gap; the last digits decide the exact duals
UNCLEAR = 1e-5  # a used column with more slack has a chance too near the gap, so go deeper
FAINT = 1e-7  # a lottery that uses so small a chance often has smaller ones
DEEPEST = 5e-15  # past this final gap, rounding is all that changes
NOISE = 1e-11  # about the error in the value and in gains, once the gap is smaller
POLISHING = 25  # rounds at the final gap, before the exact loop takes over anyway
RESUMES = 6  # with the columns that exact pricing found; after that, floats are not the cure
IDLE = 1e-4  # a slack row with a smaller multiplier leaves the master
PROXIMAL = 0.5  # how firmly multipliers are held near their last values, per unit of gap
PROXIMAL_SCALE = 0.05  # multipliers above this size are held in proportion to it
PROXIMAL_LARGE = 10  # and above this size to its square, so that doubling them costs no more
MOST_PROXIMAL = 100  # while only new columns appear, the multipliers are merely drifting
LEAST_PROXIMAL = 1e-6  # while the value keeps moving, the multipliers have far to go
FIRMER, LOOSER = 3, 5  # factors by which the proximal weight goes towards those two
ITERATIONS = 50  # of the interior point method; from a start near the path it needs under ten
REFINING = 3  # iterations at the gap wanted, against rounding errors in the rows
CORRECTORS = 6  # for each iteration; one costs a twentieth of factoring
CENTRED = 5  # a product within this factor of the mean needs no corrector
SPARSE = 450  # rows; from here on it pays to multiply only the columns that hold each edge
LIGHT = 300  # times the least diagonal entry; a lighter column needs only single precision
BLOCK = 48  # rows of a triangle that are inverted at once; larger ones cost more than they save
RETRIES = 20  # from ever further back, when the start was not near it

# Pricing.
COLUMNS_PER_AGENT = 30  # new in each round
NEAR = 1  # columns this far from breaking the duals are taken too, to fence them in
CLOSE = 2e-2  # columns this far from it go to the exact master, for the same reason
BEAM = 1_000, 15_000  # the narrowest and the widest, by the number of edges
WIDEST_BEAM = 30_000  # at the end, when a missed column would cost an exact search
SAMPLE = 100  # nodes of the beam that choose the next agent; more choose no better
HOPELESS = 10  # a child that loses this much more than the best has no say in that
WIDER = 4  # times its first width, at most, for a beam that overlooks columns
TABU_STARTS = 500, 4_000  # in a round, and at the end; each costs about what the beam then does
TABU_STEPS, TENURE = 25, 6  # in all, and before an edge may return
HASH = 1_000_003  # columns are told apart by their value as digits to this base
SEARCHES = 3  # vertices and rays searched in a round; the others are tried on what these find

# HiGHS.
PRIMAL_TOLERANCE = 1e-8  # with a tighter one it loses its way among tiny chances
MAGNIFY, REFINEMENTS = 1e3, 4  # which then make that 1e-20
ROUNDING = 1e-12  # a violation this far below the tolerance needs no further refinement
DUAL_TOLERANCE = 1e-10  # the tightest that it accepts; a looser basis costs exact pivots
PIVOTS = 6  # for each row, in search of an early lottery; more means that there is barely one
EARLY_ENTRIES = 2_000_000  # columns times rows for that, which takes about as long as a round
EARLY_PARTS = 10  # it gets a second and one such part of the time so far; failing is slowest
