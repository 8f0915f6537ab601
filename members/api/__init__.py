"""The API for what has been published, and for being told of it."""
