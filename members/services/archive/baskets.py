"""What a basket delivers, as released notices tell it. A spin-off makes it, and later events in its shares alter it."""

from collections.abc import Collection

from django.db.models import QuerySet

from members.models import ArchivedBasket, ArchivedEvent
from members.services.archive import standing
from notices.document import SeriesRow


def made_for(event: ArchivedEvent, row: SeriesRow) -> ArchivedBasket | None:
    """The basket that this result put the series on."""
    made = event.baskets.filter(is_new=True) if row.deliverable else []
    return next((basket for basket in made if dict(basket.deliverable) == dict(row.deliverable)), None)


def as_made(ticker: str) -> ArchivedBasket | None:
    return _told().filter(ticker=ticker, is_new=True).last()


def changes_to(basket: ArchivedBasket) -> list[ArchivedBasket]:
    """Those that stand, in the order in which they apply."""
    adjusted, _ = standing.in_order(list(_told().filter(ticker=basket.ticker)))
    return [change for change in adjusted if not change.is_new]


def holding(tickers: Collection[str]) -> list[str]:
    """The tickers of the baskets that now have this share in them."""
    now = ([basket, *changes_to(basket)][-1] for basket in _told().filter(is_new=True, event__is_latest=True))
    return [basket.ticker for basket in now if any(ticker in tickers for ticker, _ in basket.deliverable)]


def _told() -> QuerySet[ArchivedBasket]:
    return ArchivedBasket.objects.select_related("event__notice").order_by("event__notice__publication_id")
