"""What a cell is, how its runs are computed, and how they are reduced to estimates."""
