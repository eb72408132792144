"""One module for each kind of router, and the tables of what each can be told."""

from .dialect import Dialect, MetricDialect, TunnelDialect
from .frr import Frr
from .iosxr import IosXr
from .junos import Junos
from .openconfig import OpenConfig

__all__ = ["METRIC_DIALECTS", "TUNNEL_DIALECTS", "Dialect"]

METRIC_DIALECTS: dict[str, MetricDialect] = {"junos": Junos(), "iosxr": IosXr(), "frr": Frr()}
TUNNEL_DIALECTS: dict[str, TunnelDialect] = {
    "junos": Junos(),
    "iosxr": IosXr(),
    "openconfig": OpenConfig(),
}
