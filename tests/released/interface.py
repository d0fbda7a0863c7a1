"""A description of everything that formulas, scripts and commands can rely on.

At a release, `python tests/released/interface.py > tests/released/interface.json` records it.
"""

import inspect
import json
import pkgutil
import re
from importlib import import_module

import click
from click.testing import CliRunner

from xlrel import structures
from xlrel.cli import main
from xlrel.functions import FUNCTIONS

PUBLIC_MODULES = [
    "xlrel.errors",
    *(module.name for module in pkgutil.iter_modules(structures.__path__, "xlrel.structures.")),
    *(
        f"xlrel.probability.{name}"
        for name in ("strength_load", "gumbel_load", "distributions", "index", "uniform_sums", "systems", "fitting")
    ),
]


def table_shape(function):
    """The labels down the table that the function's example gives without its item, and the table's width."""
    item = "|".join(map(re.escape, function.parameters[function.item_position].kind.options))
    formula = re.sub(rf'"(?:{item})"', "", function.example, count=1)
    table = json.loads(CliRunner().invoke(main, ["eval", "--json", formula]).stdout)
    return {"labels": [row[0] for row in table], "width": len(table[0])} if isinstance(table, list) else None


def worksheet_function(function):
    return {
        "arguments": [[p.name, p.required, p.shown_default, p.kind.whole] for p in function.parameters],
        "choices": {p.name: list(p.kind.options) for p in function.parameters if hasattr(p.kind, "options")},
        "table": None if function.item_position is None else table_shape(function),
    }


def commands(command, path="xlrel"):
    def default(value):
        return value if isinstance(value, str | int | float) else None

    yield path, {" ".join(p.opts): [p.param_type_name, p.required, default(p.default)] for p in command.params}
    for name, inner in command.commands.items() if isinstance(command, click.Group) else ():
        yield from commands(inner, f"{path} {name}")


def python_names(module):
    """Each public function and class, with its arguments and their defaults."""
    for name, member in vars(import_module(module)).items():
        if not name.startswith("_") and getattr(member, "__module__", None) == module and callable(member):
            is_exception = inspect.isclass(member) and issubclass(member, Exception)
            parameters = () if is_exception else inspect.signature(member).parameters.values()
            yield name, [[p.name, None if p.default is p.empty else repr(p.default)] for p in parameters]


def describe():
    return {
        "functions": {name: worksheet_function(function) for name, function in FUNCTIONS.items()},
        "commands": dict(commands(main)),
        "python": {module: dict(python_names(module)) for module in PUBLIC_MODULES},
    }


if __name__ == "__main__":
    sections = (
        f'"{section}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
        for section, entries in describe().items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
