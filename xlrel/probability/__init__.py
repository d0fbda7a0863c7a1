"""Probability on plain numbers and NumPy arrays."""
