"""A study as one zip file: its format, and how it is written and taken in."""
