"""The adapter to formualizer, the spreadsheet engine, and the corrections that make it compute as Excel does."""
