"""The worst-case check: Step 2 of Appendix E of Pötscher and Preinerstorfer (2021)."""
