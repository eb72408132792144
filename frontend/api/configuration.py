from typing import Any, Literal

from django.http import HttpResponse
from ninja import Query, Router, Schema

from simulations.export import Igp, TunnelOptions, export_metrics
from simulations.storage import store

from .. import access
from ..access import SignedIn
from ..views.configuration import metrics_archive, tunnels_archive, tunnels_of

router = Router(tags=["configuration"])


class MetricsIn(Schema):
    to: Literal["junos", "iosxr", "frr"]
    igp: Literal["isis", "ospf"]
    level: int | None = None
    area: str | None = None
    instance: str | None = None
    before: int | None = None
    after: int | None = None
    zip: bool = False


class TunnelsIn(Schema):
    to: Literal["junos", "iosxr", "openconfig"]
    unit: str | None = None
    loopback: str | None = None
    first_tunnel: int = TunnelOptions.first_tunnel
    instance: str = TunnelOptions.instance
    zip: bool = False


@router.get("/networks/{int:key}/configuration", response=dict[str, Any])
def metric_configuration(
    request: SignedIn, key: int, asked: Query[MetricsIn]
) -> dict[str, Any] | HttpResponse:
    """The metrics that differ between two versions, by default the last two, for each router."""
    before, after = access.versions_to_compare(request.user, key, asked.before, asked.after)
    igp = Igp(asked.igp, asked.level, asked.area, asked.instance)
    made = export_metrics(store.network_of(before), store.network_of(after), asked.to, igp)
    return metrics_archive(made, after, asked.to) if asked.zip else made.to_dict()


@router.get("/runs/{int:key}/configuration/{slug:strategy}", response=dict[str, Any])
def tunnel_configuration(
    request: SignedIn, key: int, strategy: str, asked: Query[TunnelsIn]
) -> dict[str, Any] | HttpResponse:
    """A plan's tunnels for each router, as its `text` and its `rollback`."""
    run = access.run_for(request.user, key)
    options = TunnelOptions(**asked.model_dump(exclude={"to", "zip"}))
    made = tunnels_of(run, strategy, asked.to, options)
    return tunnels_archive(made, run, strategy, asked.to) if asked.zip else made.to_dict()
