"""The engine: families of cells, their seeded runs, and the store that keeps the runs."""
