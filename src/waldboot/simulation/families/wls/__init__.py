"""Regression bootstraps: Tables 4–5 of Rajapaksha and Olive, and Chapter 12 of Rajapaksha."""
