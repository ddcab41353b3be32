"""Instances, matrices and lotteries, from files as people save them and from Python objects.

A *source* is a path, `"-"` for standard input, or a Python object. Whatever cannot be read, or
could be read in two ways, raises `BadInput` with the place, the cause and the way out.
"""

from .documents import holds_certificate, read_json
from .instances import Loaded, read_instance, read_matrix, read_table, read_with_notes
from .lotteries import read_lottery
from .matrices import read_marginals, read_objective
from .numbers import read_number
from .options import ReadOptions
from .places import read_scores
from .scale import read_scale
from .source import read_bytes, read_text, source_name
from .stated import read_long_columns

__all__ = [
    "Loaded",
    "ReadOptions",
    "holds_certificate",
    "read_bytes",
    "read_instance",
    "read_json",
    "read_long_columns",
    "read_lottery",
    "read_marginals",
    "read_matrix",
    "read_number",
    "read_objective",
    "read_scale",
    "read_scores",
    "read_table",
    "read_text",
    "read_with_notes",
    "source_name",
]
