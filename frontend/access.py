"""Who may see and change what. What a user may not see does not exist for them."""

from enum import IntEnum
from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from simulations.models import Network, Run, Scenario, Share, Version


class SignedIn(HttpRequest):
    """A request that the middleware has let through."""

    user: User


class Right(IntEnum):
    VIEW = 1
    EDIT = 2
    OWN = 3


def visible_networks(user: User) -> QuerySet[Network]:
    shared = Share.objects.filter(user=user).values("network")
    return Network.objects.filter(Q(owner=user) | Q(pk__in=shared))


def visible_runs(user: User) -> QuerySet[Run]:
    runs = Run.objects.filter(version__network__in=visible_networks(user))
    return runs.select_related("version__network", "experiment", "started_by")


def right_to(user: User, network: Network) -> Right:
    """For a network that is known to be visible."""
    if network.owner_id == user.pk:
        return Right.OWN
    return Right.EDIT if network.shares.filter(user=user, can_edit=True).exists() else Right.VIEW


def require(user: User, network: Network, right: Right) -> None:
    if right > Right.VIEW and right_to(user, network) < right:
        raise PermissionDenied(
            "Only the network's owner can do that."
            if right == Right.OWN
            else "This network is shared with you to view, not to edit."
        )


def network_for(user: User, key: int, right: Right = Right.VIEW) -> Network:
    network = get_object_or_404(visible_networks(user), pk=key)
    require(user, network, right)
    return network


def version_for(user: User, key: int, number: object = None, right: Right = Right.VIEW) -> Version:
    """A network's latest version, or the one with this number."""
    versions = network_for(user, key, right).versions
    if number in (None, ""):
        return versions.all()[0]
    text = str(number)
    return get_object_or_404(
        versions, number=int(text) if text.isdecimal() and len(text) < 9 else 0
    )


def versions_to_compare(
    user: User, key: int, before: object = None, after: object = None
) -> tuple[Version, Version]:
    """Unless they are given, the latest version and the one before it."""
    later = version_for(user, key, after)
    earlier = max(later.number - 1, 1) if before in (None, "") else before
    return version_for(user, key, earlier), later


def run_for(user: User, key: int, right: Right = Right.VIEW) -> Run:
    run = get_object_or_404(visible_runs(user), pk=key)
    require(user, run.version.network, right)
    return run


def scenario_for(user: User, key: UUID) -> Scenario:
    scenarios = Scenario.objects.filter(run__version__network__in=visible_networks(user))
    related = ("run__version__network", "run__experiment", "owner")
    return get_object_or_404(scenarios.select_related(*related), pk=key)


def may_drive(user: User, scenario: Scenario) -> bool:
    """A viewer can try failures in a scenario of their own, which changes nothing of anyone's."""
    network = scenario.run.version.network
    return scenario.owner_id == user.pk or right_to(user, network) >= Right.EDIT
