import json
from functools import cache

import networkx as nx
import pytest

from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare
from simulations.engine.studies import STUDIES, reproduce
from simulations.formats import load_example, network_from_dict


@cache
def load(name):
    return load_example(name).network


@cache
def rows_of(study):
    return reproduce(study, load, trials=8)


def means(study, metric, at, case=None):
    return {r.strategy: r.mean for r in rows_of(study) if r[1:4] == (metric, case, at)}


def test_frbpc_refuses_fewest_backups_and_kini_most():
    rrp, first = means("srlg", "rrp", 1_000), means("srlg", "first_refusal", 1_500)
    assert 0 < rrp["frbpc"] < rrp["tdra"] < rrp["kini"]
    assert first["frbpc"] > first["tdra"]
    nspb = means("srlg", "nspb", 400)
    assert nspb["frbpc"] < nspb["tdra"]


def test_npp_accepts_most_and_kini_least():
    for metric in ("accepted", "accepted_bandwidth"):
        found = means("facility", metric, 1_000)
        assert found["npp"] > found["fbc"] > found["kini-facility"]


@pytest.mark.parametrize("pooling", ["per-direction", "per-link"])
def test_freed_bandwidth_helps_little_on_a_sparse_network_and_more_on_a_dense_one(pooling):
    sparse = means("sharing", "bpr", 1_500, f"janos-us/{pooling}")
    dense = means("sharing", "bpr", 4_000, f"cost239/{pooling}")
    assert 0 < sparse["tdra"] - sparse["global"] < 0.08 < dense["tdra"] - dense["global"]


def test_shared_classes_cost_less_and_double_fault_classes_lose_less():
    usage = means("classes", "usage", None)
    assert usage["up"] < usage["sh-sfp"] < usage["de-sfp"] < usage["de-dfp"]
    assert usage["sh-sfp"] < usage["sh-dfp"] < usage["de-dfp"]
    one, two, five = (means("classes", "unrecovered", faults, "A") for faults in (1, 2, 5))
    assert one["sh-sfp"] == one["de-sfp"] == two["sh-dfp"] == two["de-dfp"] == 0 < one["up"]
    assert five["up"] > five["sh-sfp"] > five["sh-dfp"] > 0


def test_mixes_b_and_d_are_dedicated_and_c_and_e_shared():
    shared = {mix: means("classes", "link_shared", None, mix)["mixed"] for mix in "BCDE"}
    assert shared["B"] == shared["D"] == 0 < min(shared["C"], shared["E"])


@pytest.mark.parametrize("name", list(STUDIES))
def test_every_published_figure_stands_beside_exactly_one_row(name):
    keys = [row[:4] for row in rows_of(name)]
    assert len(keys) == len(set(keys))
    beside = {row[:4]: row.paper for row in rows_of(name) if row.paper is not None}
    assert beside == STUDIES[name].paper


def test_the_stand_ins_are_as_described():
    [srlg], classes = STUDIES["srlg"].cases(load), STUDIES["classes"].cases(load)[0]
    network = srlg.network
    assert (len(network.nodes), len(network.links), len(set(network.srlgs.values()))) == (
        50,
        88,
        25,
    )
    for members in network.srlgs.values():
        links = [network.links[network.link_index[name]] for name in members]
        [node] = set.intersection(*({link.source, link.target} for link in links))
        assert 2 <= len(members) <= min(3, network.to_graph().degree(node) - 1)
    graph = nx.Graph(classes.network.to_graph())
    assert (len(graph), graph.number_of_edges(), nx.edge_connectivity(graph)) == (27, 53, 3)


def test_a_case_is_an_ordinary_run_that_survives_being_stored():
    study = STUDIES["classes"]
    case = study.cases(load, trials=8)[-1]
    network, experiment = (json.loads(json.dumps(part.to_dict())) for part in case[1:])
    comparison = compare(network_from_dict(network), Experiment.from_dict(experiment))
    assert study.rows({"E": comparison}) == [row for row in rows_of("classes") if row.case == "E"]


def test_other_strategies_take_the_place_of_a_studys_own():
    rows = reproduce("facility", load, trials=1, strategies=["sh-sfp", "npp"])
    assert {(row.strategy, row.paper) for row in rows} == {
        ("sh-sfp", None),
        ("npp", None),
        ("npp", 775),
    }
    assert [case.name for case in STUDIES["classes"].cases(load, strategies=["up"])] == [None]
    assert len(STUDIES["classes"].cases(load, strategies=["mixed"])) == 6


def test_an_unknown_study_is_refused_with_the_choices():
    with pytest.raises(InputError, match="srlg, facility, sharing, classes"):
        reproduce("other", load)


def lean_over(published, lean, study, trials):
    """By metric, case and `at`: the lean strategy's mean over the published one's."""
    rows = reproduce(study, load, trials=trials, strategies=[published, lean])
    theirs = {row[1:4]: row.mean for row in rows if row.strategy == published}
    return {r[1:4]: r.mean / theirs[r[1:4]] for r in rows if r[0] == lean and theirs.get(r[1:4])}


def test_lean_local_reserves_and_refuses_far_less_than_frbpc_with_backups_little_longer():
    ratio = lean_over("frbpc", "lean-local", "srlg", 3)
    assert ratio["reserved", None, 400] <= 0.7
    assert ratio["backup_hops", None, 400] <= 1.25
    assert ratio["rrp", None, 1_500] <= 0.5


def test_lean_path_accepts_more_of_both_shared_classes():
    assert lean_over("sh-sfp", "lean-path", "classes", 6)["accepted", None, None] >= 1.12
    ratio = lean_over("sh-dfp", "lean-path", "classes", 2)
    assert 1 < ratio["accepted", "sh-dfp", None] < ratio["accepted", None, None]


def test_lean_facility_accepts_more_than_npp():
    assert lean_over("npp", "lean-facility", "facility", 30)["accepted", None, 1_000] >= 1.02
