"""Estimates of how long traffic travels, and of how long it takes to come back after a failure."""

import numpy as np
from numpy.typing import NDArray

from .geography import link_lengths
from .network import Network
from .settings import Settings
from .wording import counted

__all__: list[str] = []


def _stated_delays(network: Network, us_per_km: float) -> list[float | None]:
    return [
        km * us_per_km / 1000 if link.delay_ms is None and km is not None else link.delay_ms
        for link, km in zip(network.links, link_lengths(network), strict=True)
    ]


def has_delays(network: Network) -> bool:
    """Whether every link has a delay or a length. If not, no demand's delay is reported."""
    return None not in _stated_delays(network, 1)


def link_delays(network: Network, settings: Settings) -> NDArray[np.float64]:
    """In milliseconds, by link."""
    stated = _stated_delays(network, settings.us_per_km)
    return np.array([settings.unknown_delay_ms if ms is None else ms for ms in stated], float)


def timing_assumptions(network: Network, settings: Settings) -> list[str]:
    """In words, to be shown beside any time or delay."""
    sentences = [
        f"Times are estimates. A failure is detected in {settings.detection_ms:g} ms, and a router "
        f"switches to a backup in {settings.switch_ms:g} ms.",
        f"A notice or a link-state update takes {settings.hop_ms:g} ms for each hop, on top of the "
        f"links' delay. Routers then wait {settings.spf_wait_ms:g} ms for their SPF, and take "
        f"{settings.table_update_ms:g} ms to update their tables.",
        f"A link that states no delay has {settings.us_per_km:g} µs for each km. Queueing, and "
        "micro-loops during convergence, are not modelled.",
    ]
    if unknown := _stated_delays(network, 1).count(None):
        sentences.append(
            f"With neither a delay nor a length, {counted(unknown, 'link')} counted "
            f"{settings.unknown_delay_ms:g} ms in the recovery time, and the demands' delays are "
            "not reported."
        )
    return sentences
