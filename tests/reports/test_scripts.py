"""Names in other scripts, as poppler sees them on the page."""

import io
import re
import subprocess
from dataclasses import replace

import pytest
from pypdf import PdfReader

from simulations.engine.settings import Settings
from simulations.reports import render, render_image
from tests.reports.runs import pages_of, renamed, report_of, ring_with_spur
from tests.services import program

CAIRO, HAIFA = "القاهرة", "חיפה"


def lines_from_left_to_right(report):
    """Of page one. A word of Arabic or Hebrew letters reads `arabic` or `hebrew`."""
    command = [program("pdftotext"), "-bbox", "-l", "1", "-", "-"]
    page = subprocess.check_output(command, input=render(report, ".pdf")).decode()
    lines = {}
    for left, top, bottom, word in re.findall(
        r'<word xMin="(.+?)" yMin="(.+?)" xMax=".+?" yMax="(.+?)">(.*?)</word>', page
    ):
        middle = (float(top) + float(bottom)) / 2
        level = next((level for level in lines if abs(level - middle) < 4), middle)
        word = re.sub("[\u0600-\u06ff]+", "arabic", re.sub("[\u0590-\u05ff]+", "hebrew", word))
        lines.setdefault(level, []).append((float(left), re.sub("[ \u2066-\u2069]", "", word)))
    joined = ("".join(word for _, word in sorted(words)) for words in lines.values())
    return [re.sub("(arabic)+", "arabic", line) for line in joined]


def test_a_name_that_runs_from_the_right_leaves_the_text_around_it_in_order():
    network = replace(renamed(ring_with_spur(), {"CD": "e7", "C": CAIRO, "D": HAIFA}), name=CAIRO)
    report = report_of(network, ["sh-sfp"], settings=Settings(risks=("link",)))
    lines = lines_from_left_to_right(report)
    assert lines[-1].endswith(f"arabic1/{len(pages_of(report))}")
    assert any(line.startswith("arabic·4nodes") for line in lines)
    assert "linke7(arabic–hebrew),loses3" in "".join(lines)


def test_an_installed_font_prints_what_the_bundled_ones_lack(caplog):
    if not subprocess.check_output([program("fc-list"), ":lang=zh-cn"]):
        program("a font for Chinese")
    report = report_of(renamed(ring_with_spur(), {"C": "東京"}), ["sh-sfp"])
    pages = PdfReader(io.BytesIO(render(report, ".pdf"))).pages
    fonts = {font["/BaseFont"] for page in pages for font in page["/Resources"]["/Font"].values()}
    assert any("Libertinus" not in font and "DejaVu" not in font for font in fonts)
    assert "No installed font" not in pages[0].extract_text() + caplog.text


@pytest.mark.parametrize("name", ["a\U000dfff0", "\u0378"])
def test_a_character_that_no_font_has_is_named_on_page_one_and_in_the_log(caplog, name):
    report = report_of(renamed(ring_with_spur(), {"C": name}), ["sh-sfp"])
    warning = f"No installed font has 1 character of these names (U+{ord(name[-1]):04X})"
    assert warning in pages_of(report)[0]
    caplog.clear()
    render_image(report, "map", ".png")
    assert warning in caplog.text
