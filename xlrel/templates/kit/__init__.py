"""The layout kit that every template is built with."""

from xlrel.templates.kit.charts import LEAST_CHARTED, Chart, Line
from xlrel.templates.kit.page import Page
from xlrel.templates.kit.rules import (
    COUNT,
    NON_NEGATIVE,
    NUMBER,
    POSITIVE,
    PROBABILITY,
    REMARK,
    TEXT,
    Rule,
    between,
    one_of,
    up_to,
)
from xlrel.templates.kit.sketch import Sketch
from xlrel.templates.kit.styles import SCIENTIFIC, SMALL
from xlrel.templates.kit.template import Template
from xlrel.templates.kit.wording import readable

__all__ = [
    "COUNT",
    "LEAST_CHARTED",
    "NON_NEGATIVE",
    "NUMBER",
    "POSITIVE",
    "PROBABILITY",
    "REMARK",
    "SCIENTIFIC",
    "SMALL",
    "TEXT",
    "Chart",
    "Line",
    "Page",
    "Rule",
    "Sketch",
    "Template",
    "between",
    "one_of",
    "readable",
    "up_to",
]
