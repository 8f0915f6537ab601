from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import public
from ui.navigation import url_if_routed


@public
def home(request: HttpRequest) -> HttpResponse:
    return redirect(url_if_routed("desk:home" if request.user.is_staff else "archive:list") or "account_email")
