"""What every route of the API shares, and the routes for one's own account and the audit trail."""
