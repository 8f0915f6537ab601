"""The API for events, and for notices on their way to publication."""
