"""What can be done with a study's stored runs: count, check, inspect and hand them over."""
