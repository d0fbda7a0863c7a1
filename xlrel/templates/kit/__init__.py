"""The layout kit that every template is built with."""

from xlrel.templates.kit.charts import Chart, Line
from xlrel.templates.kit.page import Page
from xlrel.templates.kit.rules import COUNT, NON_NEGATIVE, NUMBER, POSITIVE, PROBABILITY, TEXT, Rule, between, one_of
from xlrel.templates.kit.styles import SCIENTIFIC
from xlrel.templates.kit.template import Template

__all__ = [
    "COUNT",
    "NON_NEGATIVE",
    "NUMBER",
    "POSITIVE",
    "PROBABILITY",
    "SCIENTIFIC",
    "TEXT",
    "Chart",
    "Line",
    "Page",
    "Rule",
    "Template",
    "between",
    "one_of",
]
