from typing import Any

from ninja import File, Form, Router, Schema, Status, UploadedFile

from simulations.engine.changes import find_changes
from simulations.formats import ReadOptions, read_sources
from simulations.models import Version
from simulations.storage import store

from .. import access
from ..access import SignedIn
from ..forms.upload import sources_of

router = Router(tags=["networks"])


class NetworkOut(Schema):
    id: int
    name: str
    version: int
    unit: str
    nodes: int
    links: int
    srlgs: int
    demands: int
    warnings: list[str]


class Options(Schema):
    default_capacity: float | None = None
    unit: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    pair_directions: bool | None = None
    merge_names: bool = False
    layer: str | None = None
    instance: str | None = None
    area: str | None = None


def _described(version: Version) -> NetworkOut:
    return NetworkOut(
        id=version.network_id,
        name=version.network.name,
        version=version.number,
        unit=version.unit,
        nodes=version.node_count,
        links=version.link_count,
        srlgs=version.srlg_count,
        demands=version.demand_count,
        warnings=version.assumptions,
    )


@router.post("/networks", response={201: NetworkOut})
def upload_network(
    request: SignedIn, files: File[list[UploadedFile]], options: Form[Options]
) -> Status[NetworkOut]:
    """Store one network, made of one or more files in any format that NetProtect reads."""
    reading = read_sources(sources_of(files), ReadOptions(**options.model_dump()))
    note = f"From {', '.join(str(file.name) for file in files)}."
    return Status(
        201, _described(store.create_network(request.user, reading.network, note, reading.warnings))
    )


@router.get("/networks", response=list[NetworkOut])
def list_networks(request: SignedIn) -> list[NetworkOut]:
    """The latest version of each network that you own, or that is shared with you."""
    versions = Version.objects.filter(network__in=access.visible_networks(request.user))
    oldest_first = versions.select_related("network").order_by("network", "number")
    return list(map(_described, {version.network_id: version for version in oldest_first}.values()))


@router.get("/networks/{int:key}", response=dict[str, Any])
def read_network(request: SignedIn, key: int, version: int | None = None) -> dict[str, Any]:
    """The network as a `netprotect-network` document."""
    return store.network_of(access.version_for(request.user, key, version)).to_dict()


@router.get("/networks/{int:key}/changes", response=dict[str, Any])
def read_changes(
    request: SignedIn, key: int, before: int | None = None, after: int | None = None
) -> dict[str, Any]:
    """What appeared, vanished or changed between two versions: by default, the last two."""
    earlier, later = access.versions_to_compare(request.user, key, before, after)
    found = find_changes(store.network_of(earlier), store.network_of(later))
    changes = [change.to_dict() for change in found]
    return {"before": earlier.number, "after": later.number, "changes": changes}
