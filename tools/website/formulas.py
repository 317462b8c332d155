r"""Let a displayed formula run over several lines on a narrow screen, which MathJax 3 cannot do.

It is cut where an author would cut it: first between clauses, at a ``\qquad``, then before an
equals sign. The pieces stand side by side wherever they fit.
"""

import re

from docutils import nodes

TAG = re.compile(r"\\tag\{([\w.'′ -]*)\}")
TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|[:<>]?=|.", re.DOTALL)
OPENING = {"{", "(", "[", r"\{", r"\left", r"\begin"}
CLOSING = {"}", ")", "]", r"\}", r"\right", r"\end"}
GAPS = {r"\quad", r"\qquad"}
RELATIONS = {"=", r"\approx", r"\le", r"\ge", r"\leq", r"\geq"}
WHOLE = {"\\\\", "%", r"\tag", r"\not", r"\over", r"\color"}  # they reach across a cut


def clauses(tex: str) -> list[list[str]]:
    r"""The clauses of a formula, each in pieces; none if it cannot be cut.

    >>> clauses(r"a = P(Z = 1), \qquad b")
    [['a ', '{}= P(Z = 1), '], [' b']]
    """
    found, depth = [[""]], 0
    for token in TOKEN.findall(tex):
        depth += (token in OPENING) - (token in CLOSING)
        if depth < 0 or token == r"\tag" or (depth == 0 and token in WHOLE):
            return []
        if depth == 0 and token in GAPS:
            found.append([""])
        elif depth == 0 and token in RELATIONS and found[-1][-1].strip():
            found[-1].append("{}" + token)
        else:
            found[-1][-1] += token
    return [clause for clause in found if clause[0].strip()]


def keep_punctuation(formula: nodes.math) -> None:
    """Keep a comma from starting the line after its formula."""
    after = formula.next_node(descend=False, siblings=True)
    if isinstance(after, nodes.Text) and (marks := re.match(r"[,.;:?)]+", after)):
        formula.parent.replace(after, nodes.Text(after[marks.end() :]))
        both = formula.deepcopy(), nodes.Text(marks[0])
        formula.parent.replace(formula, nodes.inline("", "", *both, classes=["unbroken"]))


def rewrite(formula: nodes.math_block) -> None:
    """Replace a formula by its pieces, and its number."""
    tex = formula.astext()
    found = clauses(TAG.sub("", tex))
    if not found:  # as Jupyter has it: Sphinx would add a `split`, which forbids `\tag`
        formula[:] = [nodes.Text(rf"\[{tex}\]")]
        formula["nowrap"] = formula["no-wrap"] = True
        return
    body = nodes.inline(classes=["clauses"])
    for clause in found:
        pieces = [nodes.math(text=rf"\displaystyle {piece} ") for piece in clause]
        body += nodes.inline("", "", *pieces, classes=["clause"])
    numbers = [nodes.inline(text=f"({tag})", classes=["number"]) for tag in TAG.findall(tex)]
    formula.replace_self(nodes.inline("", "", body, *numbers, classes=["formula"]))
