"""This package runs tasks on several cores or on a cluster, and returns the results in order."""
