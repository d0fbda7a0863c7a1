"""The layout that docs/architecture.md shows: imports point one way, and never in a circle."""

import ast
import re
from graphlib import TopologicalSorter

from support import ROOT

# Each layer may import from those before it, and from itself.
LAYERS = [
    "errors",
    "arrays",
    "cells",
    "probability",
    "structures",
    "formulas",
    "limit_state",
    "workbook",
    "functions",
    "api",
    "udfs",
    "hosts",
    "templates",
    "cli",
    "__main__",
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "xlrel").rglob("*.py")
}


def imports(path):
    """Every name that a file imports, within functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}: a relative import hides its layer"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(module):
    names = {name if name in MODULES else name.rpartition(".")[0] for name in imports(MODULES[module])}
    return names & MODULES.keys() - {"xlrel", module}


GRAPH = {module: own_imports(module) for module in MODULES}


def layer(module):
    return module.split(".")[1]


def test_imports_point_one_way():
    for module, needed in GRAPH.items():
        for other in needed:
            assert LAYERS.index(layer(other)) <= LAYERS.index(layer(module)), f"{module} imports {other}"


def test_there_is_no_circle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(MODULES)


def test_the_core_knows_nothing_of_cells():
    for module in MODULES.keys() - {"xlrel"}:
        if layer(module) in ("probability", "structures", "formulas", "limit_state"):
            assert "xlrel.cells" not in GRAPH[module], module


def test_no_host_imports_another():
    def host(module):
        match = re.match(r"xlrel\.hosts\.(excel|libreoffice|headless)\b", module)
        return match and match[1]

    for module in filter(host, MODULES):
        assert {host(other) for other in GRAPH[module]} <= {None, host(module)}, module


def test_slow_and_unreachable_imports():
    for module, path in MODULES.items():
        assert not any(name.startswith("scipy.stats") for name in imports(path)), f"{module}: it takes a second"
        assert "extension" not in path.parts or not GRAPH[module], f"{module} runs inside LibreOffice, without xlrel"


def test_the_manual_shows_the_layers_in_order():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = "\n".join(line.split("|")[1] for line in page.splitlines() if line.startswith("| `"))
    assert re.findall(r"`(\w+)(?:/|\.py)`", rows) == LAYERS[:-1]
