"""The arguments that the analyses share."""

from typing import Annotated

from xlrel.cells import Grid
from xlrel.functions.analyses.items import AnalysisTable, DesignTable, FormTable
from xlrel.functions.machinery.argument_kinds import Choice, Item, Setting, Table, Text
from xlrel.limit_state import METHODS

LimitState = Annotated[
    Grid, Table('The margin as text, below zero at failure, like "R - S"; lines before it may define helpers')
]
Variables = Annotated[
    Grid,
    Table("A table with the headers name, distribution, mean, and sd or cov; optionally lower, upper, characteristic"),
]
Correlation = Annotated[Grid | None, Table("A square matrix in the order of the variables, or rows of name, name, rho")]
Method = Annotated[str, Choice("Method", METHODS, {"monte_carlo": "mc"})]
TargetCov = Annotated[float, Setting("Coefficient of variation at which a simulation stops")]
Seed = Annotated[int, Setting("Seed of the simulation")]
TargetBeta = Annotated[float, Setting("The reliability index to meet")]
Unknown = Annotated[
    str, Text("Name of the constant or variable to solve for; its value in the table is the first guess")
]
AnalysisItem = Annotated[str | None, Item(AnalysisTable._fields, by_name_only=["warnings"])]
FormItem = Annotated[str | None, Item(FormTable._fields)]
DesignItem = Annotated[str, Item(DesignTable._fields, help="What to return")]
