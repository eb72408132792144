"""A failure scenario, the same for everyone who has it open."""

from typing import Annotated, Literal, cast
from uuid import UUID

from django.contrib.auth.models import User
from pydantic import BaseModel, Field, TypeAdapter

from simulations.engine.errors import InputError
from simulations.models import Scenario
from simulations.runs import scenarios
from simulations.system import notify
from simulations.system.helpers import aside_if_heavy

from .. import access
from ..presenters import lab
from .live import LiveConsumer, Update


class _Event(BaseModel):
    do: Literal["fail", "repair"]
    risks: list[str]


class _Seek(BaseModel):
    do: Literal["seek"]
    position: int


class _Time(BaseModel):
    do: Literal["time"]
    ms: Annotated[float, Field(ge=0, allow_inf_nan=False)]
    plays: bool = False


class _Show(BaseModel):
    do: Literal["show"]
    strategies: list[str]


class _Random(BaseModel):
    do: Literal["random"]
    faults: Annotated[int, Field(ge=1, le=20)]


class _Save(BaseModel):
    do: Literal["save"]
    name: str


class _Load(BaseModel):
    do: Literal["load"]
    scenario: UUID | None
    """None starts over."""


_Command = _Event | _Seek | _Time | _Show | _Random | _Save | _Load
_COMMAND: TypeAdapter[_Command] = TypeAdapter(_Command)


class LabConsumer(LiveConsumer):
    pause = 0.02
    _revision: int | None = None
    _drawn: object = None
    _sides: list[Update]

    def group(self, user: User) -> str:
        return notify.scenario_group(access.scenario_for(user, self.key).pk)

    def changes(self) -> Update:
        scenario = access.scenario_for(cast(User, self.scope["user"]), self.key)
        if scenario.revision == self._revision:
            return {}
        self._revision = scenario.revision
        # Scrubbing the time line, or saving, leaves both sides as they are.
        if (drawn := (scenario.strategies, lab.faults_now(scenario))) != self._drawn:
            self._drawn, self._sides = drawn, aside_if_heavy(lab.sides_of, scenario)
        return {"scenario": aside_if_heavy(lab.view_of, scenario) | {"sides": self._sides}}

    def obey(self, user: User, text: str) -> None:
        scenario, command = access.scenario_for(user, self.key), _COMMAND.validate_json(text)
        if not access.may_drive(user, scenario):
            raise InputError("You can watch this scenario, but not change it.")
        aside_if_heavy(_obey, user, scenario, command)


def _obey(user: User, scenario: Scenario, command: _Command) -> None:
    match command:
        case _Event():
            scenarios.add_event(scenario, command.do == "fail", command.risks)
        case _Seek():
            scenarios.seek(scenario, command.position)
        case _Time():
            scenarios.set_clock(scenario, command.ms, command.plays)
        case _Show():
            scenarios.show(scenario, command.strategies)
        case _Random():
            scenarios.load_random(scenario, command.faults)
        case _Save():
            scenarios.save_copy(scenario, user, command.name)
        case _Load(scenario=None):
            scenarios.load(scenario, [])
        case _Load(scenario=UUID() as key):
            saved = scenarios.saved_for(scenario).filter(pk=key).first()
            if saved is None:
                raise InputError("That saved scenario no longer exists.")
            scenarios.load(scenario, saved.events)
