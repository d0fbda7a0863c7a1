"""The structural models of the four papers, and the catalogue of materials and loads."""
