"""This package solves many seeded instances, on one core, on several cores or on a cluster."""
