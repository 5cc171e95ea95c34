"""The colours of every chart: Okabe and Ito's set, which colour-blind readers can tell apart."""

COLOURS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000", "999933")
GREY = "8C8C8C"
BLACK = COLOURS.index("000000")


def colour(place: int) -> str:
    """A colour as six hexadecimal digits. The set repeats."""
    return COLOURS[place % len(COLOURS)]
