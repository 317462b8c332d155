"""Latin letters print as themselves under pdfLaTeX and LuaLaTeX."""

import re
import shutil
import subprocess
import unicodedata

import pytest

from krigeage_lib._report.present.documents.latex import escape

WORDS = "«Đakovo» Dąbrowa nº --drift Šiaulių"
LATIN = "".join(map(chr, [*range(0xAE, 0x180), *range(0x218, 0x21C), *range(0x1EA0, 0x1EFA)]))


def test_no_latin_letter_is_left_as_a_code():
    assert "krigeagechar" not in escape(LATIN + "ªəơư")


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_the_standalone_document_prints_them(engine, french, tmp_path):
    if not (shutil.which(engine) and shutil.which("pdftotext")):
        pytest.skip(f"needs {engine} and pdftotext")
    folder = shutil.copytree(french, tmp_path / "report")
    source = (folder / "appendix.tex").read_text(encoding="utf-8")
    added = rf"\subsection{{{escape(WORDS + ' ħəả')}}}{escape(' '.join(LATIN))}\clearpage"
    (folder / "appendix.tex").write_text(source.replace(r"\clearpage", added), encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "standalone"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Missing character" not in (folder / "standalone.log").read_text(errors="replace")
    command = ["pdftotext", "-enc", "UTF-8", "standalone.pdf", "-"]
    text = unicodedata.normalize(
        "NFC", subprocess.check_output(command, cwd=folder, encoding="utf-8")
    )
    assert set(re.findall(r"\[U\+(\w+)\]", text)) == {"6E29", "5317", "4EAC"}
    # pdfLaTeX draws Đ with the glyph of Ð, and ų in two pieces.
    assert (WORDS if engine == "lualatex" else "akovo» Dąbrowa nº --drift Šiauli") in text
