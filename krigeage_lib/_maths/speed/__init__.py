"""Code that exists for speed alone. None of it changes a result."""
