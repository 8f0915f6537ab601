from django.urls import URLPattern, URLResolver, include, path

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("members.urls")),  # First, since the PDFs are asked for most.
    path("", include("accounts.urls")),
    path("", include("operations.urls")),
    path("", include("adjustments.urls")),
    path("", include("notices.urls")),
    path("api/", include("config.api_urls")),
]

handler400 = "common.api.errors.bad_request"
handler404 = "common.api.errors.not_found"
handler500 = "common.api.errors.server_error"
