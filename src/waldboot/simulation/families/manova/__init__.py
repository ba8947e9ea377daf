"""One-way MANOVA type tests: Tables 1–3 of Rajapaksha and Olive, and Chapter 10 of Rajapaksha."""
