from django.urls import include, path

from adjustments.imports import views

app_name = "imports"

_pages = [
    path("", views.import_list, name="list"),
    path("new/", views.new_import, name="new"),
    path("<int:pk>/", views.import_detail, name="detail"),
    path("<int:pk>/progress/", views.progress, name="progress"),
    path("<int:pk>/answer/", views.answer, name="answer"),
    path("<int:pk>/read-again/", views.read_again, name="read_again"),
    path("<int:pk>/confirm/", views.confirm, name="confirm"),
    path("<int:pk>/discard/", views.discard, name="discard"),
    path("files/<int:pk>/", views.source_file, name="source_file"),
]
urlpatterns = [path("desk/imports/", include(_pages))]
