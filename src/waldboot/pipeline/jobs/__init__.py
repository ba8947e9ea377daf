"""A job: which cells it gets, the files that go to it and come from it, and its work."""
