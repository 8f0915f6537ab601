"""Exdate's own standard sentences, in the groups in which an exchange edits them."""
