"""Excel's arithmetic on arrays of samples. NaN stands for an error value."""

from typing import Any

# Excel compares numbers to 15 digits.
TIE = 2.0**-50


def holds(operator: str, order: Any) -> Any:
    """Whether a comparison holds, given the sign of its left side less its right."""
    if operator in ("=", "<>"):
        return (order == 0) == (operator == "=")
    signed = order if operator[0] == ">" else -order
    return signed >= 0 if operator.endswith("=") else signed > 0
