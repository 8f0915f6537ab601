from datetime import date

import pytest
from django.http import HttpResponse
from django.urls import include, path
from django.views import View
from rest_framework.decorators import api_view, permission_classes
from rest_framework.permissions import AllowAny
from rest_framework.response import Response

from accounts.access import allow, public, readers, signed_in, staff
from accounts.models import Role
from common.refusal import NotAllowed, Refusal


def page(access=lambda view: view):
    return access(lambda request, **kwargs: HttpResponse("the page"))


@staff
class StaffView(View):
    def get(self, request):
        return HttpResponse()


@api_view()
@permission_classes([AllowAny])
def open_api(request):
    return Response()


@api_view()
@permission_classes([])
def api_without_permissions(request):
    return Response()


@public
def refusing(request):
    raise (NotAllowed if request.GET else Refusal)("The <b>dividend</b> is too large.")


urlpatterns = [
    path("undeclared/", page()),
    path("public/", page(public)),
    path("public/<int:pk>/", page(public)),
    path("signed-in/", page(signed_in)),
    path("readers/", page(readers)),
    path("staff/", StaffView.as_view()),
    path("approvers/", page(allow(Role.APPROVER))),
    path("api/open/", open_api),
    path("api/undeclared/", api_without_permissions),
    path("refusing/", refusing),
    path("year/", public(lambda request: HttpResponse(date(int(request.GET["year"]), 1, 1)))),
    path("pdf/", public(lambda request: HttpResponse(b"%PDF", content_type="application/pdf"))),
    path("", include("config.urls")),
]
pytestmark = [pytest.mark.urls(__name__), pytest.mark.django_db]

PAGES = ["undeclared", "api/undeclared", "public", "api/open", "signed-in", "readers", "staff", "approvers"]


@pytest.mark.parametrize(
    ("who", "statuses"),
    [
        (None, [403, 403, 200, 200, 302, 302, 302, 302]),
        ("feed", [403, 403, 200, 200, 200, 403, 403, 403]),
        ("member", [403, 403, 200, 200, 200, 200, 403, 403]),
        ("manager", [403, 403, 200, 200, 200, 200, 200, 403]),
        ("approver", [403, 403, 200, 200, 200, 200, 200, 200]),
        ("superuser", [403, 403, 200, 200, 200, 200, 200, 200]),
    ],
)
def test_each_declaration_admits_whom_it_names(client, request, who, statuses):
    if who:
        client.force_login(request.getfixturevalue(who))
    assert [client.get(f"/{name}/").status_code for name in PAGES] == statuses


def test_public_notices_open_the_readers_pages_and_no_others(client, settings):
    settings.PUBLIC_NOTICES = True
    assert [client.get(f"/{name}/").status_code for name in ("readers", "signed-in", "staff")] == [200, 302, 302]


def test_a_forbidden_page_says_who_may_use_it(client, manager):
    client.force_login(manager)
    assert "Only approvers can use this page." in client.get("/approvers/").text


def test_a_visitor_comes_back_to_the_page_after_signing_in(client):
    assert client.get("/staff/?a=1").url == "/account/login/?next=/staff/%3Fa%3D1"


@pytest.mark.parametrize(("referrer", "back"), [("http://testserver/form/", "/form/"), ("http://other.example/x", "/")])
def test_a_signed_out_post_comes_back_to_its_form(client, referrer, back):
    assert client.post("/staff/", headers={"Referer": referrer}).url == f"/account/login/?next={back}"


def test_a_signed_out_poll_moves_the_window_but_a_signed_out_autosave_leaves_the_text_on_screen(client):
    headers = {"HX-Request": "true", "Referer": "http://testserver/tonight/"}
    assert client.get("/staff/", headers=headers)["HX-Redirect"] == "/account/login/?next=/tonight/"
    saving = client.post("/staff/", headers=headers)
    assert (saving.status_code, "HX-Redirect" in saving) == (403, False)
    assert "not saved" in saving.text


@pytest.mark.parametrize(("query", "status"), [("", 409), ("?forbidden=1", 403)])
def test_a_refusal_that_escapes_a_view_is_a_page_with_its_words(client, query, status):
    response = client.get(f"/refusing/{query}")
    assert response.status_code == status
    assert "The &lt;b&gt;dividend&lt;/b&gt; is too large." in response.text


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/public/%00/", 400),
        ("/public/?q=a%00b", 400),
        ("/api/open/?q=%00", 400),
        ("/public/?q=%2500", 200),
        (f"/public/{2**63 - 1}/", 200),
        (f"/public/{2**63}/", 404),
        (f"/public/{'9' * 5000}/", 404),
        (f"/year/?year={10**30}", 400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_nul_and_absurd_numbers_in_an_address_are_no_server_error(client, address, status):
    assert client.get(address).status_code == status


def test_pages_allow_nothing_inline_and_only_we_may_frame_them(client):
    policy = client.get("/public/")["Content-Security-Policy"]
    assert "unsafe" not in policy
    assert {"script-src 'self'", "style-src 'self'", "frame-ancestors 'self'"} <= set(policy.split("; "))


def test_a_pdfs_policy_leaves_the_browsers_viewer_alone(client):
    assert client.get("/pdf/")["Content-Security-Policy"] == "frame-ancestors 'self'"
