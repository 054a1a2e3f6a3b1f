"""Run the agreement checks on many problems:  python -m tests.agreement --seeds 0 1000"""

import argparse
import signal
import sys
import time
import traceback
from collections import Counter

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

import sage_dfinite  # noqa: F401

from .checks import check
from .problems import FAMILIES, problem_of

QUIET = ("formula", "integral", "no formula")


def interrupt(*_):
    raise AlarmInterrupt


def outcome_of(problem, approximates, limit):
    """What became of the problem, and the details."""
    try:
        # The limit is on processor time. Only the alarm, though, stops a loop in a library.
        signal.signal(signal.SIGPROF, interrupt)
        signal.setitimer(signal.ITIMER_PROF, limit)
        alarm(10 * limit)
        try:
            return check(problem, approximates), ""
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            cancel_alarm()
    except AssertionError as error:
        return "WRONG", str(error)
    except (AlarmInterrupt, Exception) as error:  # noqa: BLE001  A crash is a finding.
        frames = traceback.extract_tb(error.__traceback__)
        places = [f.name for f in frames if "sage_dfinite" in f.filename or "checks" in f.filename]
        places[5:-4] = ["..."] if len(places) > 9 else []
        kind = "out of time" if isinstance(error, AlarmInterrupt) else type(error).__name__
        return kind, f"{str(error)[:200]} in {' > '.join(places)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help=f"by default all of: {', '.join(FAMILIES)}")
    parser.add_argument("--seeds", nargs=2, type=int, default=[0, 20], metavar=("FIRST", "END"))
    parser.add_argument("--limit", type=float, default=60, help="seconds for each problem")
    options = parser.parse_args()
    counts = Counter()
    for seed in range(*options.seeds):
        for family in options.families or FAMILIES:
            problem, start = problem_of(family, seed), time.process_time()
            outcome, details = outcome_of(problem, seed % 8 == 0, options.limit)
            counts[outcome] += 1
            print(f"{family} {seed}: {outcome} ({time.process_time() - start:.1f} s)", end="")
            print("" if outcome in QUIET else f"  {problem}  {details}", flush=True)
    print(f"{counts.total()} problems: {dict(counts)}")
    return bool(counts["WRONG"])


if __name__ == "__main__":
    sys.exit(main())
