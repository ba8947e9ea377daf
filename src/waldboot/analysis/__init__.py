"""The methods on one data set of a user's: reading it, testing it, and showing the result."""
