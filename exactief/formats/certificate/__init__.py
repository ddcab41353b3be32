"""Answers to and from the JSON of `docs/reference/certificates.md`."""

from typing import Any

Json = dict[str, Any]

FORMAT = "exactief-certificate"
