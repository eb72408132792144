import datetime
import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from simulations.engine.audit import AuditReport
from simulations.engine.errors import InputError
from simulations.engine.failures import Recovery
from simulations.engine.failures.sweep import sweep
from simulations.engine.settings import Settings
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic
from simulations.reports import Table, command_line, render
from tests.engine.networks import network_of, random_network
from tests.reports.runs import pages_of, renamed, report_of, ring_with_spur

REFUSED = AuditReport(2, 8, False, ("link AB is overloaded",))


@pytest.fixture(scope="module")
def report():
    return report_of(ring_with_spur())


def test_page_one_says_which_strategy_what_it_costs_and_what_it_leaves_exposed():
    page = pages_of(report_of(network_of("AB BC CA CD", "AB:2 CD:3"), ["up", "de-sfp"]))[0]
    assert "de-sfp ranks first" in page
    assert "accepts 5 units of traffic and reserves 4 units" in page
    assert "protection adds 80% to the 5 units" in page
    assert "traffic is lost in 1 of 8 single failures. The worst, link CD, loses 3 units" in page
    assert "The audit passed for every strategy" in page
    assert "margin of error is unknown" in page


def test_a_lead_within_the_noise_is_called_so(report):
    tallies = report_of(ring_with_spur(), ["sh-sfp", "de-sfp"], 3).comparison.tallies
    tallies["sh-sfp"].finals["protected"][0] += 1
    close = replace(report, comparison=replace(report.comparison, tallies=tallies))
    assert "within the noise" in pages_of(close)[0]


def test_rejected_demands_are_not_hidden_behind_a_clean_sweep():
    page = pages_of(report_of(network_of("AB BC CA", "AB:2 AB:99"), ["sh-sfp"]))[0]
    assert "Of 2 demands offered, 1 is not carried at all" in page
    assert "no single failure loses carried traffic (6 tried)" in page


def test_a_plan_that_carries_nothing_is_not_called_safe():
    page = pages_of(report_of(network_of("AB BC CA", "AB:99"), ["sh-sfp"]))[0]
    assert "carries no demand" in page
    assert "no single failure loses" not in page


@pytest.mark.parametrize(
    ("choices", "caveat"),
    [
        ({"settings": Settings(risks=("link",))}, "nodes and SRLGs were neither planned for nor"),
        ({}, "Double failures were not swept"),
        ({}, "The network lists no SRLGs"),
        ({"settings": Settings(risks=("srlg",))}, "no failure was tried"),
        ({"settings": Settings(unlimited_primaries=True)}, "Primaries were not limited"),
        ({"traffic": Traffic(demands=30, offered_load=3)}, "need not be its peak"),
    ],
)
def test_settings_that_flatter_the_figures_are_named_on_page_one(choices, caveat):
    assert caveat in pages_of(report_of(ring_with_spur(), ["sh-sfp"], **choices))[0]


def test_a_failed_audit_is_on_every_page_and_withdraws_the_recommendation(report):
    best = report.comparison.ranking()[0]
    pages = pages_of(replace(report, audits={**report.audits, best: REFUSED}))
    assert all("AUDIT FAILED" in page for page in pages)
    assert "link AB is overloaded" in pages[0]
    assert "None can be recommended" in pages[0]
    assert "fully protects" not in pages[0]


def test_a_run_without_audits_or_plans_claims_neither(report):
    text = " ".join(pages_of(replace(report, audits={}, plans={})))
    assert "NOT AUDITED" in text
    assert "audit passed" not in text
    assert "Worst failures" not in text


def test_a_run_that_was_cut_short_says_so(report):
    asked = replace(report.experiment, trials=20, strategies=(*report.plans, "mixed"))
    page = pages_of(replace(report, experiment=asked))[0]
    assert "rest on 1 trial, of 20 asked for. No trial of mixed finished" in page


def test_a_run_without_a_finished_trial_is_refused(report):
    with pytest.raises(InputError, match="no trial has finished"):
        render(replace(report, comparison=replace(report.comparison, tallies={})), ".pdf")


