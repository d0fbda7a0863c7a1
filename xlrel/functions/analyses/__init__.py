"""Between the cells of an analysis and the reliability methods: its tables in, and its items out."""
