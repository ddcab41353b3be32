"""One table in each format that can hold it."""

import csv

import pytest

FORMATS = [",", ";", "\t", "xlsx", "frame"]


def stored(rows, kind, source):
    """What to read: the path `source`, or a frame."""
    if kind == "frame":
        source = pytest.importorskip("pandas").DataFrame(rows[1:], columns=rows[0])
    elif kind == "xlsx":
        book = pytest.importorskip("openpyxl").Workbook()
        for row in rows:
            book.active.append(row)
        book.save(source)
    else:
        with source.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=kind).writerows(rows)
    return source


def summary(instance):
    """The agents, the items, the values and any seats, in one line."""
    rows = " / ".join(" ".join(map(str, row)) for row in instance.values)
    seats = f" | seats {' '.join(map(str, instance.capacity))}" if instance.capacity else ""
    return f"{','.join(instance.agents)} | {','.join(instance.items)} | {rows}{seats}"
