"""Structural reliability as spreadsheet functions."""

__version__ = "0.1.0"
