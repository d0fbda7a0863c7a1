"""The worksheet functions. A host looks one up in FUNCTIONS and passes its cells to `call`."""

import pkgutil
from importlib import import_module

from xlrel.cells import Cell, CellError, Grid, Value
from xlrel.functions import families
from xlrel.functions.machinery.calling import call, warnings_of
from xlrel.functions.machinery.registry import FUNCTIONS, Function, Parameter

for _family in pkgutil.iter_modules(families.__path__):
    import_module(f"{families.__name__}.{_family.name}")

__all__ = ["FUNCTIONS", "Cell", "CellError", "Function", "Grid", "Parameter", "Value", "call", "warnings_of"]
