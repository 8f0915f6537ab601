"""Each part keeps its own jobs. Importing them registers them."""

from members.archive import jobs as archive_jobs  # noqa: F401
from members.deliveries import jobs as delivery_jobs  # noqa: F401
