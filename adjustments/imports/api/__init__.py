"""The API for imports, and for the feed that posts market data."""
