from django.urls import path

from notices.house_style import views

app_name = "house_style"

urlpatterns = [
    path("desk/house-style/", views.edit, name="edit"),
    path("desk/house-style/numbering/", views.numbering, name="numbering"),
    path("desk/house-style/history/", views.history, name="history"),
    path("desk/house-style/history/<int:version>/go-back/", views.go_back, name="go_back"),
    path("desk/house-style/<slug:section>/", views.edit, name="section"),
    path("desk/house-style/<slug:section>/preview/", views.preview, name="preview"),
    path("desk/house-style/<slug:section>/sample.pdf", views.sample_pdf, name="sample_pdf"),
    path("logos/<slug:sha256>.png", views.logo, name="logo"),
]
