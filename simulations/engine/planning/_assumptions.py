"""Says in plain words which plans the lower bound holds for."""

from ..plan import Plan
from ..risks import KIND_WORDS
from ..wording import listed


def assumptions_of(plan: Plan) -> tuple[str, ...]:
    failing = listed([KIND_WORDS[kind] for kind in plan.settings.risks], "or")
    backups = "Each demand has one backup, which may take any path from end to end."
    if plan.scope == "local":
        merge_point = "the nearest" if plan.settings.nearest_merge else "any"
        backups = (
            f"Each hop has one backup, which may take any path to {merge_point} node of the "
            "primary beyond what it avoids."
        )
    sentences = [
        "Every demand keeps the primary that it has in this plan. Other primaries may need less.",
        f"One {failing} fails at a time.",
        backups,
        "Backups fit in the links as they are, and use no primary bandwidth that a failure frees.",
        "Spare capacity is added up over both directions of every link, whatever its length.",
    ]
    if short := sum(demand.status != "protected" for demand in plan.demands):
        sentences.append(
            f"Not fully protected: {short:,} of {len(plan.demands):,} demands. The bound is for "
            "the protection that this plan gives, and giving more may take more."
        )
    return tuple(sentences)
