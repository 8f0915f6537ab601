"""Each part keeps its own jobs. Importing them registers them."""

from members.archive import jobs as archive_jobs  # noqa: F401
from members.subscriptions import jobs as subscription_jobs  # noqa: F401
