"""How plans are stored, and kept in memory."""

import json
import weakref

import pytest

from simulations import machine
from simulations.engine.experiment import Experiment
from simulations.engine.plan import document_to_read
from simulations.engine.settings import Settings
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from simulations.formats import load_example
from simulations.storage import plan_pieces
from simulations.storage.memo import Memo
from simulations.storage.packing import pack
from simulations.storage.plan_pieces import pack_plan, plan_as_json, unpack_plan


def plan_of(strategy, demands, **more):
    traffic = Traffic(demands=demands, bandwidth=(1, 10))
    experiment = Experiment(strategies=(strategy,), traffic=traffic, **more)
    return Simulator(load_example("sndlib/germany50").network, experiment).plan(strategy)


@pytest.mark.parametrize("strategy", ["mixed", "frbpc", "npp", "ti-lfa"])
def test_a_plan_comes_back_whole_from_its_pieces_and_from_one_document(strategy, monkeypatch):
    monkeypatch.setattr(plan_pieces, "_DEMANDS_A_PIECE", 70)
    plan = plan_of(strategy, 300, capacity=150, settings=Settings(symmetric=True))
    assert len({demand.status for demand in plan.demands}) > 1
    document = json.loads(json.dumps(plan.to_dict()))
    head, pieces, _ = pack_plan(plan)
    assert len(pieces) > 4
    for stored in ((head, pieces), (pack(document), [])):
        assert unpack_plan(*stored).demands == plan.demands
        assert json.loads(json.dumps(unpack_plan(*stored).to_dict())) == document
        assert json.loads(b"".join(plan_as_json(*stored))) == document
    assert document_to_read(plan) == plan.to_dict()


def test_pieces_are_much_smaller_than_the_document():
    plan = plan_of("frbpc", 5000, capacity=1e6)
    head, pieces, _ = pack_plan(plan)
    assert len(head) + sum(map(len, pieces)) < len(pack(plan.to_dict())) / 2


class Thing:
    pass


def test_what_was_used_longest_ago_is_let_go_once_a_quarter_of_the_memory_is_held(monkeypatch):
    monkeypatch.setattr(machine, "memory", lambda: machine.Memory(400, 400))
    memo = Memo()
    held = {key: weakref.ref(memo.get(key, 30, Thing)) for key in "abc"}
    assert memo.get("a", 30, Thing) is held["a"]()
    memo.get("d", 30, Thing)
    assert [key for key in held if held[key]()] == ["a", "c"]
    assert memo.get("huge", 999, Thing) is memo.get("huge", 999, Thing)
    assert not any(thing() for thing in held.values())
