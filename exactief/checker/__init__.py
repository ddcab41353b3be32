"""An independent checker for exactief certificates.

It uses only the standard library and exact arithmetic, and shares nothing with the solver. Copy
this folder anywhere and run `python -S -m checker FILE...`.
"""

from .certificate import check_certificate
from .errors import CheckerError, Rejected, Undecided, Unreadable
from .reader import load

__all__ = ["CheckerError", "Rejected", "Undecided", "Unreadable", "check_certificate", "load"]
