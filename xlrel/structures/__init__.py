"""The structural models of the four papers."""
