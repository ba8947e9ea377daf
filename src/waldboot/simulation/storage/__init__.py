"""The runs on disk, and the names that tie them to the code that computed them."""
