"""One function for each verb of the desk, and the readings that they share. docs/architecture.md has the map."""
