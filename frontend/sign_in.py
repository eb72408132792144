"""Accounts, single-use links, API tokens, and the throttle on passwords."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from simulations.engine.errors import InputError

from .models import ApiToken, SignInAttempt, SignInLink

LINK_LIFE = timedelta(hours=1)
INVITATION_LIFE = timedelta(days=7)
THROTTLE_WINDOW = timedelta(minutes=15)
_ATTEMPTS_FOR_A_NAME = 5
_ATTEMPTS_FROM_AN_ADDRESS = 50


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def owner() -> User:
    """The first account. It is made on first start, with no password."""
    found = User.objects.filter(is_superuser=True).order_by("pk").first()
    return found or User.objects.create_superuser("owner")


def user_named(name: str) -> User:
    user = (
        None if "\0" in name else User.objects.filter(username__iexact=name, is_active=True).first()
    )
    if user is None:
        raise InputError(f"there is no user named {name!r}")
    return user


def add_user(name: str, *, is_admin: bool = False) -> User:
    user = User(username=name, is_staff=is_admin)
    user.set_unusable_password()
    try:
        user.full_clean()
    except ValidationError as error:
        raise InputError(f"user name {name!r}: {error.messages[0]}") from None
    if User.objects.filter(username__iexact=name).exists():
        raise InputError(f"user name {name!r}: A user with that username already exists.")
    user.save()
    return user


def new_link(user: User, life: timedelta = LINK_LIFE) -> str:
    """The path of a link that signs the user in, once."""
    SignInLink.objects.filter(expires__lt=timezone.now()).delete()
    secret = secrets.token_urlsafe(32)
    SignInLink.objects.create(user=user, digest=_digest(secret), expires=timezone.now() + life)
    return reverse("sign-in-link", args=[secret])


def redeem_link(secret: str) -> User | None:
    links = SignInLink.objects.filter(digest=_digest(secret), expires__gt=timezone.now())
    link = links.filter(user__is_active=True).select_related("user").first()
    # Of two requests at once, only one deletes the row.
    return link.user if link and links.delete()[0] else None


def new_token(user: User, name: str) -> str:
    secret = f"np_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, digest=_digest(secret))
    return secret


def user_of_token(secret: str) -> User | None:
    tokens = ApiToken.objects.filter(digest=_digest(secret), user__is_active=True)
    token = tokens.select_related("user").first()
    if token and (not token.used or timezone.now() - token.used > timedelta(minutes=1)):
        ApiToken.objects.filter(pk=token.pk).update(used=timezone.now())
    return token.user if token else None


def may_try_password(name: str, address: str) -> bool:
    """Counts the attempt before it is checked, so that many at once cannot slip through."""
    SignInAttempt.objects.filter(at__lt=timezone.now() - THROTTLE_WINDOW).delete()
    attempt = SignInAttempt.objects.create(name_digest=_digest(name.casefold()), address=address)
    allowed = (
        SignInAttempt.objects.filter(name_digest=attempt.name_digest).count()
        <= _ATTEMPTS_FOR_A_NAME
        and SignInAttempt.objects.filter(address=address).count() <= _ATTEMPTS_FROM_AN_ADDRESS
    )
    if not allowed:
        attempt.delete()
    return allowed


def forget_attempts(name: str) -> None:
    SignInAttempt.objects.filter(name_digest=_digest(name.casefold())).delete()
