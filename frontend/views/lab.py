"""The failure lab's pages. What happens in it goes over the websocket."""

from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from simulations import reports
from simulations.engine.timing import timing_assumptions
from simulations.runs import scenarios
from simulations.storage import store

from .. import access
from ..access import SignedIn
from ..presenters import lab
from ..presenters.plans import class_cells, milliseconds
from ..presenters.runs import sides_of
from ..presenters.tables import Given, paged
from .accounts import page_or_form
from .downloads import attachment
from .runs import chosen_strategy, run_context


@page_or_form
def open_lab(request: SignedIn, key: int) -> HttpResponse:
    """Goes back to the user's last scenario. A POST makes a new one, with its faults applied."""
    run = access.run_for(request.user, key)
    scenario = None
    if request.method != "POST":
        scenario = run.scenarios.filter(owner=request.user, name="").order_by("created").last()
    risks = request.POST.get("risks", "").splitlines()
    if scenario is None:
        strategy, experiment = chosen_strategy(request, run), store.experiment_of(run)
        pair = sides_of(experiment, store.comparison_of(run)) if experiment.today else []
        beside = [name for name in pair if name != strategy and name in store.audits_of(run)]
        scenario = scenarios.create(request.user, run, strategy, risks, beside[:1])
    return redirect("scenario", scenario.pk)


@require_safe
def scenario(request: SignedIn, key: UUID) -> HttpResponse:
    shown = access.scenario_for(request.user, key)
    context = run_context(request, shown.run, "lab")
    may_drive = access.may_drive(request.user, shown)
    context |= {
        "scenario": shown,
        "may_drive": may_drive,
        "srlgs": list(context["network"].srlgs)[:60],
        "timing": timing_assumptions(context["network"], context["experiment"].settings),
        "page_data": {"mayDrive": may_drive},
    }
    return render(request, "lab.html", context)


@require_safe
def outcomes(request: SignedIn, key: UUID) -> HttpResponse:
    """Every demand that is hit now, as a page or as CSV."""
    shown = access.scenario_for(request.user, key)
    model = store.recovery_of(shown.run, chosen_strategy(request, shown.run))
    plan, hits = model.plan, lab.hits(model, lab.faults_now(shown))
    has_classes = plan.scope == "path" or "csv" in request.GET
    headers = [
        *("Demand", "From", "To", f"#Bandwidth ({plan.network.unit})", *["Class"] * has_classes),
        *("Outcome", "Path now, or why not", "#Delay before (ms)", "#Delay after (ms)"),
    ]
    if "csv" in request.GET:
        rows: list[list[str | float | None]] = [
            [
                *(d.id, d.source, d.target, d.bandwidth, "".join(class_cells(plan, d))),
                *(hit.outcome, hit.explanation, hit.delay_before, hit.delay_after),
            ]
            for hit in hits
            for d in [hit.demand]
        ]
        table = reports.Table("Outcomes", [header.removeprefix("#") for header in headers], rows)
        return attachment(
            reports.table_csv(table), f"run {shown.run_id} {plan.strategy} outcomes", ".csv"
        )
    context = run_context(request, shown.run, "lab") | {
        "scenario": shown,
        "strategy": plan.strategy,
    }
    context["table"] = paged(
        request,
        hits,
        headers,
        lambda hit: [
            *(hit.demand.id, hit.demand.source, hit.demand.target, Given(hit.demand.bandwidth)),
            *(*class_cells(plan, hit.demand), lab.outcome_badge(plan, hit), hit.explanation),
            *map(milliseconds, (hit.delay_before, hit.delay_after)),
        ],
        lambda hit: " ".join(
            [hit.demand.id, hit.demand.source, hit.demand.target, lab.outcome_badge(plan, hit).text]
        ),
    )
    return render(request, "outcomes.html", context)
