"""Errors as pages or, for the pages' own scripts, as JSON."""

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from simulations.engine.errors import NetProtectError
from simulations.runs.jobs import TooMuchWork


def status_of(error: NetProtectError) -> int:
    return 429 if isinstance(error, TooMuchWork) else 400


def error_page(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    if request.headers.get("Accept") == "application/json" or request.path.startswith("/api/"):
        return JsonResponse({"error": message}, status=status)
    # Without the request, so that it needs neither a session nor the database.
    page = render_to_string("error.html", {"title": title, "message": message})
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "The request could not be read."
    if isinstance(exception, DisallowedHost):
        message = (
            "NetProtect does not answer under this host name. "
            "Start it with NETPROTECT_URL set to the address that people use."
        )
    return error_page(request, 400, "Bad request", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(request, 403, "Not allowed", str(exception) or "You may not do that.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "The form was out of date, or came from another site. Reload its page and try again."
    return error_page(request, 403, "Not allowed", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "There is nothing at this address, or it has not been shared with you."
    return error_page(request, 404, "Not found", message)


def crashed(request: HttpRequest) -> HttpResponse:
    message = "NetProtect met a fault of its own. The server's log has the details."
    return error_page(request, 500, "Something went wrong", message)
