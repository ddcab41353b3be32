"""Perfect matchings, 2EBM, the pair matrix, and the decompositions of Birkhoff and Cruse."""
