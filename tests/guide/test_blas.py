"""The guide runs with one BLAS thread, and the caller gets their own number back."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy  # noqa: F401  It loads BLAS.
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from exactief import solve
from exactief.guide import blas, floating
from tests.support.shared import DATA


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def before():
    blas._libraries.cache_clear()  # Other tests may have loaded another BLAS since.
    with threadpool_limits(2, "blas"):
        yield threads()


def overlapping(read):
    """Run two guides, of which the first to start is the first to end.

    Return what `read` gives in the second guide once the first has ended, and in the thread of
    each guide once both have ended.
    """
    step = threading.Barrier(2, timeout=60)

    def first():
        floating._attempt(lambda: (step.wait(), step.wait()))
        step.wait()
        step.wait()
        return read()

    def outlast():
        step.wait()
        step.wait()
        return read()

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(first)
        step.wait()
        during = floating._attempt(outlast)
        step.wait()
        return during, other.result(), read()


def test_the_guide_uses_one_blas_thread_and_gives_the_others_back(before):
    assert floating._attempt(threads) <= {1}
    assert threads() == before


def test_the_last_of_two_guides_gives_the_threads_back(before):
    during, _, after = overlapping(threads)
    assert during <= {1} and after == before


def test_a_library_with_a_setting_for_each_thread_gets_each_back(monkeypatch):
    class Library(threading.local):
        threads = 4

        def get_num_threads(self):
            return self.threads

        def set_num_threads(self, threads):
            self.threads = threads

    library = Library()
    monkeypatch.setattr(blas, "_libraries", lambda: [library])
    assert overlapping(library.get_num_threads) == (1, 4, 4)


def test_two_solves_in_two_threads(before):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(solve, [DATA / "cases/uniform8_6.csv"] * 2)
    assert first.value == second.value and threads() == before
