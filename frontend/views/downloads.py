"""Every file that can be downloaded."""

from collections.abc import Iterator

from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from simulations import reports
from simulations.engine.failures.reliability import Reliability
from simulations.formats import WRITABLE_SUFFIXES, blank_template, write_network
from simulations.models import Run
from simulations.runs import launching
from simulations.storage import store

from .. import access
from ..access import SignedIn
from ..presenters.reports import report_of, tables_of

_TYPES = {".json": "application/json", ".graphml": "application/xml", **reports.CONTENT_TYPES}


def attachment(data: bytes, stem: str, suffix: str) -> HttpResponse:
    return HttpResponse(data, headers=_headers(stem, suffix))


def _headers(stem: str, suffix: str) -> dict[str, str]:
    name = (slugify(stem, allow_unicode=True)[:100] or "netprotect") + suffix
    disposition = str(content_disposition_header(True, name))
    return {"Content-Type": _TYPES[suffix], "Content-Disposition": disposition}


def _stem(run: Run, part: str) -> str:
    return f"{run.version.network.name[:50]} run {run.pk} {part}"


@require_safe
def network_file(request: SignedIn, key: int, extension: str) -> HttpResponse:
    version, suffix = (
        access.version_for(request.user, key, request.GET.get("version")),
        f".{extension}",
    )
    if suffix not in WRITABLE_SUFFIXES:
        raise Http404
    network = store.network_of(version)
    return attachment(write_network(network, suffix), network.name, suffix)


@require_safe
def template_file(request: SignedIn, extension: str) -> HttpResponse:
    if extension not in ("csv", "xlsx"):
        raise Http404
    return attachment(blank_template(f".{extension}"), "network template", f".{extension}")


def plan_response(run: Run, strategy: str) -> HttpResponseBase:
    launching.check_plan(run, strategy)
    data = store.plan_json(run, strategy)
    kind = StreamingHttpResponse if isinstance(data, Iterator) else HttpResponse
    return kind(data, headers=_headers(_stem(run, f"{strategy} plan"), ".json"))


@require_safe
def plan_file(request: SignedIn, key: int, strategy: str) -> HttpResponseBase:
    return plan_response(access.run_for(request.user, key), strategy)


def report_response(run: Run, extension: str) -> HttpResponse:
    suffix = f".{extension}"
    if suffix not in reports.REPORT_SUFFIXES:
        raise Http404
    return attachment(reports.render(report_of(run), suffix), _stem(run, "report"), suffix)


@require_safe
def report_file(request: SignedIn, key: int, extension: str) -> HttpResponse:
    return report_response(access.run_for(request.user, key), extension)


@require_safe
def table_file(request: SignedIn, key: int, name: str) -> HttpResponse:
    run = access.run_for(request.user, key)
    if run.parent and run.state == Run.State.DONE and name == "findings":
        table = tables_of(run)[0]
        return attachment(reports.table_csv(table), _stem(run.parent, table.title), ".csv")
    if name not in reports.TABLE_NAMES:
        raise Http404
    return attachment(reports.render_table(report_of(run), name), _stem(run, name), ".csv")


@require_safe
def image_file(request: SignedIn, key: int) -> HttpResponse:
    run, suffix = access.run_for(request.user, key), f".{request.GET.get('format', 'png')}"
    if suffix not in reports.IMAGE_SUFFIXES:
        raise Http404
    name, _, strategy = request.GET.get("image", "map").partition(":")
    image = reports.render_image(report_of(run), name, suffix, strategy or None)
    return attachment(image, _stem(run, f"{name} {strategy}"), suffix)


@require_safe
def rates_file(request: SignedIn, key: int) -> HttpResponse:
    """The default MTBF and MTTR of every risk, to be corrected and uploaded."""
    run = access.run_for(request.user, key)
    rates = Reliability().rates(store.network_of(run.version))
    rows = [(risk, round(min(mtbf, 1e12), 1), mttr) for risk, (mtbf, mttr) in rates.items()]
    table = reports.Table("Rates", ["risk", "mtbf_hours", "mttr_hours"], rows)
    return attachment(reports.table_csv(table), _stem(run, "rates"), ".csv")
