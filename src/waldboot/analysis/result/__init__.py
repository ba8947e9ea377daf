"""What an analysis returns, and how that is printed and drawn.

An analysis gathers its `findings`, words its `answers` and describes its `panels`, and so makes a
`Result`, which is in `base`. To be printed, that becomes `content`, is cut down by a `view` and is
written in one of the `formats`. `plots` draws its panels.
"""
