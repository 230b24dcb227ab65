"""Which warning codes the source holds, and a pytest plugin that sees which of them the tests really raise."""

import ast
import functools
import sys
from pathlib import Path

import pytest

from isolume.core.errors import Notice

ROOT = Path(__file__).resolve().parents[2]
SOURCE = [ROOT / name for name in ("api", "core", "stac", "processes", "server")]
_NARROWING = ("keyword", "markexpr", "deselect", "ignore", "ignore_glob", "lf", "stepwise", "collectonly", "setuponly")


def assert_warns(code, with_cause, without_cause, says=""):
    """Of two results, or two scenes, only the first has this warning, and its message holds `says`."""

    def messages(result):
        if not isinstance(result, dict):
            return {notice.code: notice.message for notice in result.metadata.notices}
        return {warning["code"]: warning["message"] for warning in result.get("report", result)["warnings"]}

    assert code in messages(with_cause), f"{code} is not among {messages(with_cause)}"
    assert says in messages(with_cause)[code], messages(with_cause)[code]
    assert code not in messages(without_cause), f"without its cause: {messages(without_cause)[code]}"


def _literals(node):
    """The strings that an expression can be, or None if the source does not say."""
    if isinstance(node, ast.IfExp):
        either = _literals(node.body), _literals(node.orelse)
        return None if None in either else either[0] | either[1]
    return {node.value} if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def codes_in(text):
    """The codes that a module issues, and whether it also issues some that it does not spell out.

    A code is the first argument of `warn` or `Notice`. A module that computes its codes lists them as the keys of
    its dictionary `_MESSAGES`.
    """
    codes, computes = set(), False
    listed = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "_MESSAGES":
            listed = {key.value for key in node.value.keys}
        name = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
        if name.rpartition(".")[2] in ("warn", "Notice") and name != "warnings.warn":
            given = [*node.args[:1], *(each.value for each in node.keywords if each.arg == "code")]
            found = _literals(given[0]) if given else None
            codes, computes = codes | (found or set()), computes or found is None
    return (codes | listed, not listed) if computes else (codes, False)


def scan(folders=SOURCE):
    """`codes_in` for each Python file of the folders that might issue a warning."""
    texts = {path.resolve(): path.read_text(encoding="utf-8") for folder in folders for path in folder.rglob("*.py")}
    return {path: codes_in(text) for path, text in texts.items() if "warn(" in text or "Notice(" in text}


class RaisedWarnings:
    """Fails a run of the whole suite in which some code was never raised.

    A code counts when a function of a module that holds it makes a Notice of it in a test's own process. It does not
    count when a test makes the Notice, when it is read back from a stored item, or when a server raises it.
    """

    def __init__(self, codes, folders=SOURCE):
        self.codes, self.folders = set(codes), folders
        self.raised, self.lacked, self.verdict = set(), False, None
        self.patch = pytest.MonkeyPatch()

    def pytest_sessionstart(self):
        make = Notice.__init__

        @functools.wraps(make)
        def watched(notice, *arguments, **named):
            make(notice, *arguments, **named)
            frame = sys._getframe(1)
            while frame.f_code.co_name == "warn":
                frame = frame.f_back
            if frame.f_code.co_name != "<module>":
                self.raised.add((frame.f_code.co_filename, str(notice.code)))

        self.patch.setattr(Notice, "__init__", watched)

    def pytest_runtest_logreport(self, report):
        self.lacked |= report.skipped and "ISOLUME_TEST_DATA" in str(report.longrepr)

    pytest_collectreport = pytest_runtest_logreport

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node):
        self.raised |= {tuple(each) for each in getattr(node, "workeroutput", {}).get("raised_warnings", ())}

    def pytest_sessionfinish(self, session, exitstatus):
        self.patch.undo()
        if hasattr(session.config, "workeroutput"):  # one of xdist's workers
            session.config.workeroutput["raised_warnings"] = sorted(self.raised)
        elif _ran_whole(session, exitstatus):
            self._judge(session)

    def _judge(self, session):
        if self.lacked:
            self.verdict = "Whether every warning code is raised was not checked: tests were skipped for lack of data."
            return
        held = scan(self.folders)
        raised = {code for file, code in self.raised if code in held.get(Path(file).resolve(), [()])[0]}
        if missing := sorted(self.codes - raised):
            self.verdict = f"FAILED: no test raised these warning codes: {', '.join(missing)}"
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        else:
            self.verdict = f"The tests raised all {len(self.codes)} warning codes."

    def pytest_terminal_summary(self, terminalreporter):
        if self.verdict:
            terminalreporter.write_line(self.verdict, red=self.verdict.startswith("FAILED"))


def _ran_whole(session, exitstatus):
    config = session.config
    asked = [(config.invocation_params.dir / each).resolve() for each in config.args]
    suite = [(config.rootpath / each).resolve() for each in config.getini("testpaths")]
    return (
        exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        and not (session.shouldstop or session.shouldfail)
        and not any(config.getoption(name, None) for name in _NARROWING)
        and all(any(folder.is_relative_to(each) for each in asked) for folder in suite)
    )
