"""Numbers: rationals to and from text; sums of logarithms and roots with an exact sign."""
