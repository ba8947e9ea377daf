"""All that is made of the stored p-values of a table of the family `comparison`."""
