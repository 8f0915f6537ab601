"""Every route under /api/v1/."""

from rest_framework.routers import SimpleRouter

app_name = "api"
router = SimpleRouter(use_regex_path=False)

urlpatterns = router.urls
