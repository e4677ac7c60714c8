"""Turns of phrase that several parts need."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def capital(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the letters of a name alone."""
    return text[:1].upper() + text[1:]
