import re

from ..servers import Visitor
from .test_access import new_name

PASSWORD = "a rather long password"


def is_signed_in(visitor):
    return visitor.get("/").status_code == 200


def with_password(owner):
    name = new_name()
    user = owner.invite(name)
    chosen = {"do": "password", "new_password1": PASSWORD, "new_password2": PASSWORD}
    assert user.post("/account/", chosen).status_code == 302
    return name, user


def new_link(owner):
    page = owner.post("/people/", {"do": "add", "name": new_name()}).text
    return re.search(r'id="invitation">([^<]+)', page)[1]


def test_a_link_works_once_and_is_not_stored(owner):
    link = new_link(owner)
    assert link.rpartition("/")[2] not in str(owner.server.sql("SELECT * FROM frontend_signinlink"))
    assert is_signed_in(Visitor(owner.server, link))
    assert not is_signed_in(Visitor(owner.server, link))


def test_a_link_expires(owner):
    link = new_link(owner)
    owner.server.sql("UPDATE frontend_signinlink SET expires = '2020-01-01 00:00:00'")
    assert not is_signed_in(Visitor(owner.server, link))


def test_a_password_signs_in_and_leads_only_to_our_own_pages(owner):
    name, _ = with_password(owner)
    for wanted, reached in (("/studies/", "/studies/"), ("//elsewhere.invalid/", "/")):
        answer = Visitor(owner.server).post(
            f"/sign-in/?next={wanted}", {"username": name, "password": PASSWORD}
        )
        assert answer.headers["location"] == reached


def test_after_five_wrong_passwords_even_the_right_one_must_wait(owner):
    (name, _), guesser = with_password(owner), Visitor(owner.server)

    def attempt(spelling, password):
        return guesser.post("/sign-in/", {"username": spelling, "password": password}).status_code

    assert [attempt(f"{name}{' ' * count}", "wrong") for count in range(5)] == [400] * 5
    assert attempt(name, PASSWORD) == 429
    owner.server.sql("UPDATE frontend_signinattempt SET at = '2020-01-01 00:00:00'")
    assert attempt(name, PASSWORD) == 302


def test_a_weak_password_is_refused(owner):
    weak = {"do": "password", "new_password1": "password", "new_password2": "password"}
    assert "too short" in owner.invite(new_name()).post("/account/", weak).text


def test_a_token_is_stored_as_a_hash_and_can_be_revoked(owner):
    user = owner.invite(new_name())
    assert user.api("GET", "/networks").json() == []
    assert user.token not in str(owner.server.sql("SELECT * FROM frontend_apitoken"))
    user.post(re.search(r"/account/tokens/\d+/revoke/", user.get("/account/").text)[0])
    assert user.api("GET", "/networks").status_code == 401


def test_a_disabled_account_loses_its_session_and_its_tokens(owner):
    name = new_name()
    user = owner.invite(name)
    assert user.api("GET", "/networks").status_code == 200
    owner.post("/people/", {"do": "disable", "name": name})
    assert not is_signed_in(user)
    assert user.api("GET", "/networks").status_code == 401
