"""Answers of `solve`, in the terms of `oracle`."""

import exactief

SCORES = {"utilitarian": sum, "egalitarian": min}


def answer(result):
    assert result.status in ("optimal", "infeasible")
    return "infeasible" if result.status == "infeasible" else result.value


def every_way(instance, **options):
    return {
        answer(exactief.solve(instance, method=method, guide=guide, **options))
        for method in ("enumerate", "generate")
        for guide in (True, False)
    }
