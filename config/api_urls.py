"""Every route under /api/."""

from django.urls import include, path
from rest_framework.routers import SimpleRouter

from accounts.api import account, docs, record
from adjustments.api import calculations, rulebook, series, underlyings
from adjustments.imports.api.routes import FeedRoutes, ImportRoutes
from members.api import checks, lookups, notices, reach, subscriptions, webhooks
from members.archive.urls import EXTENSIONS
from notices.api.events import EventRoutes
from notices.api.notices import DeskNoticeRoutes

router = SimpleRouter(use_regex_path=False)
router.register("notices", notices.NoticeRoutes, "notice")
router.register("underlyings", lookups.ShareRoutes, "underlying")
router.register("lineages", lookups.LineageRoutes, "lineage")
router.register("calendar", lookups.CalendarRoutes, "calendar")
router.register("calculations", calculations.CalculationRoutes, "calculation")
router.register("position-checks", checks.PositionRoutes, "position-check")
router.register("pdf-checks", checks.PdfRoutes, "pdf-check")
router.register("subscriptions", subscriptions.SubscriptionRoutes, "subscription")
router.register("feed-addresses", subscriptions.FeedAddressRoutes, "feed-address")
router.register("webhooks", webhooks.WebhookRoutes, "webhook")
router.register("webhook-deliveries", webhooks.WebhookDeliveryRoutes, "webhook-delivery")
router.register("account", account.AccountRoutes, "account")
router.register("tokens", account.TokenRoutes, "token")

router.register("desk/underlyings", underlyings.UnderlyingRoutes, "desk-underlying")
router.register("desk/series", series.SeriesRoutes, "desk-series")
router.register("desk/suspensions", underlyings.SuspensionRoutes, "desk-suspension")
router.register("desk/isin-blocks", underlyings.IsinBlockRoutes, "desk-isin-block")
router.register("desk/events", EventRoutes, "desk-event")
router.register("desk/calculations", calculations.StoredCalculationRoutes, "desk-calculation")
router.register("desk/notices", DeskNoticeRoutes, "desk-notice")
router.register("desk/deliveries", reach.ReachRoutes, "desk-delivery")
router.register("desk/rule-book", rulebook.RuleBookRoutes, "desk-rule-book")
router.register("desk/rule-sets", rulebook.RuleSetRoutes, "desk-rule-set")
router.register("desk/closed-days", rulebook.ClosedDayRoutes, "desk-closed-day")
router.register("desk/audit-entries", record.AuditRoutes, "desk-audit-entry")
router.register("desk/staff", record.StaffRoutes, "desk-staff")
router.register("desk/imports", ImportRoutes, "desk-import")
router.register("feed", FeedRoutes, "feed")

_files = [
    path(f"notices/<notice:slug>.{end}", notices.FileRoutes.as_view({"get": format}, basename="notice"), name=format)
    for format, end in EXTENSIONS.items()
]

app_name = "api"
urlpatterns = [
    path("v1/", include([*_files, *router.urls])),
    path("schema/", docs.schema, name="schema"),
    path("docs/", docs.page, name="docs"),
]
