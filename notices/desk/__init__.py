"""The pages where product managers and approvers work."""
