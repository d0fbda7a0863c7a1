"""Excel's formula language, compiled to a program of NumPy steps that runs on many samples at once."""
