"""Changes to a failure scenario. Everyone who has it open is told of each."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypedDict

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from ..engine.errors import InputError
from ..engine.failures.sweep import random_sequences
from ..engine.risks import check_risk
from ..models import Run, Scenario
from ..storage import store
from ..system import notify
from .launching import check_plan

MAX_EVENTS = 100


class Event(TypedDict):
    fails: bool
    """False for a repair."""
    risks: list[str]


class Clock(TypedDict):
    ms: float
    """After the last fault."""
    plays: bool
    """Whether it runs on from there. Each page keeps the time itself."""
    revision: int
    """Tells two replays apart."""


def active_faults(events: Sequence[Event]) -> tuple[tuple[str, ...], ...]:
    """What is still down after these events, in the order in which it failed."""
    faults: list[list[str]] = []
    for event in events:
        if event["fails"]:
            down = {risk for fault in faults for risk in fault}
            faults.append([risk for risk in event["risks"] if risk not in down])
        else:
            repaired = set(event["risks"])
            faults = [[risk for risk in fault if risk not in repaired] for fault in faults]
    return tuple(tuple(fault) for fault in faults if fault)


def create(
    user: User, run: Run, strategy: str, risks: Sequence[str] = (), beside: Sequence[str] = ()
) -> Scenario:
    """A scenario in which `risks` have failed one after another."""
    for name in (strategy, *beside):
        check_plan(run, name)
    events = [_event(run, True, [risk]) for risk in risks]
    _check_length(events)
    return run.scenarios.create(
        owner=user, strategies=[strategy, *beside], events=events, position=len(events)
    )


def _event(run: Run, fails: bool, risks: Sequence[str]) -> Event:
    if not risks:
        raise InputError("nothing was chosen that can fail")
    for risk in risks:
        check_risk(store.network_of(run.version), risk)
    return {"fails": fails, "risks": list(dict.fromkeys(risks))}


def _check_length(events: Sequence[Event]) -> None:
    if len(events) > MAX_EVENTS:
        raise InputError(f"a scenario holds at most {MAX_EVENTS} events; start over to go on")


@contextmanager
def _changing(scenario: Scenario) -> Iterator[Scenario]:
    with transaction.atomic():
        locked = Scenario.objects.select_for_update().get(pk=scenario.pk)
        yield locked
        _check_length(locked.events)
        locked.revision += 1
        locked.save()
    notify.changed(notify.scenario_group(scenario.pk))


def add_event(scenario: Scenario, fails: bool, risks: Sequence[str]) -> None:
    """It happens now. Events not yet played stay, after it."""
    event = _event(scenario.run, fails, risks)
    with _changing(scenario) as locked:
        locked.events.insert(locked.position, event)
        locked.position += 1
        locked.clock = _clock(locked, 0, True) if fails else None


def seek(scenario: Scenario, position: int) -> None:
    with _changing(scenario) as locked:
        before, locked.position = locked.position, min(max(position, 0), len(locked.events))
        has_struck = locked.position == before + 1 and locked.events[before]["fails"]
        locked.clock = _clock(locked, 0, True) if has_struck else None


def set_clock(scenario: Scenario, ms: float, plays: bool) -> None:
    """Pause the last fault's time line at a time, or play it on from there."""
    with _changing(scenario) as locked:
        locked.clock = _clock(locked, ms, plays)


def _clock(scenario: Scenario, ms: float, plays: bool) -> Clock:
    return {"ms": ms, "plays": plays, "revision": scenario.revision}


def show(scenario: Scenario, strategies: Sequence[str]) -> None:
    if not 1 <= len(strategies) <= 2:
        raise InputError("strategies: choose one or two")
    for strategy in strategies:
        check_plan(scenario.run, strategy)
    with _changing(scenario) as locked:
        locked.strategies = list(strategies)


def load(scenario: Scenario, events: Sequence[Event]) -> None:
    """Replace the events, ready to be played from the start."""
    checked = [_event(scenario.run, event["fails"], event["risks"]) for event in events]
    with _changing(scenario) as locked:
        locked.events, locked.position, locked.clock = checked, 0, None


def load_random(scenario: Scenario, faults: int) -> None:
    """Faults of the kinds that the plan guards against, and then their repairs."""
    risks = store.recovery_of(scenario.run, scenario.strategies[0]).risks()
    [chosen] = random_sequences(risks, 1, faults, secrets.randbits(32))
    load(scenario, [{"fails": fails, "risks": [r]} for fails in (True, False) for r in chosen])


def save_copy(scenario: Scenario, user: User, name: str) -> None:
    """Keep the events under a name, to be loaded in any run of this network."""
    name = " ".join(name.replace("\0", " ").split())
    if not name or len(name) > 100:
        raise InputError("name: give one of at most 100 characters")
    with _changing(scenario) as locked:
        if not locked.events:
            raise InputError("there are no events to save yet")
        kept = {"strategies": locked.strategies, "events": locked.events}
        locked.run.scenarios.update_or_create(owner=user, name=name, defaults=kept)


def saved_for(scenario: Scenario) -> QuerySet[Scenario]:
    network = scenario.run.version.network_id
    return Scenario.objects.filter(run__version__network=network).exclude(name="").order_by("name")
