from fractions import Fraction

from django.utils.formats import get_format

from counting import table


def rounded(priority: Fraction) -> str:
    """To two decimals, with the reader's decimal mark."""
    return table.rounded(priority).replace(".", get_format("DECIMAL_SEPARATOR"))
