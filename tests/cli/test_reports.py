from pypdf import PdfReader

from simulations.engine.audit import _routed


def test_buy_writes_a_report_with_the_order_and_the_command_that_repeats_it(run):
    line = "buy example:backbone --strategy ti-lfa --module 100"
    status, output, _ = run(f"{line} --report order.pdf")
    first, *_, last = (" ".join(p.extract_text().split()) for p in PdfReader("order.pdf").pages)
    assert (status, "Wrote order.pdf" in output) == (0, True)
    assert "5 modules of 100 Gb/s on 3 links" in first
    assert "den-dfw Denver Dallas 500 2 700" in first
    assert "Denver → Dallas reaches 137%" in first
    assert first.count("lack bandwidth today") == 1
    assert f"netprotect {line}" in last


def test_compare_says_when_an_audit_tried_only_some_failures(run, monkeypatch):
    monkeypatch.setattr(_routed, "_WORK", 1)
    output = " ".join(run("compare example:backbone --strategies ti-lfa --workers 1")[1].split())
    assert "but tried only 4 of 61 failures for ti-lfa" in output
    assert "Its worst utilization is 137%" in output
