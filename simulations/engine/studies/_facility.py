"""Three ways of routing facility bypasses."""

from functools import partial

from ..experiment import Experiment
from ..settings import Settings
from ..traffic import Traffic
from ._study import Recipe, Study, plain

_EXPERIMENT = Experiment(
    strategies=("npp", "fbc", "kini-facility"),
    traffic=Traffic(demands=1_000, bandwidth=(1, 6)),
    settings=Settings(shortfall="reject"),
    trials=100,
    sample_every=20,
)

FACILITY = Study(
    name="facility",
    title="Facility backup: NPP, FBC and Kini",
    citation=(
        "F. Aslam, S. Raza, F. R. Dogar, I. U. Ahmad and Z. A. Uzmi, NPP: A Facility Based "
        "Computation Framework for Restoration Routing Using Aggregate Link Usage Information."
    ),
    stand_in=(
        "Our own Delaunay triangulation of 20 large US metros (51 links) stands in for the "
        "paper's network, whose links it does not list."
    ),
    curves=("accepted", "accepted_bandwidth"),
    finals=("accepted", "protection_share", "tunnels", "values_kept", "values_advertised"),
    paper={
        ("npp", "accepted", None, 1_000): 775,
        ("fbc", "accepted", None, 1_000): 693,
        ("kini-facility", "accepted", None, 1_000): 573,
    },
    findings=("Of 1,000 demands, NPP accepts 775, FBC 693 and Kini's framework 573.",),
    recipes=(Recipe(None, "us20", partial(plain, name="20 US metros", capacity=120), _EXPERIMENT),),
)
