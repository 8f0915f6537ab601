"""Taking the desk's files in: upload, read, answer, preview, confirm."""
