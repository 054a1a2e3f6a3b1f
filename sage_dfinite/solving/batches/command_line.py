"""The command line: one equation as text, or a file of them as JSON Lines."""

import argparse
import json
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

from ..entry import dsolve
from .files import equations_in
from .stream import dsolve_many

_EXAMPLES = """examples:
  python -m sage_dfinite "y'' + y = x^2"
  python -m sage_dfinite "y'' = x y" "y(0) = 1, y'(0) = 0" --at 2 --digits 50
  python -m sage_dfinite --file equations.txt --timeout 10 > answers.jsonl
"""
_BATCH_SECONDS = 60


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m sage_dfinite",
        description="Solve linear ordinary differential equations.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("equation", nargs="?", help="the equation or system")
    add("conditions", nargs="?", help="initial or boundary conditions")
    add("--at", action="append", default=[], metavar="X", help="evaluate here; may be repeated")
    add("--digits", type=int, default=16, metavar="N", help="proven digits (default 16)")
    add("--var", help="the independent variable, if the equation does not show it")
    add("--unknown", metavar="NAMES", help="the unknown, whatever else its name could mean")
    add("--parameters", metavar="NAMES", help='names that are parameters, as in "E, I"')
    add("--timeout", type=float, metavar="SECONDS", help="for each search (in a file: 60)")
    add("--explain", action="store_true", help="say how the answer was found")
    add("--file", help="equations and conditions, one problem a line, or CSV; - is standard input")
    add("--output", metavar="FILE", help="write the JSON Lines here, not to standard output")
    add("--encoding", help="of a file that is neither UTF-8 nor UTF-16")
    add("--workers", type=int, metavar="N", help="processes for a file (default: one a core)")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 0, 1 if a line of a file had an error, or 2 for bad input."""
    parser = _parser()
    given = sys.argv[1:] if arguments is None else arguments
    options = parser.parse_intermixed_args([_shielded(word) for word in given])
    if (options.equation is None) == (options.file is None):
        parser.error("give either an equation or --file")
    if options.file is None and (options.output or options.encoding or options.workers):
        parser.error("--output, --encoding and --workers need --file")
    if options.file is not None and options.explain:
        parser.error("--explain needs a single equation")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return _solve_one(options) if options.file is None else _solve_file(options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, ArithmeticError, NotImplementedError, OSError) as error:
        print(f"error: {_with_flags(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {_with_flags(str(message))}", file=sys.stderr)


def _with_flags(message: str) -> str:
    """The message with the options of the command in place of Python's arguments."""
    return re.sub(r"\b(var|unknown|parameters)=(?=')", r"--\1 ", message)


def _names(options: argparse.Namespace) -> dict[str, Any]:
    return {"var": options.var, "unknown": options.unknown, "parameters": options.parameters}


def _shielded(word: str) -> str:
    """A leading minus sign, as in ``-y''=y`` or ``-1/2``, must not pass for an option."""
    is_negative = word.startswith("-") and not word.startswith("--") and word not in ("-", "-h")
    return f" {word}" if is_negative else word


def _solve_one(options: Any) -> int:
    answer = dsolve(
        options.equation, options.conditions, timeout=options.timeout, **_names(options)
    )
    is_space = hasattr(answer, "basis")
    if is_space and options.at:
        raise ValueError('--at needs conditions, such as "y(0) = 1"')
    values = answer.evaluate(options.at, options.digits) if options.at else []
    name = (answer if is_space else answer.parent())._unknown
    if options.explain:
        print(answer.explain())
    elif not is_space:
        print(f"{name} = {answer}" if answer.is_closed_form() else answer)
    elif answer.is_closed_form():
        print(f"{name} = {answer.general_solution()}")
    else:
        print(answer, *(f"  {y}" for y in answer.basis()), sep="\n")
    for point, value in zip(options.at, values, strict=True):
        print(f"{name}({point.strip()}) = {value}")
    return 0


def _solve_file(options: Any) -> int:
    is_piped = options.file == "-"
    data = sys.stdin.buffer.read() if is_piped else Path(options.file).read_bytes()
    if not (lines := equations_in(data, options.encoding)):
        raise ValueError("the file holds no equation")
    target = Path(options.output) if options.output else None
    if target and not is_piped and target.exists() and target.samefile(options.file):
        raise ValueError("--output would overwrite the equations: name another file")
    results: Any = dsolve_many(
        [text for _, text in lines],
        timeout=_BATCH_SECONDS if options.timeout is None else options.timeout,
        workers=options.workers,
        at=options.at,
        digits=options.digits,
        **_names(options),
    )
    has_errors = False
    with closing(results), target.open("w") if target else nullcontext(sys.stdout) as output:
        for (number, text), result in zip(lines, results, strict=True):
            record = {"line": number, "input": text, "status": result.status, **result.answer}
            doubts = [_with_flags(message) for message in result.warnings]
            record |= {"error": result.error, "warnings": doubts}
            record["seconds"] = round(result.seconds, 3)
            for message in doubts:
                print(f"warning: line {number}: {message}", file=sys.stderr)
            print(json.dumps(record), file=output, flush=True)
            has_errors = has_errors or result.error is not None
    return int(has_errors)
