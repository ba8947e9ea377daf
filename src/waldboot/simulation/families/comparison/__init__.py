"""Any group tests, built in or a plugin's, on the same simulated data."""
