"""What all forms share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from django import forms

from simulations.engine.errors import NetProtectError


class Form(forms.Form):
    field_of_place: ClassVar[dict[str, str]] = {}
    """Where the engine names a place otherwise than the form names its field."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """Put a refusal beside the field that it names, or else above the form."""
        try:
            yield
        except NetProtectError as error:
            place, cause, *_ = *re.split(r": | (?=must |is past )", str(error), maxsplit=1), ""
            name = self.field_of_place.get(place, place.replace(" ", "_"))
            if cause and name in self.fields:
                self.add_error(name, cause[0].upper() + cause[1:])
            else:
                self.add_error(None, str(error))


def amount(
    label: str, help_text: str = "", *, required: bool = False, **more: Any
) -> forms.FloatField:
    return forms.FloatField(
        label=label, help_text=help_text, required=required, min_value=0, **more
    )


def count(
    label: str, help_text: str = "", *, required: bool = False, **more: Any
) -> forms.IntegerField:
    more.setdefault("min_value", 1)
    return forms.IntegerField(label=label, help_text=help_text, required=required, **more)


def switch(label: str, help_text: str = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=help_text, required=False)
