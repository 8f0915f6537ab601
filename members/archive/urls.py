from django.urls import path, re_path

from members.archive.catalogue import SLUG
from members.archive.views import lookups, notices

EXTENSIONS = {"pdf": "pdf", "csv": "csv", "xlsx": "xlsx", "json": "json", "iso20022": "xml"}

app_name = "archive"
urlpatterns = [
    *(
        re_path(rf"^(?P<slug>{SLUG})\.{extension}\Z", notices.download, {"format": format}, name=format)
        for format, extension in EXTENSIONS.items()
    ),
    re_path(rf"^(?P<slug>{SLUG})/\Z", notices.notice_page, name="notice"),
    path("", notices.notice_list, name="list"),
    path("number/", notices.by_number, name="number"),
    path("underlyings/", lookups.underlyings, name="underlyings"),
    path("underlyings/<int:pk>/", lookups.underlying, name="underlying"),
    path("series/", lookups.series, name="series"),
    path("calendar/", lookups.month_page, name="calendar"),
    path("verify/", lookups.verify, name="verify"),
]
