"""The static site, opened from disk in a browser that is offline."""

import json
import re
import subprocess
import sys
import zipfile
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import krigeage_lib as kl
from krigeage_lib.teaching._labs.script import NAMES
from notebook_tools.chromium import PATIENCE, drag, middle
from notebook_tools.labs import Bench
from website.downloads import write_archive
from website.formulas import clauses

ROOT = Path(__file__).resolve().parents[2]
LESSON = r"""# Lesson

## The Nugget, again

Inline $\gamma[h](x)$, and `f[0](x)` is code.
$$\begin{aligned} \boldsymbol\lambda &= C^{-1} c_0 \\ \mu &= 0 \end{aligned} \tag{1}$$

See the [practical](../exercises/01_lesson.ipynb), the [answer](../solutions/01_lesson.ipynb)
and the [home page](../README.md)."""
PRACTICAL = "# Practical\n\n[Back](../notebooks/01_lesson.ipynb#The-Nugget,-again)"
FORMULA = re.compile(r'class="math [^>]*>\s*\\[(\[]([^<]*)\\[)\]]\s*<')
# MathJax shows a syntax error in a box, and an unknown command in red.
WRONG = """formulas => formulas.filter(
    tex => /<merror|<mtext mathcolor="red"/.test(MathJax.tex2mml(tex, {display: true})))"""
CLIPPED = """elements => elements.filter(e => e.scrollWidth > e.clientWidth + 1)
    .map(e => e.textContent.slice(0, 60))"""


