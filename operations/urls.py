from django.urls import path

from operations import probes, views

app_name = "operations"

urlpatterns = [
    path("healthz", probes.healthz, name="healthz"),
    path("readyz", probes.readyz, name="readyz"),
    path("metrics", probes.metrics, name="metrics"),
    path("jobs/", views.jobs, name="jobs"),
    path("jobs/alert/", views.alert, name="alert"),
    path("jobs/retry/", views.retry_all, name="retry_all"),
    path("jobs/<int:pk>/retry/", views.retry, name="retry"),
    path("jobs/<int:pk>/dismiss/", views.dismiss, name="dismiss"),
]
