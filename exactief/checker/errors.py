"""These errors are the three ways in which a certificate is not accepted."""


class CheckerError(Exception):
    """The certificate was not accepted."""


class Rejected(CheckerError):
    """The certificate is malformed, or its proof does not show its claim."""


class Unreadable(CheckerError):
    """The file is not JSON text."""


class Undecided(CheckerError):
    """A limit came first. The claim may be true or false."""
