"""The report as a reader sees it: the one view behind the HTML and the LaTeX."""
