"""One function for each verb on a notice. docs/architecture.md has the map."""
