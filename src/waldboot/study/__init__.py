"""From config files to validated tables of cells, and the layout in which each is printed."""
