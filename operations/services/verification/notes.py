"""What `exdate verify` can say besides faults."""


class Note(str):
    """Something to know that does not fail the verification."""
