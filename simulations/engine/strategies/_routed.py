"""What routers do by themselves: shortest paths with ECMP, some fast reroute, no reservations."""

from dataclasses import dataclass, fields

from ..errors import InputError
from ..settings import TIMINGS, Settings
from ..traffic import Traffic
from ..wording import listed
from ._strategy import Strategy

_HEEDED = ("risks", "symmetric", *TIMINGS)


@dataclass(frozen=True)
class Routed(Strategy):
    @property
    def family(self) -> str:
        return "Routed"

    def check(self, settings: Settings, traffic: Traffic) -> None:
        """These would have it carry other demands than the strategies beside it."""
        for name in ("offered_load", "max_rejections"):
            if getattr(traffic, name) is not None:
                raise InputError(
                    f"{name.replace('_', ' ')}: {self.name} refuses no demand for bandwidth, so "
                    "this means nothing to it; drop the one or the other"
                )


def heeded_by_routed(settings: Settings) -> Settings:
    return Settings(**{name: getattr(settings, name) for name in _HEEDED})


def unheeded_note(strategies: list[str], settings: Settings, traffic: Traffic) -> str | None:
    heeded = heeded_by_routed(settings)
    names = [
        f.name for f in fields(Settings) if getattr(settings, f.name) != getattr(heeded, f.name)
    ]
    names += ["class_shares"] * (traffic.class_shares is not None)
    if not (names and strategies):
        return None
    return (
        f"{listed(strategies)} reserve{'s' * (len(strategies) == 1)} nothing and "
        f"carr{'ies' if len(strategies) == 1 else 'y'} every demand, each direction by itself, so "
        f"this does not apply there: {listed([name.replace('_', ' ') for name in names])}."
    )
