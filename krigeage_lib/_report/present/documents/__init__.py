"""The same text and tables laid out for the web, LaTeX, Word and Excel."""
