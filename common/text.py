def one_line(text: str) -> str:
    """Safe in a header, in XML and in PostgreSQL, whatever was typed."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())
