"""This package has exact numbers: rationals, their text and rounding, and sums of
logs and roots.
"""
