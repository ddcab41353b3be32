"""Reading is linear: a table ten times larger takes about ten times the time and the memory.

Run `python -m tests.benchmarks.reading`.
"""

import io
import json
import random
import time
import tracemalloc

from exactief.formats.reading import read_instance

AGENTS, ITEMS = 60, 100


def labelled(values):
    header = ["agent", *(f"item {j}" for j in range(ITEMS))]
    return [header, *([f"agent {i}", *row] for i, row in enumerate(values))]


def plain_csv(values):
    return "\n".join(",".join(map(str, row)) for row in labelled(values)).encode()


def local_csv(values):
    prices = [
        [f"{v // 100:,},{v % 100:02} €".replace(",", ".", v >= 10**5) for v in row]
        for row in values
    ]
    return "\n".join(map(";".join, labelled(prices))).encode("utf-16")


def json_lists(values):
    return json.dumps(values).encode()


def workbook(values):
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    for row in labelled(values):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def measure(data):
    """The least CPU time of three runs, and the peak of allocated bytes."""
    times = []
    for _ in range(3):
        start = time.process_time()
        read_instance(io.BytesIO(data))
        times.append(time.process_time() - start)
    tracemalloc.start()
    read_instance(io.BytesIO(data))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak


def main():
    draw = random.Random(0).randrange
    values = [[draw(10**6) for _ in range(ITEMS)] for _ in range(10 * AGENTS)]
    print(f"From {AGENTS * ITEMS:,} to {10 * AGENTS * ITEMS:,} values")
    print(f"{'format':<12}{'seconds':>9}{'time':>8}{'memory':>8}")
    for write in (plain_csv, local_csv, json_lists, workbook):
        small, large = measure(write(values[:AGENTS])), measure(write(values))
        slower, larger = large[0] / small[0], large[1] / small[1]
        print(f"{write.__name__:<12}{large[0]:>9.2f}{slower:>7.1f}x{larger:>7.1f}x")


if __name__ == "__main__":
    main()
