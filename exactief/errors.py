"""The exceptions that exactief raises on purpose."""


class ExactiefError(Exception):
    """The root of them all."""


class BadInput(ExactiefError, ValueError):
    """A file or an argument cannot be used. The message names the place and the cause."""


class LimitReached(ExactiefError):
    """Time or a size limit ran out first. This never means that there is no solution."""


class Rejected(ExactiefError):
    """A certificate does not prove its claim."""


class InternalFault(ExactiefError):
    """A fault of exactief itself, such as the checker rejecting the solver's certificate."""
