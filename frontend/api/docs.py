"""The OpenAPI document as one of our own pages. Swagger UI fails the accessibility checks."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase

Json = Mapping[str, Any]


class Docs(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        document = api.get_openapi_schema()
        operations = [
            _operation(method, path, operation)
            for path, methods in document["paths"].items()
            for method, operation in methods.items()
        ]
        schemas = {name: _fields(each) for name, each in document["components"]["schemas"].items()}
        return render(request, "api.html", {"operations": operations, "schemas": schemas})


def _operation(method: str, path: str, operation: Json) -> Json:
    takes = [
        (each["name"], _type(each["schema"]), f"in the {each['in']}")
        for each in operation["parameters"]
    ]
    for media, body in operation.get("requestBody", {}).get("content", {}).items():
        takes += _fields(body["schema"]) or [("body", _type(body["schema"]), media)]
    status, response = next(iter(operation["responses"].items()))
    returned = response.get("content", {}).get("application/json")
    return {
        "method": method.upper(),
        "path": path,
        "about": operation["description"].replace("`", ""),
        "takes": takes,
        "gives": f"{status}, {_type(returned['schema']) if returned else 'a file'}",
    }


def _fields(schema: Json) -> list[tuple[str, str, str]]:
    def note(name: str, field: Json) -> str:
        if name in schema.get("required", ()):
            return "required"
        return "" if field.get("default") is None else f"default {field['default']}"

    return [(name, _type(f), note(name, f)) for name, f in schema.get("properties", {}).items()]


def _type(schema: Json) -> str:
    if "$ref" in schema:
        return str(schema["$ref"].rpartition("/")[2])
    if "anyOf" in schema:
        return " or ".join(_type(each) for each in schema["anyOf"] if each.get("type") != "null")
    if "enum" in schema:
        return " | ".join(map(str, schema["enum"]))
    if schema.get("type") == "array":
        return f"list of {_type(schema.get('items') or schema['prefixItems'][0])}"
    return "file" if schema.get("format") == "binary" else str(schema.get("type", "object"))
