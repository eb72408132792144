"""The lab itself, on a network small enough to work out on paper."""

import subprocess

import pytest

from simulations.engine.network import Link, Network, Node

from .lab import Lab

# A ring a-b-c-d-e whose metrics are 1, but 9 from d to e.
RING = Network(
    "ring",
    tuple(Node(name) for name in "abcde"),
    tuple(
        Link(ends, *ends, capacity=10, metric=9 if ends == "de" else 1)
        for ends in ("ab", "bc", "cd", "de", "ea")
    ),
)


def test_the_lab_gives_repairs_as_segments_and_leaves_nothing_behind():
    lab = Lab(RING, protection="ti-lfa")

    def use_and_fail():
        with lab:
            assert [hop.link for hop in lab.next_hops("a")["d"]] == ["ab"]
            [backup] = lab.backups("a")["b"]
            assert (backup.link, backup.segments) == ("ea", ("link:de",))

            lab.configure("a", f"interface {lab.ports['a']['ab'].interface}\n isis metric 50")
            lab.converge()
            assert [hop.link for hop in lab.next_hops("a")["d"]] == ["ea"]
            raise KeyError

    with pytest.raises(KeyError):
        use_and_fail()
    assert all(process.poll() is not None for _, _, process in lab._processes)
    assert lab._prefix not in subprocess.check_output(["ip", "netns"], text=True)
    assert not lab._folder.exists()
