"""From a file to a table with typed columns."""
