"""A table in wide form, which has a column for each visit."""
