"""From facts to the words of a notice. Plain Python: no database, no clock and no WeasyPrint."""

from notices.wording.composing import compose
from notices.wording.style import HouseStyle

__all__ = ["HouseStyle", "compose"]
