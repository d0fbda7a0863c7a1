"""What an input cell accepts."""

from typing import NamedTuple

from openpyxl.worksheet.datavalidation import DataValidation


class Rule(NamedTuple):
    message: str
    kind: str
    operator: str | None
    first: str
    second: str | None = None

    def validation(self) -> DataValidation:
        return DataValidation(
            type=self.kind,
            operator=self.operator,
            formula1=self.first,
            formula2=self.second,
            allow_blank=True,
            showErrorMessage=True,
            errorTitle="Input out of range",
            error=self.message,
        )


def between(low: float, high: float, kind: str = "decimal") -> Rule:
    noun = "whole number" if kind == "whole" else "number"
    return Rule(f"Enter a {noun} from {low:g} to {high:g}.", kind, "between", f"{low:G}", f"{high:G}")


def one_of(*options: object) -> Rule:
    return Rule("Choose from the list.", "list", None, '"' + ",".join(map(str, options)) + '"')


NUMBER = Rule("Enter a number.", "decimal", "between", "-1E+100", "1E+100")
POSITIVE = Rule("Enter a number above 0.", "decimal", "greaterThan", "0")
NON_NEGATIVE = Rule("Enter 0 or more.", "decimal", "greaterThanOrEqual", "0")
COUNT = Rule("Enter a whole number, 1 or more.", "whole", "greaterThanOrEqual", "1")
PROBABILITY = between(1e-30, 0.5)
TEXT = Rule("Enter up to 8,192 characters.", "textLength", "lessThanOrEqual", "8192")
