"""The HTTP API, version 1. Its operations take a token, never a session."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.security import HttpBearer

from simulations.engine.errors import NetProtectError

from .. import sign_in
from ..views import errors
from .checks import router as checks
from .configuration import router as configuration
from .deductions import router as deductions
from .docs import Docs
from .fixes import router as fixes
from .networks import router as networks
from .runs import router as runs


class Token(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := sign_in.user_of_token(token):
            request.user = user
        return user


api = NinjaAPI(
    title="NetProtect",
    version="1",
    description="Make a token on your account page, and send it as `Authorization: Bearer TOKEN`.",
    urls_namespace="api",
    auth=Token(),
    docs=Docs(),
)
api.add_router("", networks)
api.add_router("", runs)
api.add_router("", fixes)
api.add_router("", deductions)
api.add_router("", checks)
api.add_router("", configuration)


def _refuse(request: HttpRequest, error: Exception | type[Exception]) -> HttpResponse:
    match error:
        case AuthenticationError():
            message = "Send a valid token as `Authorization: Bearer TOKEN`."
            return JsonResponse(
                {"error": message}, status=401, headers={"WWW-Authenticate": "Bearer"}
            )
        case ValidationError():
            first = error.errors[0]
            place = ".".join(map(str, first["loc"][2:] or first["loc"][-1:]))
            return JsonResponse({"error": f"{place}: {first['msg']}"}, status=400)
        case HttpError():
            return JsonResponse({"error": str(error)}, status=error.status_code)
        case NetProtectError():
            return JsonResponse({"error": str(error)}, status=errors.status_of(error))
        case PermissionDenied():
            return errors.forbidden(request, error)
    return errors.not_found(request, Http404())


for _kind in (ValidationError, HttpError, NetProtectError, PermissionDenied, Http404):
    api.add_exception_handler(_kind, _refuse)
