"""Every route under /api/v1/."""

from rest_framework.routers import SimpleRouter

from adjustments.imports.api.routes import FeedRoutes, ImportRoutes

app_name = "api"
router = SimpleRouter(use_regex_path=False)
router.register("desk/imports", ImportRoutes, "desk-import")
router.register("feed", FeedRoutes, "feed")

urlpatterns = router.urls
