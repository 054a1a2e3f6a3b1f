"""Time the package beside a peer, each case in a process of its own."""

import gc
import multiprocessing
import os
import resource
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from multiprocessing.connection import Connection

MEMORY_CAP = 6 << 30

Task = Callable[[], object]
Preparation = Callable[[], Task]


@dataclass(frozen=True)
class Case:
    """``ours`` and ``peer`` prepare, untimed, and return the task to time."""

    name: str
    ours: Preparation
    peer: Preparation | None = None


@dataclass(frozen=True)
class Timing:
    """Processor seconds and peak resident megabytes, or the reason why there are none."""

    seconds: float | None
    megabytes: float = 0
    failure: str = ""

    def __str__(self) -> str:
        return self.failure if self.seconds is None else f"{self.seconds:.4f} s"


def has_ore_algebra() -> bool:
    """Whether ore_algebra is there with its compiled kernels, without which no timing is fair."""
    return bool(find_spec("ore_algebra") and find_spec("ore_algebra.analytic.naive_sum_c"))


def measure(prepare: Preparation, limit: float = 60) -> Timing:
    """Time one task in a forked process, so that no cache outlives it."""
    gc.freeze()
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_run, args=(prepare, writer))
    child.start()
    writer.close()
    try:
        return reader.recv() if reader.poll(limit) else Timing(None, failure=f"over {limit:g} s")
    except EOFError:
        return Timing(None, failure="failed")
    finally:
        child.kill()
        child.join()


def compare(title: str, peer: str, cases: Iterable[Case], limit: float = 60) -> None:
    """Print both times and their ratio for each case, then the geometric mean of the ratios."""
    print(f"\n{title}\n{'case':36}{'sage_dfinite':>14}{peer:>16}{'ratio':>9}")
    ratios = []
    for case in cases:
        ours = measure(case.ours, limit)
        theirs = measure(case.peer, limit) if case.peer else Timing(None, failure="not run")
        ratio = ""
        if theirs.seconds:
            # Where only the peer answers, the whole limit counts against us.
            ratios.append(theirs.seconds / (ours.seconds or limit))
            ratio = f"{ratios[-1]:.1f}"
        print(f"{case.name:36}{ours!s:>14}{theirs!s:>16}{ratio:>9}", flush=True)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"geometric mean {mean:.1f}, worst {min(ratios):.1f}, over {len(ratios)} cases")


def _run(prepare: Preparation, writer: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    os.environ["SAGE_DFINITE_THREADS"] = "1"
    task = prepare()
    start = time.process_time()
    task()
    seconds = time.process_time() - start
    writer.send(Timing(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024))
