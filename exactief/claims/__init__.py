"""This package tests claims: it judges the paper's statements, fuzzes, and runs surveys."""
