"""What a study file says: its YAML, its keys and its grids."""
