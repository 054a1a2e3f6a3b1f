"""Batches: order, isolation of failures, and executors."""

import os
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, islice
from multiprocessing import get_context

import pytest

from sage_dfinite import dsolve_many

EQUATIONS = ["y' = y", "y' = y^2", ("y' = 2y", "y(0) = 3"), "u' = v, v' = 0"]
STATUSES = ["solved", "refused", "solved", "solved"]


class Calls:
    """An input that makes the process which unpickles it call a function."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def test_each_fault_costs_only_its_own_equation():
    faults = [Calls(time.sleep, 1000), Calls(os._exit, 7), Calls(os.killpg, 0, signal.SIGKILL)]
    # The last fault ends the worker's own process group: the server and its job.
    inputs = [entry for fault in [*faults, lambda: 0] for entry in (fault, "y' = y +")]
    results = list(dsolve_many(inputs, timeout=0.5, workers=1))
    assert [result.input for result in results] == inputs
    assert [result.status for result in results[::2]] == ["timeout", "failed", "failed", "refused"]
    assert "exit status 7" in results[1 * 2].error
    assert all("character" in result.error for result in results[1::2])


def test_results_bring_their_closed_forms_and_values():
    inputs = [*EQUATIONS, "y' + y = exp(x^3)", "y'' + (x^3 + x + 1) y = 0"]
    results = list(dsolve_many(inputs, at=0, digits=5, workers=1))
    assert [result.status for result in results] == [*STATUSES, "solved", "partial"]
    assert float(results[2].answer["values"][0].strip("[").split()[0]) == 3
    space = results[4].solution
    assert "finding" in space._problem.homogeneous.search.results()
    assert "integrate" in str(space.particular_solution())
    assert str(results[3].solution.basis()) == "[(1, 0), (x, 1)]"


def test_an_endless_input_is_streamed_and_can_be_abandoned():
    stream = dsolve_many((f"y' = {k} y" for k in count(2)), workers=1)
    assert [r.answer["basis"] for r in islice(stream, 2)] == [["e^(2*x)"], ["e^(3*x)"]]
    stream.close()


def test_threads_as_executor():
    with ThreadPoolExecutor(1) as threads:
        assert [r.status for r in dsolve_many(EQUATIONS, executor=threads)] == STATUSES


def test_a_broken_executor_costs_nothing():
    with ProcessPoolExecutor(1, mp_context=get_context("fork")) as pool:
        pool.submit(os._exit, 1)
        with pytest.warns(RuntimeWarning, match="executor failed"):
            assert [r.status for r in dsolve_many(EQUATIONS, executor=pool)] == STATUSES


def test_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(dashboard_address=None, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        results = list(dsolve_many([Calls(os._exit, 1), *EQUATIONS], executor=client))
    assert [result.status for result in results] == ["failed", *STATUSES]
    assert str(results[3].solution) == "3*e^(2*x)"


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"equations": "y' = y"}, TypeError),
        ({"equations": [], "workers": 0}, ValueError),
        ({"equations": [], "executor": 4}, TypeError),
        ({"equations": [], "timeout": -1}, ValueError),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, error):
    with pytest.raises(error):
        dsolve_many(**arguments)
