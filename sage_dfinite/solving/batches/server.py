"""
A process that has Sage loaded, and forks once for each job that it reads.

A job that hangs or crashes thus costs one fork, and leaves no cache or leak behind. The server ends
when its client goes away or stays silent.
"""

import gc
import os
import pickle
import sys
import time
from multiprocessing.connection import Connection
from typing import Any

from ...forks import ProcessDied, run_forked
from .job import Job, run

_IDLE_SECONDS = 60
_WARM_UP = Job("x y'' + y' + x y = 0", None, None, None, (), 1)


def serve(client: Connection) -> None:
    """Answer each pair of a pickled job and its time limit: first ``None``, then the fields."""
    run(_WARM_UP)
    gc.freeze()
    try:
        while client.poll(_IDLE_SECONDS):
            job, limit = client.recv()
            client.send(None)
            start = time.monotonic()
            fields = _supervised(job, limit, client)
            client.send({**fields, "seconds": time.monotonic() - start})
    except (EOFError, ConnectionError):
        return


def _supervised(job: bytes, limit: float | None, client: Connection) -> dict[str, Any]:
    try:
        data, _ = run_forked(lambda _: pickle.dumps(run(pickle.loads(job))), limit, client)
    except ProcessDied as error:
        return {"status": "failed", "error": str(error)}
    if data is None:
        return {"status": "timeout", "error": f"stopped after {limit or 0:g} s"}
    return pickle.loads(data)


if __name__ == "__main__":
    # Whatever a library prints must not reach the caller's JSON.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    serve(Connection(int(sys.argv[1])))
