"""Configuration for routers, with its rollback. docs/changes.md describes what is written.

`_metrics` and `_tunnels` work out what each router must be told, from what `_inventory` has
checked. A module in `_dialects` only spells that out.
"""

from ._dialects import METRIC_DIALECTS as METRIC_DIALECTS, TUNNEL_DIALECTS as TUNNEL_DIALECTS
from ._files import Export, RouterFile
from ._metrics import export_metrics
from ._orders import Igp, TunnelOptions
from ._tunnels import export_tunnels, units_to_choose_from as units_to_choose_from

__all__ = ["Export", "Igp", "RouterFile", "TunnelOptions", "export_metrics", "export_tunnels"]
