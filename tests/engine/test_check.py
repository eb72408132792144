"""`check`, against plain routers and plain walks along a plan's paths."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from simulations.engine.check import Criteria, Verdict, check
from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.failures import failure_model
from simulations.engine.network import Demand, Link
from simulations.engine.settings import Settings

from . import oracle
from .networks import network_of, plan_of
from .routed.cases import RISKS, ROUTED, routed_network
from .routed.plain import Phase, Plain, phases

SMALL = {"nodes": (4, 6), "extra_links": (0.6, 1.6), "capacity": (15, 50)}


def checked(network, strategy, baseline=None, risks=("link", "node", "srlg"), **criteria):
    experiment = Experiment(strategies=(strategy,), settings=Settings(risks=risks), trials=1)
    return check(network, experiment, Criteria(**criteria), baseline)


def directions(network):
    for link in network.links:
        yield (link.id, link.source), link.capacities[0]
        yield (link.id, link.target), link.capacities[1]


def routed_facts(network, strategy, kinds, down=()):
    """By failure and phase: each direction's utilization and users, and each demand's loss."""
    whole, facts = Plain(network, strategy, kinds), {}
    before = Plain(network, strategy, kinds, frozenset().union(*map(whole.cut_by, down)))
    for failure in (None, *oracle.failing(network, kinds)):
        both = dict.fromkeys(("repair", "converged"), None if failure else Phase(before, down))
        both = phases(before, [*down, failure]) if failure else both
        for name, phase in list(both.items())[strategy == "igp" :]:
            full, users, trips = {}, {}, phase.trips
            for number, (key, capacity) in enumerate(directions(network)):
                full[key] = phase.load[number] / capacity
                users[key] = {demand for demand in trips if trips[demand].shares[number]}
            sent = (demand for demand in network.demands if demand.id in trips)
            lost = {d.id: Fraction(d.bandwidth) * (1 - trips[d.id].ends["arrived"]) for d in sent}
            facts[failure, name] = full, users, lost
    return facts


def reserved_facts(network, strategy, kinds, down=()):
    plan, cut, facts = plan_of(network, strategy, risks=kinds), oracle.failing(network), {}
    for failure in (None, *oracle.failing(network, kinds)):
        failed = {*down, failure} - {None}
        gone = set().union(*(cut[risk] for risk in failed))
        sent = [d for d in plan.demands if not failed & {f"node:{d.source}", f"node:{d.target}"}]
        arriving = [d for d in sent if d.primary and oracle.walk(plan, d, gone)[0]]
        load = oracle.loads(plan, arriving, gone)
        full = {key: load[key] / Fraction(capacity) for key, capacity in directions(network)}
        users = {
            key: {d.id for d in arriving if key in oracle.route(plan, d, gone)} for key in full
        }
        lost = {d.id: d.bandwidth * (d not in arriving) for d in sent}
        facts[failure, "repair"] = facts[failure, "converged"] = full, users, lost
    return facts


def changed(network, seed):
    """One or two edits, under the same names."""
    draw, links, demands = random.Random(seed), list(network.links), list(network.demands)
    for edit in draw.sample(range(6), draw.randint(1, 2)):
        at, other = draw.randrange(len(links)), draw.randrange(len(demands))
        if edit == 0:
            links[at] = replace(
                links[at], metric=round(links[at].metric * draw.choice([2, 3, 9]), 1)
            )
        elif edit == 1:
            links[at] = replace(links[at], capacity=links[at].capacity * draw.choice([0.5, 2, 4]))
        elif edit == 2:
            del links[at]
        elif edit == 3:
            links.append(Link("new", *draw.sample([node.id for node in network.nodes], 2), 40))
        elif edit == 4:
            grown = demands[other].bandwidth + draw.choice([-0.5, 2])
            demands[other] = replace(demands[other], bandwidth=grown)
        else:
            links[at] = replace(links[at], srlgs=draw.choice([(), ("s0",)]))
    return replace(network, links=tuple(links), demands=tuple(demands))


def by_ends(network, lost):
    sums = Counter()
    for demand in network.demands:
        sums[demand.source, demand.target] += lost.get(demand.id, 0)
    return sums


def faults_in(network, facts, limit, old=None, old_facts=None):
    """By failure and phase: the directions that are too full, and the demands that lose."""
    for (failure, phase), (full, users, lost) in facts.items():
        was_full, was_lost, victims = {}, Counter(), {}
        if old:
            was_full, was_users, was = old_facts.get((failure, phase), old_facts[None, phase])
            was_lost = by_ends(old, was)
            hurt = {d.id for d in old.demands if was.get(d.id) == d.bandwidth}
            hurt = hurt.union(*(was_users[k] for k in was_full if was_full[k] > max(limit, 1)))
            victims = {key: users[key] - hurt for key in full if full[key] > max(limit, 1)}
        worse = by_ends(network, lost) - was_lost
        too_full = {key: names for key, names in victims.items() if names}
        too_full |= {k: users[k] for k in full if full[k] > max(limit, was_full.get(k, 0)) + 1e-9}
        losing = {d.id for d in network.demands if lost.get(d.id) and worse[d.source, d.target]}
        yield failure, phase, too_full, losing


def assert_agrees(verdict, facts, faults):
    """Every fault is in a finding, unless it is no worse than with nothing failed, and no other."""
    found = {(f.failure, (f.link, f.source) if f.link else None): f for f in verdict.findings}
    true = {}
    for failure, phase, too_full, losing in faults:
        (full, _, lost), (intact, _, always) = facts[failure, phase], facts[None, phase]
        for key, named in too_full.items():
            assert (failure, key) in found or (full[key] <= intact[key] and (None, key) in found)
            true.setdefault((failure, key), {})[phase] = full[key], named
        for name in losing:
            cause = None if lost[name] <= always[name] and (None, None) in found else failure
            named = {
                *found[cause, None].demands,
                *getattr(found.get((failure, None)), "demands", ()),
            }
            assert name in named
            true.setdefault((failure, None), {})[phase] = lost, losing
    assert verdict.passed == (not true)
    for key, finding in found.items():
        counted = [true[key][finding.phase]] if finding.phase else list(true[key].values())
        if finding.link:
            assert finding.utilization == pytest.approx(float(max(full for full, _ in counted)))
            assert set(finding.demands) in [users for _, users in counted]
        else:
            assert set(finding.demands) <= set().union(*(losing for _, losing in counted))
            sums = (sum(lost[d] for d in losing & {*finding.demands}) for lost, losing in counted)
            assert finding.lost_bandwidth == pytest.approx(float(max(sums)))


@pytest.mark.parametrize("strategy", [*ROUTED, "de-sfp", "sh-sfp", "npp"])
def test_the_findings_are_those_of_the_oracle(strategy):
    facts_of, seen = routed_facts if strategy in ROUTED else reserved_facts, Counter()
    for seed in range(14):
        draw, kinds = random.Random(seed), RISKS[seed % len(RISKS)]
        old = routed_network(seed, lans=strategy in ROUTED, **SMALL)
        new, limit = changed(old, seed), draw.choice([0.5, 1, 3])
        # The plain walk does not settle who gets a shared reservation after two faults.
        down = draw.sample(sorted(oracle.failing(new)), draw.choice([0, 0, 1, 2]))
        down = down if strategy in (*ROUTED, "de-sfp") else []
        facts, old_facts = facts_of(new, strategy, kinds, down), facts_of(old, strategy, kinds)
        for against in ((), (old, old_facts)):
            verdict = checked(
                new, strategy, *against[:1] or [None], kinds, max_utilization=limit, down=down
            )
            assert_agrees(verdict, facts, faults_in(new, facts, limit, *against))
            worst = max(share for full, _, _ in facts.values() for share in full.values())
            assert verdict.worst_utilization == pytest.approx(float(worst))
            seen.update(finding.kind for finding in verdict.findings)
            seen["tolerated"] += verdict.passed and verdict.tolerated > 0
    assert min(seen["loss"], seen["overload"], seen["tolerated"]) > 0


def test_a_loss_that_lasts_is_worse_than_one_that_convergence_ends():
    # No neighbour is loop-free, so the ring drops the demand until it converges.
    ring = network_of("AB BC CD DA", "AB:4")
    assert [(f.failure, f.phase) for f in checked(ring, "lfa").findings] == [("link:AB", "repair")]
    assert checked(ring, "lfa", ring).passed
    [finding] = checked(replace(ring, links=ring.links[:3]), "lfa", ring).findings
    assert (finding.failure, finding.phase, finding.baseline) == ("link:AB", "converged", 0)


def test_one_demands_gain_does_not_pay_for_anothers_loss():
    before = network_of("AB BC CA CD CE", "AD:4 AE:1")
    links = (*before.links[:4], Link("BD", "B", "D", 10))
    verdict = checked(replace(before, links=links), "igp", before, ("link",))
    assert [(f.failure, f.demands, f.lost_bandwidth) for f in verdict.findings] == [
        (None, ("d2",), 1)
    ]


def test_a_link_that_is_no_fuller_may_not_congest_other_demands():
    before = network_of("AB BC XA XC YA YC", "AB:11 XB:3 YB:2", metrics={"XC": 2, "YA": 2})
    after = network_of("AB BC XA XC YA YC", "AB:11 XB:3 YB:2", metrics={"XA": 2, "YC": 2})
    finding = checked(after, "igp", before, ("link",)).findings[0]
    assert (finding.failure, finding.link, finding.demands) == (None, "AB", ("d3",))
    assert "130% (was 140%), but with demands" in finding.describe(after)


def test_a_window_is_also_held_against_the_baseline_with_the_same_link_down():
    # With XA down, d2 used to leave the full link AB. Now it stays there.
    given = {"capacity": {"AB": 1, "XA": 99, "XA2": 99}, "no_risk": ["AB", "XA2", "XB"]}
    before = network_of("AB XA XB", "AB:1 XB:2", metrics={"XB": 5}, **given)
    after = network_of("AB XA XA2 XB", "AB:1 XB:2", metrics={"XB": 5, "XA2": 2}, **given)
    [finding] = checked(after, "igp", before, ("link",), down=["link:XA"]).findings
    assert (finding.failure, finding.utilization, finding.baseline) == ("link:XA", 3, 1)


def test_a_demand_that_is_cut_off_is_not_named_on_an_overloaded_link():
    network = network_of("AB AC BD", "AB:11 AC:1", srlgs={"s": "AC"})
    model = failure_model(plan_of(network, "igp"))
    assert [user.id for user, _ in model.largest_users(0, ["srlg:s"], 9)[0]] == ["d1"]


def test_the_order_and_the_names_of_rows_are_no_change():
    before = network_of("AB BC CA CD", "AB:14 AD:2 DB:1")
    links = (
        replace(link, id=f"e{at}", source=link.target, target=link.source)
        for at, link in enumerate(before.links[::-1])
    )
    demands = (replace(d, id=f"d{at + 1}") for at, d in enumerate(before.demands[::-1]))
    after = replace(before, nodes=before.nodes[::-1], links=tuple(links), demands=tuple(demands))
    verdict = checked(after, "ti-lfa", before)
    assert (verdict.passed, verdict.notes) == (True, ())
    assert verdict.tolerated == checked(after, "ti-lfa").finding_count > 0


def test_demands_that_a_change_or_a_window_leaves_out_are_mentioned():
    before = network_of("AB BC CA CD DA", "AB:2 AD:3")
    assert "3 units" in checked(replace(before, demands=before.demands[:1]), "igp", before).notes[0]
    assert "1 demand" in checked(before, "igp", down=["node:D"]).notes[0]


def test_findings_past_the_cap_are_counted_and_the_worst_are_kept():
    names = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    ring = network_of(" ".join(names[at - 1] + names[at] for at in range(26)), capacity=1)
    demands = (Demand(k.id, k.source, k.target, 2 + at) for at, k in enumerate(ring.links))
    verdict = checked(replace(ring, demands=tuple(demands)), "igp", risks=("link",))
    assert (verdict.finding_count, len(verdict.findings)) == (26 + 26 * 25, 500)
    assert (verdict.findings[26].failure, verdict.findings[26].utilization) == ("link:YZ", 27)
    assert Verdict.from_dict(verdict.to_dict()) == verdict


@pytest.mark.parametrize(
    ("demands", "given", "words"),
    [
        ("", {}, "network: it has no demands"),
        ("AB:1", {"baseline": network_of("AB")}, "baseline: it has no demands"),
        ("AB:1", {"baseline": replace(network_of("AB", "AB:1"), unit="Gb/s")}, "is in Gb/s"),
        ("AB:1", {"risks": ("srlg",)}, "nothing would be checked"),
        ("AB:1", {"down": ["link:ABC"]}, "down: .* did you mean link:"),
        ("AB:1", {"max_utilization": float("nan")}, "max utilization"),
    ],
)
def test_a_check_that_would_mean_nothing_is_refused(demands, given, words):
    with pytest.raises(InputError, match=words):
        checked(network_of("AB BC CA", demands), "igp", **given)
