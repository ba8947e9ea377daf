"""What the tables at hand show, as plain data. The templates of the article put it in words."""
