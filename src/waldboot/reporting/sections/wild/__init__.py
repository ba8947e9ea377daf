"""The two steps of the wild bootstrap study of Pötscher and Preinerstorfer (2021)."""
