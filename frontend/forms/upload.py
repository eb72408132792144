"""The files of an upload, and the operator's corrections to how they were read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from simulations.engine.errors import InputError
from simulations.engine.limits import MAX_UPLOAD_BYTES
from simulations.engine.network import Network
from simulations.formats import RATE_UNITS, Reading, ReadOptions, Source, read_sources

from ..body_limit import TOO_LARGE
from .base import Form, amount, switch


def sources_of(files: Sequence["UploadedFile[Any]"]) -> list[Source]:
    if not files:
        raise InputError("Choose at least one file.")
    if sum(file.size or 0 for file in files) > MAX_UPLOAD_BYTES:
        raise InputError(TOO_LARGE)
    return [Source(file.name or "upload", file.read()) for file in files]


def _choice(label: str, *choices: tuple[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, required=False, choices=[("", "As the file says"), *choices]
    )


class UploadForm(Form):
    name = forms.CharField(label="Name", required=False, max_length=200)
    unit = _choice("Unit of bare numbers", *((unit, unit) for unit in RATE_UNITS))
    default_capacity = amount("Default capacity", "For links that state none.")
    decimal = _choice("Decimal mark", (".", "Point: 1,250.5"), (",", "Comma: 1.250,5"))
    pair_directions = _choice(
        "A to B, and B to A", ("yes", "are one link"), ("no", "are two links")
    )
    merge_names = switch("Merge similar names", "Such as Duct 4 and Duct-4.")
    encoding = forms.CharField(label="Text encoding", required=False, help_text="Such as cp1251.")
    layer = forms.CharField(label="Layer", required=False, help_text="Of a file with several.")
    instance = forms.CharField(label="Instance", required=False, widget=forms.Select)
    area = forms.CharField(label="Area or level", required=False, widget=forms.Select)
    corrections = forms.JSONField(required=False, widget=forms.HiddenInput)
    """By table: its kind and its columns, as far as the operator has changed them."""

    def clean_corrections(self) -> dict[str, Any]:
        given = self.cleaned_data["corrections"] or {}
        try:
            return {
                "kinds": {
                    key: str(table["kind"]) for key, table in given.items() if "kind" in table
                },
                "columns": {
                    key: {role: str(header) for role, header in table["columns"].items()}
                    for key, table in given.items()
                    if table.get("columns")
                },
            }
        except (AttributeError, TypeError):
            raise forms.ValidationError("The corrections were not understood.") from None

    def read(self, files: Sequence["UploadedFile[Any]"], base: Network | None) -> Reading:
        if not self.is_valid():
            name, errors = next(iter(self.errors.items()))
            raise InputError(f"{self[name].label}: {errors[0]}")
        given = self.cleaned_data
        options = ReadOptions(
            default_capacity=given["default_capacity"],
            pair_directions={"yes": True, "no": False}.get(given["pair_directions"]),
            merge_names=given["merge_names"],
            unit=given["unit"] or None,
            decimal=given["decimal"] or None,
            encoding=given["encoding"] or None,
            layer=given["layer"] or None,
            instance=given["instance"] or None,
            area=given["area"] or None,
            **given["corrections"],
        )
        reading = read_sources(sources_of(files), options, base=base)
        if given["name"]:
            return replace(reading, network=replace(reading.network, name=given["name"]))
        return reading
