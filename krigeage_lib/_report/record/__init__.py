"""Stage 4: the manifest, and the finished folder put in place."""
