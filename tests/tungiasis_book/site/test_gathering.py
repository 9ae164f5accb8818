"""What the site refuses to gather, and what it makes of the rest."""

import csv
import io

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_notebook, new_output

from tungiasis_book.display.scorecard import REPORTING_POINTS, TALLY_MARKER
from tungiasis_book.site.gathering import BookError, gather
from tungiasis_book.site.ledger import findings_csv, ledger_html
from tungiasis_book.site.outputs import Site, group_panels, link_downloads
from tungiasis_book.site.results import fill_in_tally, results_html
from tungiasis_book.site.scorecards import scorecards_html


def finding(name="hygiene-a", **changes):
    words = dict.fromkeys(["where", "title", "printed", "ours", "why"], "words")
    verdict = {"verdict": "reproduced", "severity": "", "missing": "", "extraction": False}
    place = {"id": name, "cause": name, "paper": "hygiene", "page": "chapters/hygiene"}
    return place | words | verdict | {"scope": "for all values", "basis": ""} | changes


def showing(html="", **ours):
    output = new_output("display_data", {"text/html": html}, metadata={"tungiasis": ours})
    return new_notebook(cells=[new_code_cell(outputs=[output])])


def box(**changes):
    return showing('<div id="hygiene-a"></div>', finding=finding(**changes))


def download(name, text):
    return showing(download={"name": name, "text": text})


@pytest.mark.parametrize(
    ("notebooks", "words"),
    [
        ({"one": box(), "two": box()}, "hygiene-a is shown twice, in one and in two"),
        ({"one": showing(finding=finding())}, "no box"),
        ({"chapters/hygiene": box(paper="hygeine")}, "'hygeine' is not one of"),
        ({"one": download("a.csv", "1"), "two": download("a.csv", "2")}, "two different"),
        ({"one": download("../a.csv", "1")}, "name the download"),
    ],
)
def test_a_clash_or_a_slip_stops_the_build(notebooks, words):
    with pytest.raises(BookError, match=words):
        gather(notebooks)


def test_a_lessons_example_is_no_charge_against_a_paper():
    assert gather({"chapters/your-model": box(paper="draft")}).findings == {}


def test_a_download_with_no_text_stops_the_build(tmp_path):
    notebook = showing('<span class="tc-download" data-file="a.csv"></span>')
    with pytest.raises(BookError, match=r"offers a\.csv"):
        link_downloads(notebook, "page", {}, Site(tmp_path, ""))


def test_a_picture_with_no_alt_text_stops_the_build(tmp_path):
    cell = new_code_cell(outputs=[new_output("display_data", {"image/png": "AAAA"})])
    with pytest.raises(BookError, match="no alt text"):
        group_panels(new_notebook(cells=[cell]), "page", Site(tmp_path, ""))


def test_no_cell_of_the_csv_is_taken_for_a_formula():
    text = findings_csv([finding(printed="=1+1", ours="-β + 2", why='@a, "b"', title="+x")])
    assert text.startswith("\ufeff")
    (row,) = csv.DictReader(io.StringIO(text[1:]))
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in row.values())
    assert row["why"].endswith('@a, "b"')
    assert row["evidence"] == "chapters/hygiene.html#hygiene-a"


def test_the_csv_keeps_its_released_columns_in_place():
    header, row = csv.reader(io.StringIO(findings_csv([finding(cause="hygiene-b")])[1:]))
    assert ",".join(header[:12]) == (
        "id,paper,where,verdict,severity,title,printed,ours,why,missing,extraction,evidence"
    )
    assert (header[12:], row[12:]) == (["scope", "cause"], ["for all values", "hygiene-b"])


def test_the_ledger_leads_with_the_gravest_root_and_spares_the_paper_our_copys_faults():
    grave = {"verdict": "discrepancy", "severity": "changes a conclusion"}
    findings = [
        finding("fine", title="<img src=x>", ours="see [this](#other)"),
        finding("ours", extraction=True, **grave),
        finding("follower", cause="root", **grave),
        finding("root", verdict="discrepancy", severity="misprint"),
        finding("grave", **grave),
        finding("follower-2", cause="grave", **grave),
    ]
    page = BeautifulSoup(ledger_html(findings, lambda _, name: name, ""), "html.parser")
    order = [row.dd.a["href"] for row in page.select("details.tc-ledger-row:not([open])")]
    assert order == ["root", "follower", "grave", "follower-2", "ours", "fine"]
    assert [r.select("a")[-1]["href"] for r in page.select("[data-follows]")] == ["root", "grave"]
    roots, each = ([int(td.text) for td in table.select("td + td")] for table in page("tbody"))
    assert (roots, each) == ([2, 0, 1], [3, 1, 1, 1])
    assert page.img is None
    assert page.dd.find_next("a", string="this")["href"] == "other"


WORDS = {"paper": "hygiene", "claim": "Claim.", "fails": "Fault.", "holds": "Advice."}


def test_a_summary_gets_the_count_of_the_findings_that_follow_it():
    notebook = showing(TALLY_MARKER, summary=WORDS)
    notebook.cells += box().cells + showing(scorecard={"paper": "hygiene"}).cells
    fill_in_tally(notebook, gather({"chapters/hygiene": notebook}))
    summary = notebook.cells[0].outputs[0].data["text/html"]
    assert 'We checked 1 statement, and <a href="#scorecard">' in summary


@pytest.mark.parametrize("paper", ["hygiene", "example"])
def test_a_summary_does_not_point_to_a_scorecard_that_the_page_lacks(paper):
    notebook = showing(TALLY_MARKER, summary=WORDS | {"paper": paper})
    fill_in_tally(notebook, gather({f"chapters/{paper}": notebook}))
    assert notebook.cells[0].outputs[0].data["text/html"] == ""


@pytest.mark.parametrize(
    ("more", "expected"), [({"in_short": "Short."}, "Short."), ({}, "Claim. Fault. Advice.")]
)
def test_a_card_has_the_short_summary_or_else_the_whole_one(more, expected):
    gathered = gather({"chapters/hygiene": showing(summary=WORDS | more)})
    assert f"<p>{expected}</p>" in results_html(gathered, lambda page, anchor: f"#{anchor}")


def test_the_book_is_scored_beside_the_papers():
    scored = {"paper": "hygiene", "reporting": dict.fromkeys(REPORTING_POINTS, False)}
    papers = gather({"chapters/hygiene": showing(scorecard=scored)}).scorecards
    own = [f"{point} | yes | A note." for point in REPORTING_POINTS]
    rows = BeautifulSoup(scorecards_html(papers, own), "html.parser").find_all("tr")
    assert list(rows[0].stripped_strings) == ["Point", "This book", "Hygiene"]
    assert list(rows[-1].stripped_strings) == ["Met", "8", "0"]
    with pytest.raises(BookError, match="yes or no"):
        scorecards_html(papers, own[1:])
