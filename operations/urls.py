from django.urls import path

from operations.views import jobs, probes

app_name = "operations"

urlpatterns = [
    path("healthz", probes.healthz, name="healthz"),
    path("readyz", probes.readyz, name="readyz"),
    path("metrics", probes.metrics, name="metrics"),
    path("jobs/", jobs.jobs, name="jobs"),
    path("jobs/alert/", jobs.alert, name="alert"),
    path("jobs/retry/", jobs.retry_all, name="retry_all"),
    path("jobs/<int:pk>/retry/", jobs.retry, name="retry"),
    path("jobs/<int:pk>/dismiss/", jobs.dismiss, name="dismiss"),
]
