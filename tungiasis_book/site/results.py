"""Each paper's result in short: its card on the opening page, and the count in its summary."""

from html import escape

from nbformat import NotebookNode

from tungiasis_core.papers import PAPERS

from ..display.scorecard import TALLY_MARKER
from .gathering import Gathered, rich_outputs
from .records import Link, quoted_from
from .storage import METADATA_KEY


def results_html(gathered: Gathered, link: Link) -> str:
    """One card for each paper."""
    cards = "".join(_card(key, gathered, link) for key in PAPERS if key in gathered.summaries)
    return f'<div class="tc-results">{cards}</div>'


def fill_in_tally(notebook: NotebookNode, gathered: Gathered) -> None:
    """Put the count of a paper's findings in its summary, which ran before there were any."""
    for output in rich_outputs(notebook):
        key = output.metadata.get(METADATA_KEY, {}).get("summary", {}).get("paper")
        if key:
            tally = _tally(key, gathered)
            output.data["text/html"] = output.data["text/html"].replace(TALLY_MARKER, tally)


def _tally(key: str, gathered: Gathered) -> str:
    if key not in gathered.scorecards:
        return ""
    count = sum(each["paper"] == key for each in gathered.findings.values())
    statements = f"{count} statement" if count == 1 else f"{count} statements"
    scorecard = '<a href="#scorecard">the scorecard</a>'
    return f'<p class="tc-tally">We checked {statements}, and {scorecard} has the results.</p>'


def _card(key: str, gathered: Gathered, link: Link) -> str:
    summary = gathered.summaries[key]
    page = summary["page"]
    words = summary.get("in_short") or f"{summary['claim']} {summary['fails']} {summary['holds']}"
    return (
        f'<section class="tc-result"><p class="tc-result-title">'
        f'<a href="{link(page, "")}">{key.capitalize()}</a> '
        f'<span class="tc-quiet">{escape(PAPERS[key].citation)}</span></p>'
        f"<p>{quoted_from(page, words, link)}</p></section>"
    )
