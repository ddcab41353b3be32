"""The guide holds all floating point. It only suggests, so its mistakes cost nothing but time."""
