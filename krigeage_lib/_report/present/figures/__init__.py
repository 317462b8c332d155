"""The maps and charts, as PNG and PDF files."""
