"""Reading is linear: a table ten times larger takes about ten times the time and the memory.

Run `python -m tests.benchmarks.reading`.
"""

import io
import json
import logging
import random
import time
import tracemalloc
import zipfile

from exactief import read_instance

AGENTS, ITEMS = 60, 100
GRADES = {"Never": 0, "If need be": 1, "Gladly": 2}


def labelled(values):
    header = ["agent", *(f"item {j}" for j in range(len(values[0])))]
    return [header, *([f"agent {i}", *row] for i, row in enumerate(values))]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def orders(values):
    return [sorted(range(len(row)), key=row.__getitem__) for row in values]


def plain_csv(values):
    return as_csv(labelled(values)), {}


def local_csv(values):
    prices = [
        [f"{v // 100:,},{v % 100:02} €".replace(",", ".", v >= 10**5) for v in row]
        for row in values
    ]
    return "\n".join(map(";".join, labelled(prices))).encode("utf-16"), {}


def json_lists(values):
    return json.dumps(values).encode(), {}


def workbook(values):
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    for row in labelled(values):
        book.active.append(row)
    book.save(file)
    return file.getvalue(), {}


def zipped(values):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", plain_csv(values)[0])
    return file.getvalue(), {}


def transposed(values):
    return as_csv(zip(*labelled(values))), {"transpose": True}


def words(values):
    rows = [[list(GRADES)[v % 3] for v in row] for row in values]
    return as_csv(labelled(rows)), {"scale": GRADES, "only": "item *"}


def places(values):
    return as_csv(labelled([[j + 1 for j in row] for row in orders(values)])), {"ranks": True}


def choices(values):
    header = ["name", *(f"Choice {k + 1}" for k in range(len(values[0])))]
    rows = [[f"agent {i}", *(f"item {j}" for j in row)] for i, row in enumerate(orders(values))]
    return as_csv([header, *rows]), {"ranks": True, "items": labelled(values)[0][1:]}


def one_cell(values):
    lists = (";".join(f"item {j}" for j in row) for row in orders(values))
    rows = [[f"agent {i}", cell] for i, cell in enumerate(lists)]
    return as_csv([["name", "Ranking"], *rows]), {"ranks": True}


def long(values):
    rows = [(f"agent {i}", f"item {j}", v) for i, r in enumerate(values) for j, v in enumerate(r)]
    return as_csv([("who", "what", "bid"), *rows]), {"long": "who,what,bid"}


WRITERS = [plain_csv, local_csv, json_lists, workbook, zipped, transposed]
WRITERS += [words, places, choices, one_cell, long]


def measure(data, options):
    """Return the least CPU time of five runs, and the peak of allocated bytes."""
    times = []
    for _ in range(5):
        start = time.process_time()
        read_instance(io.BytesIO(data), **options)
        times.append(time.process_time() - start)
    tracemalloc.start()
    read_instance(io.BytesIO(data), **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak


def main():
    logging.disable(logging.WARNING)
    draw = random.Random(0).randrange

    def table(agents, items):
        return [[draw(10**6) for _ in range(items)] for _ in range(agents)]

    small, tall, wide = table(AGENTS, ITEMS), table(10 * AGENTS, ITEMS), table(AGENTS, 10 * ITEMS)
    print(f"From {AGENTS * ITEMS:,} to {10 * AGENTS * ITEMS:,} values")
    print(f"{'':<12}{'ten times the agents':>25}{'ten times the items':>25}")
    print(f"{'format':<12}" + f"{'seconds':>9}{'time':>8}{'memory':>8}" * 2)
    for write in WRITERS:
        seconds, memory = measure(*write(small))
        line = f"{write.__name__:<12}"
        for longer, more in (measure(*write(values)) for values in (tall, wide)):
            line += f"{longer:>9.2f}{longer / seconds:>7.1f}x{more / memory:>7.1f}x"
        print(line, flush=True)


if __name__ == "__main__":
    main()
