"""What an analysis has to say about the rows and columns that it used."""
