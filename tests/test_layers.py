"""Imports point down and form no cycle. Every call that reaches up is a ``From``."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import sage_dfinite

ROOT = Path(sage_dfinite.__file__).parent
LAYERS = [
    *["_sage", "errors", "forks", "threads", "delegation", "categories", "saved_fields", "saving"],
    "constants",
    "symbolic",
    "operators",
    "function",
    "local",
    "numerics",
    "factoring",
    "closed_forms",
    "rings",
    "solving",
    "compounds",
    "approximation",
    "spectra",
    *["ore_extension", "__main__"],
]
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
    if path != ROOT / "__init__.py"
}
TREES = {module: ast.parse(path.read_text()) for module, path in PATHS.items()}


def height(module):
    return LAYERS.index(module.split(".")[0])


def imported(module, nodes):
    """The modules of the package that these statements of a module import."""
    folders = PATHS[module].relative_to(ROOT).parts[:-1]
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            assert "sage_dfinite" not in ast.unparse(node), f"{module}: import relatively"
        elif isinstance(node, ast.ImportFrom):
            home = [*folders[: len(folders) + 1 - node.level], *filter(None, [node.module])]
            for alias in node.names:
                inner = ".".join([*home, alias.name])
                yield inner if inner in PATHS else ".".join(home)


def calls(tree, name):
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [node for node in nodes if getattr(node.func, "id", None) == name]


def test_imports_point_down():
    pairs = [(m, other) for m, tree in TREES.items() for other in imported(m, ast.walk(tree))]
    assert [(m, other) for m, other in pairs if height(other) > height(m)] == []


def test_imports_form_no_cycle():
    graph = {module: set(imported(module, tree.body)) for module, tree in TREES.items()}
    assert set(TopologicalSorter(graph).static_order()) == set(PATHS)


def test_no_function_hides_an_import():
    hidden = [
        (module, other)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
        for other in imported(module, ast.walk(node))
    ]
    assert hidden == []


@pytest.mark.parametrize("module", [m for m in TREES if calls(TREES[m], "import_module")])
def test_only_delegation_imports_the_package_by_name(module):
    text = " ".join(map(ast.unparse, calls(TREES[module], "import_module")))
    is_ours = any(word in text for word in ("sage_dfinite", "__package__", "__name__"))
    assert is_ours == (module == "delegation")


@pytest.mark.parametrize("module", [m for m in TREES if calls(TREES[m], "From")])
def test_delegations_reach_up_to_something(module):
    assignments = (node for node in ast.walk(TREES[module]) if isinstance(node, ast.Assign))
    methods = {node.value: ast.unparse(node.targets[0]) for node in assignments}
    for call in calls(TREES[module], "From"):
        target, *name = map(ast.literal_eval, call.args)
        assert height(target) >= height(module), f"{module}: import {target} instead"
        function = getattr(import_module(f"sage_dfinite.{target}"), *(name or [methods[call]]))
        assert callable(function)
