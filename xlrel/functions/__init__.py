"""The worksheet functions. A host looks one up in FUNCTIONS and passes its cells to `call`."""

from xlrel.cells import Cell, CellError, Grid, Value
from xlrel.functions.families import distributions, flange, life, limit_state, reliability, silo, uniform_sums  # noqa: F401
from xlrel.functions.machinery.calling import call
from xlrel.functions.machinery.registry import FUNCTIONS, Function, Parameter

__all__ = ["FUNCTIONS", "Cell", "CellError", "Function", "Grid", "Parameter", "Value", "call"]
