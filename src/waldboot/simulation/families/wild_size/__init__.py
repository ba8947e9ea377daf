"""The search for a small ϑ: Step 1 of Appendix E of Pötscher and Preinerstorfer (2021)."""
