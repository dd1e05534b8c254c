"""Conventions of names and words that no linter checks."""

import ast
import re
from collections import Counter
from pathlib import Path

from fieldapp.core import problem_kinds

ROOT = Path(__file__).parents[1]
SOURCES = {path: ast.parse(path.read_text("utf-8")) for path in ROOT.glob("fieldapp/**/*.py")}
NODES = [(path, node) for path, tree in SOURCES.items() for node in ast.walk(tree)]
TEXTS = [
    (path.name, node.value)
    for path, node in NODES
    if isinstance(node, ast.Constant) and isinstance(node.value, str)
]
# Words that Alaskan crews do not use.
UNFAMILIAR = re.compile(
    r"(?i)\b(spells?|mend(s|ed|ing)?|owed|(colour|neighbour|licence|millimetre)\w*|cancelled)\b"
)


def test_every_package_says_what_it_is_for():
    packages = (path for path in SOURCES if path.name == "__init__.py")
    assert [path for path in packages if not ast.get_docstring(SOURCES[path])] == []


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in NODES if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_the_screens_and_printouts_use_familiar_words():
    found = {(file, word[0]) for file, text in TEXTS for word in UNFAMILIAR.finditer(text)}
    assert found == {
        ("days.py", "owed"),  # a released JSON key
        ("todo.py", "owed"),  # the docstring that names it
        ("catch.py", "colour"),  # a heading that imports accept
        ("numbers.py", "millimetre"),  # units that imports accept
        ("numbers.py", "millimetres"),
        ("progress.py", "Cancelled"),  # a docstring that names the exception
    }


def test_the_manual_uses_familiar_words():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
    assert [page.name for page in pages if UNFAMILIAR.search(page.read_text("utf-8"))] == []


def test_review_names_each_kind_of_problem_in_familiar_words():
    rules = {
        node.args[0].value
        for _, node in NODES
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("warning", "error")
        and isinstance(node.args[0], ast.Constant)
    }
    assert "spells_overlap" in rules
    assert [rule for rule in rules if UNFAMILIAR.search(problem_kinds.title(rule))] == []


def test_the_manual_lists_every_shortcut():
    shortcuts = {
        text for _, text in TEXTS if re.fullmatch(r"((Ctrl|Alt)\+\S+|(Shift\+)?F\d+)", text)
    }
    page = (ROOT / "docs/keys.md").read_text("utf-8").replace("PgDn", "PgDown")
    listed = set(re.findall(r"(?:(?:Ctrl|Alt|Shift)\+)*(?:\w+|[,.+-])", page))
    assert "Ctrl+Shift+Del" in shortcuts
    assert shortcuts - listed == set()
