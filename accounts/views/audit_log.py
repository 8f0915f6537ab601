"""The audit log, as staff read it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.access import staff
from accounts.forms.audit_log import AuditLogFilterForm
from accounts.views.audit_changes import changes_in
from common.pagination import paginate


@staff
def audit_log(request: HttpRequest) -> HttpResponse:
    filters = AuditLogFilterForm(request.GET)
    page = paginate(request, filters.entries())
    context = {"filters": filters, "page": page, "rows": [(entry, changes_in(entry)) for entry in page]}
    return render(request, "accounts/audit_log.html", context)
