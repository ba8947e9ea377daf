"""From rows of text, as text files and workbooks give them, to named and typed columns."""
