"""Order the tests, set nbval up, and say plainly when some tests did not run."""

import gc
import os
from collections.abc import Generator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import nbformat
import pytest
from nbval.plugin import IPyNbCell, IPyNbFile

from tungiasis_book.site.chromium import HOW_TO_GET_ONE
from tungiasis_book.site.storage import EXPLORER_PAYLOAD, fingerprint

_PASSED = pytest.StashKey[set[int]]()
_SLOWEST_FIRST = ("package", "browser", "site", "properties")

# SymPy makes millions of small objects and few cycles, so frequent collection only costs time.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Start the long files early, so that no worker is left to finish one alone."""
    rank = {folder: place for place, folder in enumerate(_SLOWEST_FIRST)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, len(rank)))


def pytest_collectstart(collector: pytest.Collector) -> None:
    if isinstance(collector, IPyNbFile):
        collector.sanitize_patterns[EXPLORER_PAYLOAD] = fingerprint


def pytest_itemcollected(item: pytest.Item) -> None:
    """Compare what each figure draws as numbers, and leave the rest to nbval's exact test."""
    if not isinstance(item, IPyNbCell):
        return
    # Not at the top, where the process that only hands out the tests would wait for Matplotlib.
    from tungiasis_book.display.figure_summary import SUMMARY_MIME, differences

    def drawn(outputs: list[Any]) -> str:
        summaries = (each.get("data", {}).get(SUMMARY_MIME) for each in outputs)
        return "\n".join(filter(None, summaries))

    compare_exactly = item.compare_outputs

    def compare(fresh: list[Any], stored: list[Any]) -> bool:
        if not compare_exactly(fresh, stored, (*item.parent.skip_compare, SUMMARY_MIME)):
            return False
        item.comparison_traceback = differences(drawn(stored), drawn(fresh))
        return not item.comparison_traceback

    item.compare_outputs = compare


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    """Keep each whole run that passes in BOOK_RUNS, so that the site need not run it again."""
    yield
    if isinstance(item, IPyNbCell) and (folder := os.environ.get("BOOK_RUNS")):
        item.cell.outputs = nbformat.from_dict(item.test_outputs)
        passed = item.parent.stash.setdefault(_PASSED, set())
        passed.add(item.cell_num)
        if len(passed) == sum(cell.cell_type == "code" for cell in item.parent.nb.cells):
            Path(folder).mkdir(parents=True, exist_ok=True)
            nbformat.write(item.parent.nb, Path(folder, item.path.name))


def pytest_sessionstart() -> None:
    if os.environ.get("CI") and find_spec("roadrunner") is None:
        pytest.exit("CI never skips the checks against libRoadRunner, which is missing.", 1)


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reasons = [str(report.longrepr) for report in terminalreporter.stats.get("skipped", [])]
    if count := sum(HOW_TO_GET_ONE in reason for reason in reasons):
        terminalreporter.section(f"{count} browser tests were SKIPPED", yellow=True, bold=True)
        terminalreporter.line(HOW_TO_GET_ONE)
    if any("roadrunner" in reason.lower() for reason in reasons):
        terminalreporter.section(
            "Checks against libRoadRunner were SKIPPED", yellow=True, bold=True
        )
        terminalreporter.line("It is not installed. requirements/dev.in says where it cannot be.")
