"""What the desk's pages and its API both show of an event or a notice. It only reads."""
