"""The catalogue of probabilistic models."""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

from xlrel.functions.machinery.argument_kinds import Choice, Item, Setting, Text
from xlrel.functions.machinery.registry import family
from xlrel.structures import catalogue, floor_load

worksheet = family("Materials and loads")


@worksheet('"steel yield", 235, "mean"', 241.0169934)
def REL_MODEL(
    model: Annotated[str, Text("A name from the catalogue, such as steel yield; REL_MODELS lists them")],
    nominal: Annotated[float, Setting("The nominal value, such as 355 for S355, in the unit of the model")] = 1.0,
    item: Annotated[str | None, Item(catalogue.Statistics._fields, by_name_only=["warnings"])] = None,
) -> catalogue.Statistics:
    """Distribution, mean and sd of a material, a dimension, a weight or a model uncertainty, from its nominal value.

    The figures are priors from the JCSS Probabilistic Model Code, for when nothing better is known.
    """
    return catalogue.find(model).statistics(nominal)


class ModelTable(NamedTuple):
    model: list[str]
    distribution: list[str]
    mean: list[str]
    scatter: list[str]
    nominal: list[str]
    source: list[str]
    note: list[str]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        yield self._fields
        yield from zip(*self, strict=True)


@worksheet("", "model")
def REL_MODELS(
    item: Annotated[str | None, Item(ModelTable._fields, help="One column in place of the whole table")] = None,
) -> ModelTable:
    """The catalogue of probabilistic models, as a table with a row for each. N is the nominal value.

    The example shows only the first cell of the table.
    """
    rows = (
        (model.name, model.distribution, model.rule.mean, model.rule.scatter, model.limits, model.source, model.note)
        for model in catalogue.MODELS.values()
    )
    return ModelTable(*map(list, zip(*rows, strict=True)))


_USE_ALIASES = {
    "residential": "residence",
    "dwelling": "residence",
    "hotel": "hotel room",
    "school": "classroom",
    "shop": "retail",
    "warehouse": "storage",
}


@worksheet('"library", 80, 50, "mean_kpa"', 2.859517676)
def REL_FLOOR_LOAD(
    use: Annotated[str, Choice("Use of the floor", floor_load.USES, _USE_ALIASES)],
    area_m2: Annotated[float, Setting("The area whose load bears on the member: all of its influence surface")],
    years: Annotated[float, Setting("Reference period, which must be that of the target index")] = 50.0,
    item: Annotated[str | None, Item(floor_load.FloorLoad._fields, by_name_only=["source", "note", "warnings"])] = None,
    kappa: Annotated[
        float, Setting("Shape of the influence surface: 1 if constant, 1.4 if triangular, 2 or 2.4 for a slab")
    ] = 2.0,
) -> floor_load.FloorLoad:
    """Mean and sd of the largest imposed load on a floor in a period, as a uniform load in kPa.

    It is the sustained load and the short pulses of the JCSS Probabilistic Model Code, computed without simulation.
    Enter it in a table of variables as gumbel, unless its note gives a better row.
    """
    return floor_load.largest_load(use, area_m2, years, kappa)
