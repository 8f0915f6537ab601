"""Celery, mail and logs."""
