"""Signing in and out, one's own password and tokens, and other people's accounts."""

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm, SetPasswordForm
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from simulations.engine.errors import InputError

from .. import sign_in as ways_in
from ..access import SignedIn
from ..models import ApiToken

_CAME_BY_LINK = "came_by_link"
page_or_form = require_http_methods(["GET", "HEAD", "POST"])


@login_not_required
@page_or_form
def sign_in(request: HttpRequest) -> HttpResponse:
    context, status = {"form": AuthenticationForm(label_suffix=""), "problem": ""}, 200
    if request.method == "POST":
        form = AuthenticationForm(request, request.POST)
        # As the form will read it, so that one account cannot be tried under many spellings.
        name = form.fields["username"].to_python(request.POST.get("username", "")) or ""
        if not ways_in.may_try_password(name, request.META.get("REMOTE_ADDR", "")):
            minutes = ways_in.THROTTLE_WINDOW.seconds // 60
            context["problem"] = f"Too many attempts. Try again in {minutes} minutes."
            status = 429
        elif form.is_valid():
            ways_in.forget_attempts(name)
            auth.login(request, form.get_user())
            wanted = request.GET.get("next", "")
            is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
            return redirect(wanted if is_ours else "home")
        else:
            context["problem"], status = "That user name and password do not match.", 400
    return render(request, "sign_in.html", context, status=status)


@login_not_required
@require_GET
def sign_in_by_link(request: HttpRequest, secret: str) -> HttpResponse:
    user = ways_in.redeem_link(secret)
    if user is None:
        if request.user.is_authenticated:
            return redirect("home")
        messages.error(request, "That link has been used, or has expired.")
        return redirect("sign-in")
    auth.login(request, user)
    request.session[_CAME_BY_LINK] = True
    if user.is_superuser:
        return redirect("home")
    messages.info(request, "Choose a password, so that you can sign in again.")
    return redirect("account")


@require_POST
def sign_out(request: SignedIn) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")


@never_cache
@page_or_form
def account(request: SignedIn) -> HttpResponse:
    user, action = request.user, request.POST.get("do")
    knows_password = user.has_usable_password() and not request.session.get(_CAME_BY_LINK)
    kind = PasswordChangeForm if knows_password else SetPasswordForm
    form = kind(user, request.POST if action == "password" else None, label_suffix="")
    form.fields["new_password1"].help_text = "At least 10 characters, and not a common one."
    form.fields["new_password2"].help_text = ""
    token = None
    if form.is_valid():
        form.save()
        auth.update_session_auth_hash(request, user)
        request.session.pop(_CAME_BY_LINK, None)
        messages.success(request, "Your password is set.")
        return redirect("account")
    if action == "token":
        name = request.POST.get("name", "").replace("\0", "").strip()[:100]
        token = ways_in.new_token(user, name or "Unnamed")
    tokens = ApiToken.objects.filter(user=user).order_by("pk")
    context = {"form": form, "tokens": tokens, "new_token": token}
    return render(request, "account.html", context, status=400 if form.errors else 200)


@require_POST
def revoke_token(request: SignedIn, key: int) -> HttpResponse:
    get_object_or_404(ApiToken, pk=key, user=request.user).delete()
    messages.success(request, "The token is revoked.")
    return redirect("account")


@never_cache
@page_or_form
def people(request: SignedIn) -> HttpResponse:
    if not request.user.is_staff:
        raise PermissionDenied("Only an administrator can manage accounts.")
    context: dict[str, object] = {}
    try:
        if invited := _change_account(request):
            path = ways_in.new_link(invited, ways_in.INVITATION_LIFE)
            context = {"invited": invited, "link": request.build_absolute_uri(path)}
    except InputError as error:
        context["problem"] = error
    context["people"] = User.objects.order_by("username")
    return render(request, "people.html", context, status=400 if "problem" in context else 200)


def _change_account(request: SignedIn) -> User | None:
    """Returns the user who is to be given a sign-in link, if any."""
    action, name = request.POST.get("do"), request.POST.get("name", "").strip()
    if action == "add":
        return ways_in.add_user(name, is_admin="admin" in request.POST)
    if action not in ("link", "disable", "enable"):
        return None
    others = User.objects.filter(is_superuser=False).exclude(pk=request.user.pk)
    person = get_object_or_404(others, username=name.replace("\0", ""))
    if action == "link":
        return person
    person.is_active = action == "enable"
    person.save()
    return None
