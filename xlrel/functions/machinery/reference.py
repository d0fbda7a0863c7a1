"""The declarations as text: the list, one function's help, and the reference page."""

import textwrap
from collections.abc import Iterator

from xlrel.cells import shown
from xlrel.functions.machinery.registry import FUNCTIONS, Function
from xlrel.structures import catalogue, floor_load

_FIRST = "Strength against load"


def by_category() -> dict[str, list[Function]]:
    groups: dict[str, list[Function]] = {_FIRST: []}
    for function in FUNCTIONS.values():
        groups.setdefault(function.category, []).append(function)
    return groups


def listing() -> Iterator[str]:
    width = max(map(len, FUNCTIONS))
    for category, functions in by_category().items():
        yield category
        yield from (f"  {function.name:{width}}  {function.summary}" for function in functions)


def help_lines(function: Function) -> Iterator[str]:
    yield function.signature
    for paragraph in function.paragraphs:
        yield from ("", textwrap.fill(paragraph, 100))
    yield ""
    width = max((len(parameter.name) for parameter in function.parameters), default=0)
    for parameter in function.parameters:
        yield textwrap.fill(f"  {parameter.name:{width}}  {parameter.help}", 100, subsequent_indent=" " * (width + 4))
    yield from ("", f"Example: {function.example} gives {shown(function.example_result)}{function.example_setting}")


def page() -> Iterator[str]:
    yield "# Function reference"
    yield ""
    yield (
        "`xlrel functions --markdown` writes this page from the declarations. `[x=1]` is an optional argument with its"
    )
    yield "default, and `x*` a list or table that is taken whole. [The rules](rules.md) hold for every function."
    for category, functions in by_category().items():
        yield from ("", f"## {category}")
        for function in functions:
            yield from (
                "",
                f"### {function.name}",
                "",
                f"`{function.signature}`",
                "",
                " ".join(function.paragraphs),
                "",
            )
            if function.parameters:
                yield from ("| Argument | Meaning |", "|---|---|")
                yield from (f"| `{parameter.name}` | {parameter.help} |" for parameter in function.parameters)
                yield ""
            yield f"`{function.example}` gives {shown(function.example_result)}{function.example_setting}."
    yield from _catalogue()
    yield from _floor_uses()


def _catalogue() -> Iterator[str]:
    yield from ("", "## The catalogue of models", "")
    yield f"The figures are from the {catalogue.SOURCE} (Joint Committee on Structural Safety). They are priors,"
    yield "for when nothing better is known. N is the nominal value. A model with a unit is only right in that unit."
    yield from ("", "| Model | Distribution | Mean | Scatter | N | Chapter | Note |", "|---" * 7 + "|")
    for model in catalogue.MODELS.values():
        cells = (model.distribution, model.rule.mean, model.rule.scatter, model.limits, model.chapter, model.note)
        yield f"| `{model.name}` | {' | '.join(cells)} |"


def _floor_uses() -> Iterator[str]:
    yield from ("", "### Uses of a floor", "")
    yield "`REL_FLOOR_LOAD` takes these from the chapter Live load. Loads are in kPa. With c = κ · min(1, A₀ / A), the"
    yield "sustained load is gamma with mean m and variance σ_V² + c · σ_U², and a pulse with m_p and c · σ_p²."
    yield "Where the source gives a range, in brackets, the unfavourable end is taken."
    yield ""
    yield "| Use | A₀, m² | m | σ_V | σ_U | Years between changes | m_p | σ_p | Years between pulses |"
    yield "|---" * 9 + "|"
    for name, use in floor_load.USES.items():
        sustained = " | ".join(f"{x:g}" for x in use[:5]) + f" ({use.source_range})" * bool(use.source_range)
        pulses = [f"{x:g}" for x in use.pulses] if use.pulses else [""] * 3
        yield f"| `{name}` | {sustained} | {' | '.join(pulses)} |"
