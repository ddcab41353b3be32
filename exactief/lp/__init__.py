"""The exact simplex and column generation. Knows nothing of fair division."""
