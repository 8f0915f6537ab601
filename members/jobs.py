"""Each part keeps its own jobs. Importing them registers them."""

from members.archive import jobs as archive_jobs  # noqa: F401
