from django.urls import path

from members.positions import views

app_name = "positions"
urlpatterns = [path("", views.check, name="check")]