def test_the_summary_of_every_strategy_fits_on_one_page():
    busy = report_of(random_network(3), STRATEGIES, 2, traffic=Traffic(demands=60))
    pages = pages_of(replace(busy, audits={**busy.audits, "up": REFUSED}, title="Long " * 50))
    assert "Ranked by demands fully protected" in pages[0]
    assert "Where the capacity goes" in pages[1]


def test_the_end_has_all_that_is_needed_to_repeat_the_run():
    run = report_of(ring_with_spur(), STRATEGIES, seed=77, capacity=40, faults=2)
    pages = pages_of(replace(run, file_name="my ring.json", date=datetime.date(2026, 1, 5)))
    text = " ".join(pages).replace(" \\ ", " ")
    assert command_line(run.experiment, "my ring.json") in text
    for fact in ("Seed 77", "Capacity 40 Gb/s", "Version NetProtect 1.2.3", "Date 2026-01-05"):
        assert fact in text
    assert "Random faults" in text


def test_weak_spots_and_double_failures_are_named(report):
    best = report.comparison.ranking()[0]
    doubles = list(sweep(Recovery(report.plans[best]), 2).scenarios(2))
    text = " ".join(pages_of(replace(report, double_failures={best: doubles})))
    assert "1 bridge: CD" in text
    assert "1 cut node: C" in text
    assert f"Worst double failures under {best}" in text


def test_an_extra_table_shows_its_first_rows_and_counts_the_rest(report):
    rows = ((f"row{number}", 0.9999996) for number in range(25))
    extra = Table("Availability", ["Demand", "Share of time"], rows, "From link lengths.")
    text = " ".join(pages_of(replace(report, extra_tables=[extra, Table("Empty", ["A"], [])])))
    assert "From link lengths." in text
    assert "row19 0.9999996" in text
    assert "row20" not in text
    assert "5 more rows left out" in text
    assert "Empty" not in text


@pytest.mark.parametrize("name", ['#panic("x") *a* $b$ \\ ]', "<b>&amp; @x // y", "a\x07b"])
def test_markup_in_a_name_is_printed_and_not_run(name):
    network = replace(renamed(ring_with_spur(), {"C": name}), name=name)
    text = " ".join(pages_of(report_of(network, ["sh-sfp"])))
    shown = name.replace("\x07", r"\x07")
    assert f"Protection report: {shown}" in text
    assert f"1 cut node: {shown}" in text


def test_accented_and_cyrillic_names_need_only_the_bundled_fonts():
    name = "Łódź Ștefan Київ Ёж"
    report = report_of(renamed(ring_with_spur(), {"C": name}), ["sh-sfp"])
    assert f"1 cut node: {name}" in " ".join(pages_of(report))
    pages = PdfReader(io.BytesIO(render(report, ".pdf"))).pages
    fonts = {font["/BaseFont"] for page in pages for font in page["/Resources"]["/Font"].values()}
    assert all("LibertinusSerif" in font or "DejaVuSansMono" in font for font in fonts)


def test_a_link_whose_id_does_not_tell_where_it_is_is_named_with_its_ends():
    network = renamed(ring_with_spur(), {"CD": "e7", "C": "Oslo", "D": "Bodø"})
    report = report_of(network, ["sh-sfp"], settings=Settings(risks=("link",)))
    assert "The worst, link e7 (Oslo – Bodø), loses 3 Gb/s" in pages_of(report)[0]


def test_a_long_assumption_is_printed_whole():
    assumed = f"{'no capacity for a link, ' * 8}assumed 40 Gb/s, {'the median of others, ' * 8}end"
    report = replace(report_of(ring_with_spur()), assumptions=[assumed])
    assert assumed in " ".join(pages_of(report))


def test_a_limit_on_length_is_not_claimed_for_a_strategy_that_ignores_it():
    limited = Settings(max_backup_hops=2)
    pages = pages_of(report_of(ring_with_spur(), ["lean-path", "de-sfp"], settings=limited))
    assert "length of backups does not hold for de-sfp." in pages[0]
    assert "2, which de-sfp did not keep to" in " ".join(pages)
