"""The smallest fix for a routed network that congests: link metrics, and the other options."""

from ._findings import DelayGrowth, LostRepair, MetricChange, Peak, Tuning
from ._options import (
    DEFAULT_RESERVED,
    Option,
    Options,
    check_options,
    usual_module,
    weigh_options,
)
from ._rules import TuningRules
from ._tune import TuningProgress, check_tunable, tune, warm_tuning

__all__ = [
    "DEFAULT_RESERVED",
    "DelayGrowth",
    "LostRepair",
    "MetricChange",
    "Option",
    "Options",
    "Peak",
    "Tuning",
    "TuningProgress",
    "TuningRules",
    "check_options",
    "check_tunable",
    "tune",
    "usual_module",
    "warm_tuning",
    "weigh_options",
]
