"""The four published studies, as ordinary experiments with the papers' figures beside them."""

from collections.abc import Callable, Sequence

from ..comparison import Row
from ..runner import compare
from ..settings import check_choice
from ._classes import CLASSES
from ._facility import FACILITY
from ._sharing import SHARING
from ._srlg import SRLG
from ._study import Case, Loader, Study

__all__ = ["STUDIES", "Case", "Study", "reproduce", "study_named"]

STUDIES: dict[str, Study] = {study.name: study for study in (SRLG, FACILITY, SHARING, CLASSES)}


def study_named(name: str) -> Study:
    check_choice(name, STUDIES, "study")
    return STUDIES[name]


def reproduce(
    name: str,
    load: Loader,
    *,
    trials: int | None = None,
    strategies: Sequence[str] | None = None,
    workers: int = 1,
    on_progress: Callable[[int], object] | None = None,
) -> list[Row]:
    """Run every case of a study. `on_progress` is told how many more trials have finished."""
    study = study_named(name)
    comparisons = {
        case.name: compare(case.network, case.experiment, workers=workers, on_progress=on_progress)
        for case in study.cases(load, trials, strategies)
    }
    return study.rows(comparisons)
