from django.urls import path
from django.views.generic import RedirectView

from accounts.access import staff

app_name = "desk"
urlpatterns = [
    path("desk/events/<int:pk>/", staff(RedirectView.as_view(url="/")), name="event"),
    path("desk/notices/<int:pk>/", staff(RedirectView.as_view(url="/")), name="notice"),
]
