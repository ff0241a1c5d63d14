"""The report's writers show what the tables hold, and users' text stays text."""

import re
from html import unescape

import pytest
import typst

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.report.chapter import Chapter
from covdyn.studies.report.document import Document
from covdyn.studies.report.html_page import html_page
from covdyn.studies.report.latex_tables import read_table
from covdyn.studies.report.results import Score
from covdyn.studies.report.typst_page import typst_source, write_pdf
from support import ROOT

ODD = r'<b>$x$ #panic("no") *a* [b](c) \input & 5% _d_ `e` @f'


def chapter(folder, cells, scores=()):
    return Chapter("study", folder, {"table1": cells}, [], scores, {}, [], {})


def written(folder, row, caveat=""):
    table = Table(row[0], [["Name", "Value"]], 1, caveat, [[row]], [row[0]])
    table.write(folder / "table1.csv", folder / "table1.tex")
    return folder / "table1.tex"


def cells_of(document, folder):
    page = html_page(document, ROOT / "paper/report.html", folder)
    assert "<b>" not in page
    return [unescape(re.sub("<[^>]*>", "", c)) for c in re.findall("<td[^>]*>(.*?)</td>", page)]


def test_a_name_stays_text_in_the_page_and_the_pdf(tmp_path):
    written(tmp_path, [ODD, number(-1.5, 1)], caveat=ODD)
    own = chapter(tmp_path, [])
    document = Document(str(own.table("table1")), own.exhibits)
    assert cells_of(document, tmp_path) == [ODD, "\N{MINUS SIGN}1.5"]

    write_pdf(document, ROOT / "paper/report.typ", tmp_path, tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    # The same words as markup would stop Typst.
    with pytest.raises(typst.TypstError):
        typst.compile((typst_source(document, ROOT / "paper/report.typ") + ODD).encode())


def test_a_command_that_the_report_cannot_show_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="phantom"):
        read_table(written(tmp_path, ["a", Tex(r"$1$\phantom{$^{*}$}")]))


def test_ours_stands_beside_the_printed_number_with_its_digits_and_verdict(tmp_path):
    written(tmp_path, ["a", number(1, 0)])
    found = {
        "a": ("0.50", 0.5012, "reproduced", "", "exact"),
        "b": ("12", 31.4, "differs", "", ""),
        "c": ("0.05", 0.02, "reproduced", "", "weak"),
        "d": ("0.07", 0.9, "explained", "", "weak"),
    }
    cells = [Cell(row, "c", "s", ours, Kind.ESTIMATE) for row, (_, ours, *_) in found.items()]
    scores = [Score("table1", (k, "c", "s"), p, "", *rest) for k, (p, *rest) in found.items()]
    own = chapter(tmp_path, cells, scores)
    document = Document(str(own.compared("table1", down="row", across="column")), own.exhibits)
    shown = " ".join(cells_of(document, tmp_path))
    assert shown == "a 0.50 0.50= b 12 31✗ c 0.05 0.02w d 0.07 0.90ew"


@pytest.mark.parametrize(
    ("holds", "caveat", "start"),
    [
        (True, "", "We find that"),
        (False, "", "This run does not show that"),
        (True, "STAND-IN: simulated.", "This run cannot tell (stand-in data) whether"),
    ],
)
def test_a_finding_is_asserted_only_where_real_results_bear_it_out(tmp_path, holds, caveat, start):
    own = chapter(tmp_path, [Cell("a", "c", "s", 1.0, Kind.ESTIMATE, caveat=caveat)])
    assert own.finding("it is so", holds, "table1") == f"{start} it is so."


def test_a_table_that_a_chapter_forgets_is_added(tmp_path):
    written(tmp_path, ["a", number(1, 0)])
    own = chapter(tmp_path, [])
    assert cells_of(Document(own.remainder(), own.exhibits), tmp_path) == ["a", "1"]
    assert own.remainder() == ""
