"""The pages on which the house style is edited, tried out and looked back on."""

from base64 import b64encode
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.access import SignedInRequest, allow, readers, staff
from accounts.models import Role
from accounts.roles import lacks_role
from common import clock
from common.forms import posted_version, refusals_as_messages, refusals_shown_on
from common.pagination import paginate
from notices import pdf
from notices.forms.house_style import LETTERHEAD, SECTIONS, LastNumberForm, NumberingForm, SectionForm, form_for
from notices.house_style import current, logo_for, style_of
from notices.models import HouseStyleVersion, Logo, NumberCounter, Restore
from notices.services import house_style_changes
from notices.services.numbering import confirm_last_number, start_numbering, why_not_start_numbering
from notices.wording.samples import sample_document, sample_using, samples
from notices.wording.style import HouseStyle
from notices.wording.style_changes import changes


@staff
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: SignedInRequest, section: str = LETTERHEAD) -> HttpResponse:
    form = _form(request, section)
    if form.is_valid():
        with refusals_shown_on(form):
            style = replace(form.edited(), version=form.cleaned_data["version"])
            saved = house_style_changes.save(request.user, style, logo=form.new_logo, note=form.cleaned_data["note"])
            messages.success(request, f"Version {saved.version} is saved. Notices not yet published now follow it.")
            return redirect(request.path)
        if form.cleaned_data["version"] != form.style.version:
            form.add_error(None, "The history shows the change. Save again to replace it with what you typed here.")
            form.data = form.data.dict() | {"version": form.style.version}
    context = {"form": form, "sections": SECTIONS, "reasons": house_style_changes.why_not_save(request.user)}
    return render(request, "notices/house_style/edit.html", context | _preview(request, section, form))


@staff
@require_POST
def preview(request: SignedInRequest, section: str) -> HttpResponse:
    form = _form(request, section)
    typed = [field for field in form if not form.has_error(field.name, "required")]
    faults = [(field.label, error) for field in typed for error in field.errors]
    return render(request, "notices/house_style/preview.html", _preview(request, section, form) | {"faults": faults})


@staff
@require_POST
def sample_pdf(request: SignedInRequest, section: str) -> HttpResponse:
    form = _form(request, section)
    document = _preview(request, section, form)["document"]
    content = pdf.render(document, form.new_logo or logo_for(document))
    headers = {"Content-Disposition": 'inline; filename="sample-notice.pdf"'}
    return HttpResponse(content, content_type="application/pdf", headers=headers)


@staff
@require_safe
def history(request: SignedInRequest) -> HttpResponse:
    page = paginate(request, HouseStyleVersion.objects.select_related("saved_by"))
    earlier = HouseStyleVersion.objects.in_bulk([stored.version - 1 for stored in page], field_name="version")
    in_use, not_allowed = current(), house_style_changes.why_not_save(request.user)
    versions = [(stored, changes(style_of(earlier.get(stored.version - 1)), style_of(stored))) for stored in page]
    context = {"page": page, "versions": versions, "sections": SECTIONS, "in_use": in_use, "reasons": not_allowed}
    context["is_default"] = not changes(in_use, HouseStyle())
    return render(request, "notices/house_style/history.html", context)


@allow(Role.ADMINISTRATOR)
@require_POST
def go_back(request: SignedInRequest, version: int) -> HttpResponse:
    to = get_object_or_404(HouseStyleVersion, version=version) if version else None
    with refusals_as_messages(request):
        saved = house_style_changes.go_back(request.user, to, posted_version(request))
        messages.success(request, f"{saved.note}, saved as version {saved.version}.")
    return redirect("house_style:history")


@staff
@require_http_methods(["GET", "HEAD", "POST"])
def numbering(request: SignedInRequest) -> HttpResponse:
    year = clock.today().year
    counter = NumberCounter.objects.filter(year=year).first() or NumberCounter(year=year)
    if restore := Restore.objects.filter(checked_at=None).last():
        return _last_number(request, counter, restore)
    form = NumberingForm(request.POST if request.method == "POST" else None, initial={"first": counter.first})
    if form.is_valid():
        with refusals_shown_on(form):
            start_numbering(request.user, form.cleaned_data["first"])
            messages.success(request, f"The first notice of {year} will have number {form.cleaned_data['first']}.")
            return redirect(request.path)
    reasons = why_not_start_numbering() or lacks_role(request.user, Role.ADMINISTRATOR, to="set the first number")
    context = {"form": form, "counter": counter, "reasons": reasons, "sections": SECTIONS, "section": "numbering"}
    return render(request, "notices/house_style/numbering.html", context)


def _last_number(request: SignedInRequest, counter: NumberCounter, restore: Restore) -> HttpResponse:
    form = LastNumberForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_shown_on(form):
            confirm_last_number(request.user, form.cleaned_data["last"])
            messages.success(request, "The last number is confirmed.")
            return redirect(request.path)
    reasons = lacks_role(request.user, Role.ADMINISTRATOR, to="confirm the last number")
    context = {"form": form, "counter": counter, "reasons": reasons, "sections": SECTIONS, "section": "numbering"}
    return render(request, "notices/house_style/last_number.html", context | {"restore": restore})


@readers
@require_safe
@cache_control(private=True, max_age=365 * 24 * 3600, immutable=True)
def logo(request: HttpRequest, sha256: str) -> HttpResponse:
    return HttpResponse(bytes(get_object_or_404(Logo, pk=sha256).content), content_type="image/png")


def _form(request: HttpRequest, section: str) -> SectionForm:
    if section not in SECTIONS:
        raise Http404
    data = (request.POST, request.FILES) if request.method == "POST" else ()
    return form_for(section, current(), *data)


def _preview(request: HttpRequest, section: str, form: SectionForm) -> dict[str, Any]:
    form.is_valid()
    style, new_logo = (form.edited(), form.new_logo) if form.is_bound else (form.style, None)
    in_hand = request.headers.get("HX-Trigger-Name", "") if form.is_bound else next(iter(form.fields))
    sample = sample_using(in_hand, preferred=request.POST.get("sample", ""))
    return {
        "section": section,
        "samples": samples(),
        "sample": sample,
        "document": sample_document(sample, style, clock.today()),
        "logo_url": f"data:image/png;base64,{b64encode(new_logo).decode()}" if new_logo else "",
    }