def build(root, output, **options):
    """Build in another process, since Sphinx changes docutils' global state."""
    code = (
        "import sys, pathlib, build_site\n"
        f"sys.exit(build_site.build(*map(pathlib.Path, sys.argv[1:]), **{options}))"
    )
    command = [sys.executable, "-X", "utf8", "-c", code, root, output]
    return subprocess.run(command, cwd=ROOT / "tools", capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    output = tmp_path_factory.mktemp("site") / "the site"
    return output, build(ROOT, output, solutions=True)


@pytest.fixture(scope="module")
def site(built):
    output, result = built
    assert output.is_dir(), result.stderr
    return output


@pytest.fixture(scope="module")
def articles(site):
    """The HTML of each page's body."""
    pages = {p.relative_to(site).as_posix(): p.read_text("utf-8") for p in site.rglob("*.html")}
    return {
        name: html[html.index("<article") : html.index("</article>")]
        for name, html in pages.items()
    }


@pytest.fixture
def visit(headless):
    """Open a page. A script error, or a request for anything but a file, fails the test."""
    faults, pages = [], []

    def note_request(request):
        if not request.url.startswith(("file:", "data:", "blob:")):
            faults.append(request.url)

    def open_page(path, *, phone=False):
        size = {"width": 375 if phone else 1366, "height": 1000}
        options = {"has_touch": phone, "is_mobile": phone, "reduced_motion": "reduce"}
        pages.append(page := headless.new_page(viewport=size, offline=True, **options))
        page.set_default_timeout(1000 * PATIENCE)
        page.on("request", note_request)
        page.on("requestfailed", lambda request: faults.append(f"missing: {request.url}"))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup.promise.then(() => null)")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def test_no_link_or_docstring_is_broken(built):
    _, result = built
    assert result.returncode == 0, result.stderr


def test_every_page_is_there_and_every_formula_can_be_typeset(site, articles, visit):
    patterns = [
        "notebooks/*_*.ipynb",
        "exercises/*_*.ipynb",
        "solutions/*_*.ipynb",
        "docs/*.md",
        "README.md",
    ]
    sources = [path.relative_to(ROOT) for pattern in patterns for path in ROOT.glob(pattern)]
    assert {path.with_suffix(".html").as_posix() for path in sources} <= set(articles)
    formulas = {unescape(tex) for html in articles.values() for tex in FORMULA.findall(html)}
    assert len(formulas) > 1000
    assert visit(site / "api/krigeage_lib.textbook.html").evaluate(
        WRONG, [*formulas, r"\bm x"]
    ) == [r"\bm x"]


def test_no_formula_is_left_as_text(articles):
    for name, html in articles.items():
        if name.startswith(("notebooks", "exercises", "solutions")):
            text = re.sub(r"(?s)<(pre|code|style)\b.*?</\1>", "", FORMULA.sub("><", html))
            assert re.findall(r".{0,30}(?:\$|\\[a-zA-Z]{2}).{0,30}", text) == [], name


def test_every_picture_is_there_and_described(site, articles):
    pictures = [
        (name, dict(re.findall(r'(\w+)="([^"]*)"', tag)))
        for name, html in articles.items()
        for tag in re.findall(r"<img [^>]*>", html)
    ]
    assert len(pictures) > 100
    assert all(((site / name).parent / img["src"]).is_file() for name, img in pictures)
    assert {name for name, img in pictures if len(img["alt"].split()) < 6} == set()


def test_the_reference_has_every_public_name(articles):
    for module in (kl, kl.textbook, kl.plot, kl.teaching):
        found = set(re.findall(r'id="([^"]*)"', articles[f"api/{module.__name__}.html"]))
        names = set(module.__all__) - {"datasets", "textbook"}
        assert {f"{module.__name__}.{name}" for name in names} <= found


def test_the_home_page_opens_on_a_lab_and_leads_to_the_others(site, articles, visit):
    lab = Bench(page := visit(site / "index.html"))
    (*east, west), rival = lab.numbers("weights")[:4], lab.numbers("rivalWeights")
    answer = page.locator("article details").text_content()
    assert f"{sum(rival[:3]):.0%}" in answer and f"{rival[3]:.0%}" in answer
    assert abs(sum(east) - west) < 0.1
    first, second = (page.locator(".stage").nth(k).bounding_box() for k in (0, 1))
    assert (first["y"], first["height"]) == (second["y"], second["height"])  # the theme keeps out
    drag(page, middle(lab.spot("The star")), lab.at(0, 0.3, 0.3))
    assert lab.numbers("target") == pytest.approx({"x": 30, "y": 70}, abs=0.5)

    links = [link.get_attribute("href").split("#") for link in page.locator(".gallery a").all()]
    assert {anchor for _, anchor in links} == {f"lab-{name}" for name in NAMES}
    assert all(f'id="{anchor}"' in articles[name] for name, anchor in links)


def test_a_chapter_on_a_phone(site, visit):
    (path,) = site.glob("notebooks/12_*.html")
    lab = Bench(page := visit(path, phone=True))
    page.wait_for_function("document.documentElement.scrollWidth === 375")
    assert page.locator("article .math:not(:has(svg))").count() == 0
    assert page.locator("article details[open]").count() == 0
    assert page.locator(".cell_input pre:visible").evaluate_all(CLIPPED) == []
    assert page.locator(".formula").evaluate_all(CLIPPED) == []
    lab.spot("Gauge", 12).tap()
    assert lab.numbers("hidden") == 12
    figure = page.locator(".shrunken img").first
    figure.tap()
    assert figure.bounding_box()["width"] == int(figure.get_attribute("width"))

    with page.expect_download() as download:
        page.get_by_role("link", name="this notebook").tap()
    original = ROOT / "notebooks" / download.value.suggested_filename
    assert json.loads(download.value.path().read_bytes()) == json.loads(original.read_bytes())


def test_the_downloaded_course_checks_an_exercise_without_its_solution(tmp_path):
    write_archive(ROOT, tmp_path, [ROOT / "README.md"])
    with zipfile.ZipFile(tmp_path / "krigeage.zip") as archive:
        archive.extractall(tmp_path)
    course = tmp_path / "krigeage"
    code = (
        "import launcher.commands, krigeage_lib.teaching as t\n"
        "print(t.__file__); t.hint('08.1'); t.check('08.3', lambda *_: (0, 0))"
    )
    command = [sys.executable, "-X", "utf8", "-c", f"import sys; sys.path += ['tools']; {code}"]
    result = subprocess.run(command, cwd=course, capture_output=True, encoding="utf-8")
    assert str(course.resolve()) in result.stdout and "Exercise 08.3" in result.stdout, (
        result.stderr
    )
    (solution,) = course.glob("solutions/08_*")
    assert "BEGIN SOLUTION" not in solution.read_text(encoding="utf-8")
    assert (course / "start.py").is_file() and (course / "README.md").is_file()


def test_search_finds_a_chapter_and_a_class(site, visit):
    page = visit(site / "search.html")
    page.locator("input.sidebar-search").fill("spherical")
    page.keyboard.press("Enter")
    page.locator("ul.search a[href^='notebooks/']").first.wait_for()
    page.locator("ul.search a[href$='#krigeage_lib.Spherical']").first.wait_for()


@pytest.mark.parametrize(
    ("tex", "pieces"),
    [
        (r"a=P(Z=1),\qquad b\le c", [["a", "{}=P(Z=1),"], [" b", r"{}\le c"]]),
        (r"\sum_{i=1}\left.x=y\right|:=0", [[r"\sum_{i=1}\left.x=y\right|:=0"]]),
        (r"\begin{cases}a=1\\b\quad c\end{cases}", [[r"\begin{cases}a=1\\b\quad c\end{cases}"]]),
        (r"a=b\\c=d", []),
        (r"a\not=b", []),
    ],
)
def test_a_formula_is_cut_only_at_its_top_level(tex, pieces):
    assert clauses(tex) == pieces


def test_a_small_course_is_built_and_built_again(tmp_path, visit):
    course, site = tmp_path / "course", tmp_path / "site"
    widget = {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}, "text/plain": "VBox()"}
    slider = new_code_cell("explore()", outputs=[new_output("display_data", data=widget)])
    solution = [new_markdown_cell("# Solution\n\nIt is zymurgy."), new_code_cell("%%checks\nx = 1")]
    language = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    for folder, cells in {
        "notebooks": [new_markdown_cell(LESSON), slider],
        "exercises": [new_markdown_cell(PRACTICAL)],
        "solutions": solution,
    }.items():
        (course / folder).mkdir(parents=True)
        notebook = new_notebook(cells=cells, metadata=language)
        nbformat.write(notebook, course / folder / "01_lesson.ipynb")
    for name in ("18_more", "A_notes"):
        notebook = new_notebook(cells=[new_markdown_cell(f"# {name}")], metadata=language)
        nbformat.write(notebook, course / "notebooks" / f"{name}.ipynb")
    (course / "README.md").write_text("# Home\n", encoding="utf-8")
    (course / "marks.csv").write_text("zymurgy", encoding="utf-8")

    def answers():
        with zipfile.ZipFile(site / "krigeage.zip") as archive:
            packed = [name for name in archive.namelist() if b"zymurg" in archive.read(name)]
        return packed, [p for p in site.rglob("*") if p.is_file() and b"zymurg" in p.read_bytes()]

    result = build(course, site, solutions=True, reference=False)
    assert result.returncode == 0, result.stderr
    assert answers()[0] == ["krigeage/solutions/01_lesson.ipynb"] and answers()[1]
    assert "checks" not in visit(site / "solutions/01_lesson.html").inner_text("article")

    (site / "mine.txt").write_text("mine", encoding="utf-8")
    (course / "README.md").write_text("# Home\n\n[Lost](gone.ipynb)", encoding="utf-8")
    result = build(course, site, reference=False)
    assert result.returncode != 0 and "gone" in result.stderr  # a broken link fails the build
    assert answers() == ([], []) and (site / "mine.txt").exists()

    page = visit(site / "notebooks/01_lesson.html")
    assert page.locator("article .math:has(svg)").count() == 2
    captions = page.locator(".sidebar-tree .caption").all_text_contents()
    assert captions == ["Part I", "Part II", "Appendices", "Practicals", "Manual"]
    text = page.inner_text("article")
    assert "f[0](x)" in text and "JupyterLab" in text and "VBox" not in text
    links = page.locator("article p a:not([download])")
    assert links.all_inner_texts() == ["practical", "home page"]
    links.first.click()
    page.get_by_role("link", name="Back", exact=True).click()
    page.wait_for_url("**/notebooks/*")
    target = unquote(urlsplit(page.url).fragment)
    assert page.locator(f"[id='{target}'] h2").inner_text().startswith("The Nugget, again")


def test_a_folder_of_other_things_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("my home page", encoding="utf-8")
    assert "something other than a site" in build(ROOT, tmp_path).stderr
    assert (tmp_path / "index.html").read_text(encoding="utf-8") == "my home page"
