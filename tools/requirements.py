"""
Install the package's dependencies and those of the given extras, but not the package itself.

The Makefile runs this in a Sage that the user already has, which should gain only what it lacks,
and no link to this checkout.
"""

import subprocess
import sys
import tomllib
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from packaging.requirements import Requirement


def is_met(requirement: Requirement) -> bool:
    try:
        return requirement.specifier.contains(version(requirement.name), prereleases=True)
    except PackageNotFoundError:
        return False


def missing(extras: list[str]) -> list[str]:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *(project["optional-dependencies"][e] for e in extras)]
    return [line for group in groups for line in group if not is_met(Requirement(line))]


if __name__ == "__main__" and (lines := missing(sys.argv[1:])):
    print(f"Installing into {sys.prefix}:", *lines, flush=True)
    sys.exit(subprocess.call([sys.executable, "-m", "pip", "install", "--quiet", *lines]))
