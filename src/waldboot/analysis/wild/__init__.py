"""One wild bootstrap test on a user's data, and how far its size can be trusted."""
