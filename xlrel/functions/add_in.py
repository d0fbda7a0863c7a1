"""The registry in the form in which a workbook is handed it."""

from xlrel.functions.analyses import on_samples
from xlrel.functions.machinery.batches import call_each, fits_in_a_range
from xlrel.functions.machinery.calling import call, warnings_of
from xlrel.functions.machinery.registry import FUNCTIONS
from xlrel.workbook.add_in import AddIn

XLREL = AddIn(FUNCTIONS, call, warnings_of, fits_in_a_range, call_each, on_samples.rules)
