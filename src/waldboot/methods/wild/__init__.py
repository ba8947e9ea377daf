"""Wild bootstrap tests and their size diagnostic ϑ, after Pötscher and Preinerstorfer (2021).

These functions take one design at a time. Their batches are of responses and of procedures.
"""
