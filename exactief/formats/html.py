"""HTML from the templates, for Jupyter and for the report."""

from __future__ import annotations

import re
from collections.abc import Iterable

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..text.view import Block, show_number
from ..text.wording import counted
from .terminal import printable


def _visible(value: object) -> object:
    """Return a template's value with its invisible characters spelled out, if it is plain text.

    Any other value, such as the markup that a macro returns, is returned unchanged.
    """
    return printable(value) if isinstance(value, str) and not hasattr(value, "__html__") else value


_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    finalize=_visible,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters.update(
    commands=re.compile(r"`(exactief [a-z -]+)`").split, counted=counted, number=show_number
)


def render_template(name: str, /, **values: object) -> str:
    """Return the HTML of the template `name`, filled in with `values`."""
    return _TEMPLATES.get_template(name).render(values)


def render_html(blocks: Iterable[Block]) -> str:
    """Return the paragraphs and tables as an HTML fragment that has no style of its own."""
    return render_template("display.html", blocks=blocks)
