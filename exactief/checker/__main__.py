"""`python -S -m checker FILE...` exits 0 if accepted, 1 rejected, 2 unreadable or 3 undecided."""

import io
import sys
import traceback

from . import Rejected, Undecided, Unreadable, check_certificate, load
from .limits import MAX_BYTES
from .text import printable

CRASH = 70


def check_file(path: str) -> tuple[int, str]:
    """Return the exit code and the verdict for the certificate in one file."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        return 0, "\n  ".join(["accepted", *check_certificate(load(data))])
    except Rejected as error:
        return 1, f"rejected: {error}"
    except Unreadable as error:
        return 2, f"unreadable: {error}"
    except OSError as error:
        return 2, f"unreadable: {error.strerror}"
    except Undecided as error:
        return 3, f"undecided: {error}"


def main(paths: list[str]) -> int:
    """Print each file's verdict, and return the least exit code other than 0, or 0 if all pass."""
    if not paths:
        print("usage: python -S -m checker FILE...", file=sys.stderr)
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    codes = set()
    for path in paths:
        code, verdict = check_file(path)
        print(f"{path if printable(path) == path else repr(path)}: {verdict}", flush=True)
        codes.add(code)
    return min(codes - {0}, default=0)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(3)
    except Exception:  # Python would exit with 1, and a crash must not pass for a rejection.
        traceback.print_exc()
        sys.exit(CRASH)
