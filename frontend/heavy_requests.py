"""Answers a request in a helper process, once it turns out to be heavy."""

import os
from collections.abc import AsyncIterator, Callable, Generator, Iterator
from functools import cache
from http.cookies import SimpleCookie
from io import BytesIO
from typing import IO, Any, NamedTuple, cast

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.core.handlers.base import BaseHandler
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse

from simulations.system import helpers

from .views.errors import error_page

_LIGHT_BODY_BYTES = 50_000
_SCOPE = ("method", "scheme", "path", "root_path", "query_string", "headers", "client", "server")


class _Head(NamedTuple):
    status: int
    headers: dict[str, str]
    cookies: SimpleCookie
    is_streamed: bool


def middleware(
    get_response: Callable[[ASGIRequest], HttpResponseBase],
) -> Callable[[ASGIRequest], HttpResponseBase]:
    """The helper takes the request through all the other middleware again, sign-in included."""

    def respond(request: ASGIRequest) -> HttpResponseBase:
        if isinstance(request, _InHelper):
            return get_response(request)
        try:
            with helpers.lightly():
                if _is_large_upload(request):
                    helpers.step_aside()
                return get_response(request)
        except helpers.Heavy as heavy:
            try:
                return _from_helper(request, heavy.network_id)
            except helpers.OutOfMemory as error:
                return error_page(request, 503, "That did not work", str(error))

    return respond


def _is_large_upload(request: ASGIRequest) -> bool:
    body = _body_of(request)
    size = body.seek(0, os.SEEK_END)
    body.seek(0)
    return size > _LIGHT_BODY_BYTES


def _body_of(request: ASGIRequest) -> IO[bytes]:
    # `request.body` is refused once a form with files has been read.
    return cast(IO[bytes], cast(Any, request)._stream)


def _from_helper(request: ASGIRequest, network_id: int | None) -> HttpResponseBase:
    body = _body_of(request)
    body.seek(0)
    scope = {key: request.scope[key] for key in _SCOPE if key in request.scope}
    parts = cast(Any, helpers.stream_aside(network_id, _respond_here, scope, body.read()))
    head: _Head = next(parts)
    response: HttpResponseBase
    if head.is_streamed:
        response = StreamingHttpResponse(_relayed(parts), status=head.status, headers=head.headers)
    else:
        response = HttpResponse(b"".join(parts), status=head.status, headers=head.headers)
    response.cookies = head.cookies
    return response


async def _relayed(parts: Generator[bytes]) -> AsyncIterator[bytes]:
    take = sync_to_async(lambda: next(parts, None), thread_sensitive=False)
    while (part := await take()) is not None:
        yield part


class _InHelper(ASGIRequest):
    pass


@cache
def _handler() -> BaseHandler:
    handler = BaseHandler()
    handler.load_middleware()
    return handler


def _respond_here(scope: dict[str, Any], body: bytes) -> Iterator[_Head | bytes]:
    response = _handler().get_response(_InHelper(scope, BytesIO(body)))
    try:
        yield _Head(
            response.status_code, dict(response.headers), response.cookies, response.streaming
        )
        yield from cast(HttpResponse, response)
    finally:
        response.close()
