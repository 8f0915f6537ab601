"""The API for calculations, the register and the rule book."""
