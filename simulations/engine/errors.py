"""The errors that are meant for users."""

__all__ = ["AuditError", "InputError", "NetProtectError"]


class NetProtectError(Exception):
    """A fault whose message can be shown to the user as it stands."""


class InputError(NetProtectError, ValueError):
    """A file, setting or argument is wrong. The message names the place and the cause."""


class AuditError(NetProtectError):
    """A plan claims something that the independent audit could not confirm."""
