"""Appendix B lists every term that a chapter gives in bold with its French name."""

import re

import pytest

from notebook_tools import ROOT, read

APPENDIX = ROOT / "notebooks" / "B_notation_and_glossary.ipynb"
CHAPTERS = [path for path in sorted(APPENDIX.parent.glob("*.ipynb")) if path != APPENDIX]

#: After a term: its French name, in brackets a few words on, or in the next column of a table.
FRENCH = re.compile(r"[^*.]{0,60}?\(\*([^*]+)\*| \| \*([^*|]+)\*")


def prose(path):
    return "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


def headword(term):
    """Drop what an entry may lack or add: capitals, an article, a qualifier in brackets."""
    return re.sub(r"^(an?|the) | \(.*\)$|\$", "", term.strip().lower())


def defined_terms(text):
    text = re.sub(r"```.*?```", "", " ".join(text.split()))
    return [
        (headword(bold[1]), french[1] or french[2])
        for bold in re.finditer(r"\*\*(.+?)\*\*", text)
        if bold[1][-1] not in ".?:," and (french := FRENCH.match(text, bold.end()))
    ]


def missing(text, appendix):
    glossary = appendix.split("## 2. Glossary")[1].split("\n## ")[0]
    listed = {
        (headword(english), name)
        for english, french in re.findall(r"^\|(.+?)\|(.+?)\|", glossary, re.MULTILINE)
        for name in re.findall(r"\*([^*]+)\*", french)
    }
    return [term for term in defined_terms(text) if term not in listed]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_bold_terms_are_in_the_glossary(path):
    assert missing(prose(path), prose(APPENDIX)) == [], f"Add them to {APPENDIX.name}."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The **nugget** (*effet de\npépite*) and the **Sill** $c$ (*palier*).", []),
        ("**Predict.** Then (*ensuite*) a **bold** word. Then (*ensuite*).", []),
        ("We call it\n**teapot** (*théière*).", [("teapot", "théière")]),
        ("| **Madogram** | *madogramme* |", [("madogram", "madogramme")]),
        ("The **sill** (*plateau*).", [("sill", "plateau")]),
    ],
)
def test_a_new_term_or_another_french_name_is_noticed(text, expected):
    assert missing(text, prose(APPENDIX)) == expected
