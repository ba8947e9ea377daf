"""From a table's stored runs to its estimates, its files and its view."""
