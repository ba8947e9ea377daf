"""From a table and a formula to matrices, and from a hypothesis to restrictions."""
