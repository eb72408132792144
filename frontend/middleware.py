from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from simulations.engine.errors import NetProtectError
from simulations.system.helpers import OutOfMemory

from .views.errors import error_page, status_of

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

View = Callable[[HttpRequest], HttpResponse]


def content_security_policy(get_response: View) -> View:
    def with_policy(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response["Content-Security-Policy"] = _POLICY
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    return with_policy


class SignInRequired(LoginRequiredMiddleware):
    """For every view that does not opt out. The API's operations check a token instead."""

    def process_view(
        self,
        request: HttpRequest,
        view_func: Callable[..., HttpResponseBase],
        view_args: tuple[Any, ...],
        view_kwargs: dict[Any, Any],
    ) -> HttpResponseBase | None:
        match = request.resolver_match
        if match and match.namespace == "api" and not str(match.url_name).startswith("openapi"):
            return None
        return super().process_view(request, view_func, view_args, view_kwargs)


class UserErrors(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, MemoryError):
            return error_page(request, 503, "That did not work", str(OutOfMemory()))
        if isinstance(error, NetProtectError):
            return error_page(request, status_of(error), "That did not work", str(error))
        return None
