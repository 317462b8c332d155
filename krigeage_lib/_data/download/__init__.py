"""Data that are fetched on request."""
