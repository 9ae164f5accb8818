"""The Sphinx extension: run the chapters, gather their findings, and write the site's extras."""

import gc
import os
import posixpath
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri

from . import assets, class_zip, typesetting
from .execution import NotebookError, execute_all, recorded_runs
from .gathering import BookError, Gathered, gather
from .layers import fold_sections, mark_folds, raw_html
from .ledger import findings_csv, ledger_html
from .old_anchors import keep_old_anchors
from .outputs import Site, drop_summaries, group_panels, link_downloads
from .reading_copies import reading_copy
from .repository import binder_address, colab_address, find_repository
from .results import fill_in_tally, results_html
from .scorecards import scorecards_html
from .setup_cells import with_setup, without_setup
from .storage import tidied

logger = logging.getLogger(__name__)

_IN_CHAPTER = ":"  # between a page and an anchor in the one-page build; print.js reads it
_FRONT_DOOR = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Open the book</title><link rel="icon" href="data:,">
<meta http-equiv="refresh" content="0; url={0}.html"><a href="{0}.html">Open the book</a></html>
"""


class Book:
    """What one build knows. Its methods are Sphinx's hooks, in the order that they run."""

    def __init__(self) -> None:
        self.repository: str | None = None
        self.notebooks: dict[str, nbformat.NotebookNode] = {}
        self.gathered = Gathered()
        self.bodies: dict[str, str] = {}

    def find_address(self, app: Sphinx, config: Config) -> None:
        theme = config.html_theme_options
        self.repository = find_repository(theme.get("repository_url") or "", Path(app.srcdir))
        theme["repository_url"] = f"https://github.com/{self.repository}" if self.repository else ""
        theme["use_repository_button"] = theme["use_issues_button"] = bool(self.repository)

    def run_chapters(self, app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        # Sphinx cannot see a change in the library, so no page is ever taken as up to date.
        pages[:] = sorted(env.found_docs)
        paths = {page: Path(env.doc2path(page)) for page in pages}
        paths = {page: path for page, path in paths.items() if path.suffix == ".ipynb"}
        ran = _run(list(paths.values()))
        self.notebooks = {page: tidied(without_setup(ran[path])) for page, path in paths.items()}
        self.gathered = gather(self.notebooks)
        folder = Path(app.outdir)
        for page, notebook in self.notebooks.items():
            site = Site(folder, _root(app, page))
            drop_summaries(notebook)
            link_downloads(notebook, page, self.gathered.downloads, site)
            group_panels(notebook, page, site)
            fill_in_tally(notebook, self.gathered)
        (folder / "index.html").write_text(
            _FRONT_DOOR.format(app.config.root_doc), encoding="utf-8"
        )
        (folder / "findings.csv").write_bytes(
            findings_csv(self.gathered.findings.values()).encode()
        )

    def swap_in_fresh_outputs(self, app: Sphinx, page: str, source: list[str]) -> None:
        if page in self.notebooks:
            source[0] = nbformat.writes(mark_folds(self.notebooks[page], page))

    def link_class_zip(self, app: Sphinx, doctree: nodes.document) -> None:
        """Let Markdown link to the zip, which does not exist until the build ends."""
        page = app.env.docname
        for link in list(doctree.findall(addnodes.pending_xref)):
            target = posixpath.join(posixpath.dirname(page), link["reftarget"])
            if posixpath.normpath(target) == class_zip.NAME:
                address = _root(app, page) + class_zip.NAME
                link.replace_self(nodes.reference("", "", *link[0].children, refuri=address))

    def name_findings(self, app: Sphinx, env: BuildEnvironment) -> None:
        """Let Markdown link to a finding, as ``hygiene.ipynb#its-id`` or as ``#its-id``."""
        labels: Any = env.get_domain("std")
        for name, finding in self.gathered.findings.items():
            page, text = finding["page"], finding["where"]
            labels.note_hyperlink_target(name, page, name, text)
            env.metadata[page].setdefault("myst_slugs", {})[name] = (0, name, text)

    def offer_notebook(self, app: Sphinx, doctree: nodes.document, page: str) -> None:
        """Put the ways to run a chapter under its title."""
        title = doctree.next_node(nodes.title)
        if not self._shows_code(page) or title is None:
            return
        source = f"{_root(app, page)}_sources/{page}.ipynb"
        links = [f'<a class="tc-download" href="{source}" download>Download the notebook</a>']
        if self.repository:
            binder = escape(binder_address(self.repository, f"{page}.ipynb"))
            branch = app.config.html_theme_options["repository_branch"]
            colab = escape(colab_address(self.repository, branch, f"{page}.ipynb"))
            links[:0] = [
                f'<a class="tc-binder" href="{binder}">Run on Binder</a>',
                f'<a class="tc-colab" href="{colab}">Run on Colab</a>',
            ]
        title.parent.insert(1, raw_html(f'<p class="tc-run">{" ".join(links)}</p>'))

    def keep_body(
        self, app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
    ) -> None:
        if doctree is not None:
            self.bodies[page] = context["body"]

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        if error is not None:
            return
        site = Path(app.outdir)
        typesetting.typeset_pages([site / f"{page}.html" for page in self.bodies], site)
        if app.builder.name == "html" and app.config.write_class_zip:
            notebooks = {
                page: with_setup(self.notebooks[page], self.repository)
                if self._shows_code(page)
                else reading_copy(body)
                for page, body in self.bodies.items()
            }
            class_zip.write_class_zip(notebooks, Path(app.srcdir), site)

    def _shows_code(self, page: str) -> bool:
        cells = self.notebooks[page].cells if page in self.notebooks else []
        code = (cell for cell in cells if cell.cell_type == "code")
        return any("remove-input" not in cell.metadata.get("tags", []) for cell in code)


def _run(paths: list[Path]) -> dict[Path, nbformat.NotebookNode]:
    """Each notebook with fresh outputs. Under ``make test``, nbval has just made them."""
    folder = os.environ.get("BOOK_RUNS")
    ran = recorded_runs(paths, Path(folder)) if folder else {}
    logger.info("running %d notebooks", len(paths) - len(ran))
    results = execute_all(path for path in paths if path not in ran)
    ran |= {path: r for path, r in results.items() if not isinstance(r, NotebookError)}
    if len(ran) < len(paths):
        raise BookError("\n".join(str(r) for path, r in results.items() if path not in ran))
    return ran


class _GatheredDirective(SphinxDirective):
    def link(self, page: str, anchor: str) -> str:
        if self.env.app.builder.name == "singlehtml":
            return f"#document-{page}{_IN_CHAPTER}{anchor}"
        address = relative_uri(f"{self.env.docname}.html", f"{page}.html")
        return f"{address}#{anchor}" if anchor else address


def _keep_chapter_in_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """On one page, chapters share anchors, and Sphinx would drop the chapter from a link."""
    if app.builder.name == "singlehtml":
        for link in doctree.findall(nodes.reference):
            if "#document-" in (address := link.get("refuri", "")):
                link["refuri"] = "#" + address.partition("#")[2].replace("#", _IN_CHAPTER)


def _root(app: Sphinx, page: str) -> str:
    """The way from a page up to the site's root. The one-page build is opened from the root."""
    return "" if app.builder.name == "singlehtml" else "../" * page.count("/")


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's way in."""
    gc.set_threshold(100_000)  # the pages' trees last to the end, so collecting finds little
    book = Book()

    class FindingsLedger(_GatheredDirective):
        def run(self) -> list[nodes.Node]:
            findings = list(book.gathered.findings.values())
            csv_address = f"{_root(self.env.app, self.env.docname)}findings.csv"
            return [raw_html(ledger_html(findings, self.link, csv_address))]

    class ResultsTable(_GatheredDirective):
        def run(self) -> list[nodes.Node]:
            return [raw_html(results_html(book.gathered, self.link))]

    class Scorecards(SphinxDirective):
        has_content = True

        def run(self) -> list[nodes.Node]:
            return [raw_html(scorecards_html(book.gathered.scorecards, self.content))]

    app.add_directive("scorecards", Scorecards)
    app.add_directive("findings-ledger", FindingsLedger)
    app.add_directive("results-table", ResultsTable)
    app.add_config_value("write_class_zip", True, "html")
    app.add_html_math_renderer(
        "mathml", (typesetting.leave_inline, None), (typesetting.leave_block, None)
    )
    app.connect("config-inited", book.find_address)
    app.connect("config-inited", assets.configure)
    app.connect("env-before-read-docs", book.run_chapters)
    app.connect("source-read", book.swap_in_fresh_outputs)
    app.connect("doctree-read", book.link_class_zip)
    app.connect("env-updated", book.name_findings)
    app.connect("doctree-resolved", book.offer_notebook)
    app.connect("doctree-resolved", lambda app, doctree, page: fold_sections(doctree))
    app.connect("doctree-resolved", lambda app, doctree, page: keep_old_anchors(doctree, page))
    app.connect("doctree-resolved", _keep_chapter_in_links)
    app.connect("html-page-context", assets.add_to_page)
    app.connect("html-page-context", assets.link_pdf)
    app.connect("html-page-context", book.keep_body)
    app.connect("builder-inited", assets.copy_pdf)
    app.connect("build-finished", book.finish)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
