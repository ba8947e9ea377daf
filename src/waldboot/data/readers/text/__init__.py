"""The rows of a text file, whatever its encoding and separator."""
