"""The least ε for which an ε-iEF lottery exists: lotteries from above, and proofs from below."""
