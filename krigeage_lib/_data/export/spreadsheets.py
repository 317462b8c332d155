"""Text in a CSV file that a spreadsheet must not run."""

import re


def as_text(text: str) -> str:
    """Keep a spreadsheet, even one that splits at semicolons, from seeing a formula."""
    return re.sub(r'(^|[;\t\r\n])(?=[\s"]*[=+\-@])', r"\1'", text)
