"""What an organiser could do without exactief: an integer program for one assignment of least envy.

Run with `python -m tests.benchmarks.single FILE.csv SEATS SECONDS`. Only items of positive value
are given out. Prints the least envy that HiGHS finds in that time, or "none".
"""

import csv
import sys

import highspy


def least_envy(values, seats, seconds):
    model, items = highspy.Highs(), range(len(values[0]))
    model.silent()
    envy = model.addIntegral(0)
    held = [model.addBinary() for _ in items]
    gets = [{j: model.addBinary() for j in items if row[j]} for row in values]
    for row, own in zip(values, gets):
        model.addConstr(sum(own.values()) == 1)
        utility = sum(row[j] * x for j, x in own.items())
        for j in own:
            model.addConstr(utility + envy >= row[j] * held[j])
    for j in items:
        model.addConstr(sum(own[j] for own in gets if j in own) <= seats * held[j])
    model.setOptionValue("time_limit", seconds)
    model.minimize(envy)
    return round(model.getObjectiveValue()) if model.getSolution().value_valid else "none"


if __name__ == "__main__":
    with open(sys.argv[1], newline="") as file:
        table = [list(map(int, row[1:])) for row in list(csv.reader(file))[1:]]
    print(least_envy(table, int(sys.argv[2]), float(sys.argv[3])))
