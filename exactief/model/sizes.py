"""The numbers of agents at which one method of `solve` gives way to another, in rising order."""

TINY_AGENTS = 6
"""Up to here, exact trials end before a search for tickets would."""
BRISK_AGENTS = 12
"""Up to here, the guide seldom overlooks a column, and ends before an early lottery would pay."""
QUICK_AGENTS = 14
"""Up to here, the exact search ends within seconds, so an early bound gains little."""
FEW_AGENTS = 20
"""Up to here, the engine has a lottery about as soon as the search for tickets."""
MANY_AGENTS = 30
"""Beyond this, the exact search often takes minutes or does not end."""
VERY_MANY_AGENTS = 60
"""Beyond this, the search for tickets finds better lotteries than the engine."""
MOST_SEARCHED_AGENTS = 200
"""Beyond this, the exact search and the other steps that take cubic time are left out."""
