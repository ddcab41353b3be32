"""Solving many seeded instances, on one core, several or a cluster."""
