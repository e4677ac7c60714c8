"""Which code page a text is in, when it is not Unicode and does not say.

The usual detectors need sentences, and a timetable has only a few names. So each reading is judged
by what no name does in any language, and the user is told whenever two readings could be right.
"""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from itertools import islice, pairwise

from pegasus.errors import Problem, quoted
from pegasus.wording import capital

# Of readings that look equally good, the earlier is taken.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "koi8_r": "Cyrillic, KOI8",
    "euc_jp": "Japanese, EUC",
    "gbk": "Chinese",
    "euc_kr": "Korean",
    "cp950": "Chinese, Big5",
}
_COMMON = list(CODE_PAGES)[:4]  # any other is too easily mistaken for one that is not listed
# These can decode almost any bytes, so most characters must be among the everyday ones.
_EVERYDAY = {"gbk": rb"[\xa1-\xf7][\xa1-\xfe]", "cp950": rb"[\xa1\xa4-\xc6]."}
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_BESIDE_LETTERS = "\xa0\u3000–—‘’“”„…«»·・（）、。"
_ALPHABETS = ("LATIN", "CYRILLIC", "GREEK")
_MOST_WORDS = 500


def guess_encodings(data: bytes) -> tuple[dict[str, str], bool]:
    """The different texts that look best, by code page, and whether the first is sure."""
    texts: dict[str, str] = {}
    for page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            if (text := data.decode(page)) not in texts.values() and "\0" not in text:
                texts |= {page: text} if _is_everyday(text, page) else {}
    odd = {page: sum(map(_oddities, _foreign_words(text))) for page, text in texts.items()}
    fewest = min(odd.values(), default=0)
    best = {page: text for page, text in texts.items() if odd[page] == fewest}
    return best, not fewest and len(best) == 1 and next(iter(best)) in _COMMON


def assumption(name: str, texts: dict[str, str], in_browser: bool) -> Problem:
    """It shows a word as it was read, and as it might have been."""
    (page, text), *others = texts.items()
    words = {each: _foreign_words(reading) or [""] for each, reading in texts.items()}
    # The word on which the readings differ most.
    alike = max(zip(*words.values(), strict=False), key=lambda each: len(set(each)))
    word, give = alike[0], "choose" if in_browser else "give --encoding"
    how = "choose its code page" if in_browser else "name its code page with --encoding"
    advice = f"If that is wrong, {how}"
    if others:
        advice = "; ".join(
            f"for {quoted(meant)} ({CODE_PAGES[other]}), {give} {other}"
            for (other, _), meant in zip(others, alike[1:], strict=True)
        )
    cause = (
        f"this is not UTF-8, so it is read as {CODE_PAGES[page]} ({page}), which gives"
        f" {quoted(word)}. {capital(advice)}. Or save it as UTF-8"
    )
    return Problem(name, text.count("\n", 0, text.find(word)) + 1, cause)


def _is_everyday(text: str, page: str) -> bool:
    if page not in _EVERYDAY:
        return True
    letters = {each for word in _foreign_words(text) for each in _NOT_ASCII.findall(word)}
    common = sum(bool(re.match(_EVERYDAY[page], each.encode(page, "replace"))) for each in letters)
    return 2 * common >= len(letters)


def _foreign_words(text: str) -> list[str]:
    words = (found[0] for found in _WORD.finditer(text) if _NOT_ASCII.search(found[0]))
    return list(islice(words, _MOST_WORDS))


def _oddities(word: str) -> int:
    word = word[:60]
    accented = sum(_script(each) == "LATIN" and not each.isascii() for each in word)
    rare = sum(
        _script(each) == "HALFWIDTH" or unicodedata.category(each)[0] == "C" for each in word
    )
    cases = "".join("U" if each.isupper() else "l" if each.islower() else " " for each in word)
    rare += "UUl" in cases and not any(map(str.isascii, word))  # ДПєю
    return (accented == len(word) > 2) * accented + rare + sum(map(_is_odd, pairwise(word)))


def _is_odd(pair: tuple[str, str]) -> bool:
    first, second = pair
    if (first + second).isascii() or first in _BESIDE_LETTERS or second in _BESIDE_LETTERS:
        return False
    if not (first.isalpha() and second.isalpha()):
        return True  # £ódŸ
    scripts = {_script(first), _script(second)}
    if len(scripts) > 1 and scripts <= {*_ALPHABETS}:
        return True  # Plzeт
    if len(scripts) > 1:
        return first.islower() or second.islower()  # Z黵ich, but not JR東京
    return first.islower() and second.isupper()


def _script(character: str) -> str:
    return unicodedata.name(character, "?").split()[0]
