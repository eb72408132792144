"""Which of a dump's databases are read, and which copy of each LSP or LSA."""

import re
from collections.abc import Callable, Sequence

from simulations.engine.errors import InputError
from simulations.engine.wording import counted

from ..._types import ReadOptions
from ..._wording import quoted, some_of
from ..records import ISIS, Advert, Scope, level, ospf_area

Warn = Callable[[str], None]


def fill_in_scopes(adverts: Sequence[Advert]) -> None:
    """What was copied without its heading belongs to the only database that there is."""
    named = {advert.scope for advert in adverts if advert.scope.area}
    if len(named) == 1:
        [only] = named
        for advert in adverts:
            if not advert.scope.area and advert.scope.protocol == only.protocol:
                advert.scope = only


def instance_names(scopes: Sequence[Scope]) -> dict[Scope, str]:
    several = len({scope.protocol for scope in scopes}) > 1
    return {
        scope: "/".join(filter(None, (several * scope.protocol, scope.process, scope.vrf)))
        or "default"
        for scope in scopes
    }


def choose(
    scopes: Sequence[Scope], options: ReadOptions, warn: Warn
) -> tuple[dict[Scope, None], list[str], list[str]]:
    """The databases to read, and the instances and areas that there are to choose from."""
    names = instance_names(scopes)
    instances = list(dict.fromkeys(names.values()))
    chosen = list(scopes)
    if wanted := options.instance:
        chosen = [scope for scope in scopes if names[scope] == wanted] or [
            scope for scope in scopes if _is_part_of_name(wanted, scope)
        ]
        if not chosen:
            raise InputError(
                f"there is no instance {quoted(wanted)}; there are {some_of(instances, 10)}"
            )
    areas = list(dict.fromkeys(scope.area for scope in chosen if scope.area))
    if wanted := options.area:
        chosen = [scope for scope in chosen if scope.area == _area(wanted, scope)]
        if not chosen:
            there = f"there are {some_of(areas, 10)}" if areas else "the dump names none"
            raise InputError(f"there is no area or level {quoted(wanted)}; {there}")
    if len(merged := dict.fromkeys(names[scope] for scope in chosen)) > 1:
        warn(
            f"merged {counted(len(merged), 'instance')} ({some_of(merged, 5)}) into one network, "
            "though routers keep them apart. To read one, choose the instance."
        )
    if len(merged := dict.fromkeys(scope.area for scope in chosen if scope.area)) > 1:
        warn(
            f"merged {len(merged):,} levels or areas ({some_of(merged, 5)}): routing between them "
            "is treated as flat, though routers prefer paths within one. To read one, choose "
            "the area."
        )
    return dict.fromkeys(chosen), instances, areas


def _is_part_of_name(wanted: str, scope: Scope) -> bool:
    parts = (scope.protocol, scope.protocol.replace("-", ""), scope.process, scope.vrf or "default")
    return wanted.casefold() in map(str.casefold, parts)


def _area(wanted: str, scope: Scope) -> str:
    if scope.protocol != ISIS:
        return ospf_area(wanted.strip())
    return level(re.sub(r"^l(evel)?[- ]?", "", wanted.strip().lower()))


def newest_copies(adverts: Sequence[Advert], warn: Warn) -> list[Advert]:
    """A log may show a database twice."""

    def worth(advert: Advert) -> tuple[int, bool, int]:
        return advert.sequence, advert.withdrawn, len(advert.adjacencies)

    newest: dict[object, Advert] = {}
    for advert in adverts:
        key = advert.scope, advert.origin, advert.part
        if worth(advert) >= worth(newest.setdefault(key, advert)):
            newest[key] = advert
    if gone := [advert.place for advert in newest.values() if advert.withdrawn]:
        warn(f"left out {len(gone):,} purged or aged-out LSPs or LSAs (first in {gone[0]}).")
    return [advert for advert in newest.values() if not advert.withdrawn]
