"""Judge an answer: read it, compare it, diagnose it, and tell the student."""
