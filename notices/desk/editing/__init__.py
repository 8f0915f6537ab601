"""The form beside the notice that it produces."""
