"""The smallest fix for a routed network that congests: link metrics, and the other options."""

from ._findings import (
    DelayGrowth as DelayGrowth,
    LostRepair as LostRepair,
    MetricChange,
    Peak as Peak,
    Tuning,
)
from ._options import (
    DEFAULT_RESERVED as DEFAULT_RESERVED,
    Option,
    Options,
    check_options as check_options,
    usual_module as usual_module,
    weigh_options,
)
from ._rules import TuningRules
from ._tune import (
    TuningProgress as TuningProgress,
    check_tunable as check_tunable,
    tune,
    warm_tuning as warm_tuning,
)

__all__ = ["MetricChange", "Option", "Options", "Tuning", "TuningRules", "tune", "weigh_options"]
