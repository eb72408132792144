import csv
import json
from zipfile import ZipFile

import pypdf
import pytest

from ..engine.tuning.cases import WORSE_ON_THE_WAY

TUNE = "tune mesh.json --strategy igp --risks link --max-changes 2 --time-limit 20"


@pytest.fixture(autouse=True)
def mesh(tmp_path):
    (tmp_path / "mesh.json").write_text(json.dumps(WORSE_ON_THE_WAY.to_dict()))


def test_the_written_network_has_the_utilization_that_was_promised(document):
    found = document(f"{TUNE} -o tuned.graphml")
    assert found["lower_bound"] <= found["after"] < 1 < found["before"]
    assert len(found["changes"]) == 2
    for name, figure in (("mesh.json", "before"), ("tuned.graphml", "after")):
        document(f"plan {name} --strategy igp --risks link -o plan.json")
        scenarios = document("sweep plan.json")["scenarios"]
        assert max(s["utilization"]["converged"] for s in scenarios) == pytest.approx(found[figure])


def test_it_warns_of_a_worse_step_and_the_pdf_opens_with_the_options(run, tmp_path):
    status, output, messages = run(f"{TUNE} -o tuned.json --module 5 --report fix.pdf")
    assert status == 0
    assert "After step 1 the network is worse off" in messages
    first = " ".join(pypdf.PdfReader(tmp_path / "fix.pdf").pages[0].extract_text().split())
    for text in (" ".join(output.split()), first):
        order = ["As it is (igp) 130%", "Tuned metrics (igp) 95% 0", "Reserved tunnels"]
        order += ["Bought capacity (igp)", "The worst utilization is 130%", "Metric now", "155%"]
        places = [text.index(words) if words != "155%" else text.rindex(words) for words in order]
        assert places == sorted(places)
    assert "Take care" in first


def test_the_command_in_a_report_keeps_the_rules(run, document, tmp_path):
    [pinned, _] = (change["link"] for change in document(f"{TUNE} -o a.json")["changes"])
    first = document(f"{TUNE} -o a.json --pin {pinned} --max-metric 9 --report fix.zip")
    with ZipFile(tmp_path / "fix.zip") as archive:
        assert {"charts/before.svg", "maps/igp.svg", "metric-changes.csv"} < {*archive.namelist()}
        about = dict(csv.reader(archive.read("about.csv").decode("utf-8-sig").splitlines()))
    assert "--max-metric 9" in about["Command"]
    again = document(about["Command"].removeprefix("netprotect "))
    assert pinned not in [change["link"] for change in again["changes"]]
    assert (again["after"], again["options"]["rows"][0]) == (
        first["after"],
        first["options"]["rows"][0],
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o mesh.json", "one of the files being read"),
        ("-o out.json --pin XY", "no link 'XY'"),
        ("-o out.json --reserved lfa", "lfa reserves nothing"),
        ("-o out.json --module 0", "module"),
        ("-o out.json --report out.doc", "must end in"),
        ("-o out.json --strategy npp", "npp lays its own paths"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(run, tmp_path, flags, message):
    status, _, messages = run(f"{TUNE} {flags}")
    assert (status, message in messages) == (2, True), messages
    assert not (tmp_path / "out.json").exists()
