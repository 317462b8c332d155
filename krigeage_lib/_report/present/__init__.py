"""Stage 3: the study as text, tables, figures and files."""
