"""Workbooks without a spreadsheet program: read, recalculate on formualizer, check, save and trace."""
