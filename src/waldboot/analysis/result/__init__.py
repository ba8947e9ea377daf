"""What an analysis returns, and how that is printed and drawn."""
