"""The tests of the catalogue. Each module lists its own as `ENTRIES`."""
