"""What every endpoint shares, and the endpoints for one's own account and the audit log."""
