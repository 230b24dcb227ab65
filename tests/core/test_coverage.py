"""Nothing in `isolume.core` is left out of its exports, its direct tests or the references."""

import ast
import re
from collections import Counter

from scripts.core_reference import packages
from scripts.mutate import ROOT, core_modules, direct_tests

CITATION = re.compile(r"([A-ZŠ][\w-]+)(?: et al\.| and (?:Van )?[A-Z][\w-]+)?(?:'s)? \(?((?:19|20)\d\d)\b")
NOT_AUTHORS = re.compile(
    r"January|February|March|April|May|June|July|August|September|October|November|December|In|Since|Schema|DN|UTC"
)


def test_every_package_declares_its_names():
    assert [package.__name__ for package in packages() if not getattr(package, "__all__", None)] == []


def test_every_module_has_a_direct_test():
    assert [str(module.relative_to(ROOT)) for module in core_modules() if not direct_tests(module)] == []


def test_a_class_name_has_one_meaning():
    statements = (node for module in core_modules() for node in ast.parse(module.read_text(encoding="utf-8")).body)
    names = Counter(node.name for node in statements if isinstance(node, ast.ClassDef) and node.name[0] != "_")
    assert [name for name, count in names.items() if count > 1] == []


def test_every_cited_work_is_given_in_full():
    entries = (ROOT / "docs/references.md").read_text(encoding="utf-8").splitlines()
    files = [*core_modules(), *(ROOT / "processes").rglob("*.py"), *(ROOT / "docs/methods").glob("*.md")]
    cited = {found for path in files for found in CITATION.findall(" ".join(path.read_text(encoding="utf-8").split()))}
    assert ("Chavez", "1988") in cited
    missing = [
        f"{author} {year}"
        for author, year in cited
        if not NOT_AUTHORS.fullmatch(author) and not any(f"{author}, " in x and f"({year})" in x for x in entries)
    ]
    assert sorted(missing) == []


def test_no_process_reads_the_warnings_that_it_has_issued():
    """A warning is for the user. What it tells of must be decided from the data, and not from the warning."""
    sources = (ROOT / "processes").rglob("*.py")
    assert [path.name for path in sources if "context.notices" in path.read_text(encoding="utf-8")] == []
