"""Telling the legacy code page of a text that is not Unicode.

An export often has a dozen bytes beyond ASCII: a unit, or AM and PM. That is too little for
charset-normalizer's statistics, so the words that plants use and the look of each script come
first, and it decides between the code pages that remain.
"""

import re
import unicodedata
from functools import cache

from esterification.files.calendar_words import all_languages, bare
from esterification.files.vocabulary import Words, listed_words, spaced, words

CODE_PAGES = {
    "cp1252": "Western European",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese, Big5",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp874": "Thai",
    "cp1256": "Arabic",
    "cp1253": "Greek",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp850": "Western European, DOS",
    "cp866": "Cyrillic, DOS",
}
"""Where the text does not tell two apart, the earlier is taken."""

# The codes of each standard's characters for everyday use.
_EVERYDAY = {
    "gb18030": (0xB0A1, 0xD7F9, 0xA1),
    "cp950": (0xA440, 0xC67E, 0x40),
    "cp932": (0x829F, 0x9872, 0x40),
    "cp949": (0xB0A1, 0xC8FE, 0xA1),
}
_ALPHABETS = (
    "äöüß áéíóúñü áàâãçéêíóôõú àâçéèêëîïôùûœ àèéìòù åäöæøé ąćęłńóśźż áčďéěíňóřšťúůýžľôä "
    "áéíóöőúüű ăâîşţ çğıi̇öşüâ ąčęėįšųūž ăâđêôơưàáéèíóúù\u0300\u0301\u0303\u0309\u0323"
)
_SIGNS = "°µ²³±·–—‘’“”€№«»º℃℉％（）：，、。／－～\u00a0\u3000"
_PIECE = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f]+(?:\.[^\x00-\x7f]+)*")
_UNITS = re.compile("℃|℉|[°º][CFKС]|µ[ge]|m³")
_KNOWN_WORD = 2.0
_AS_GOOD = 0.97
_FEWEST_BYTES_FOR_STATISTICS = 40


def likely_code_page(sample: bytes) -> str:
    """The code page in which some lines, with all their bytes beyond ASCII, make most sense."""
    texts = {}
    for code_page in CODE_PAGES:
        try:
            texts[code_page] = sample.decode(code_page)
        except UnicodeDecodeError:
            continue
    scores = {page: _sense(text, page) for page, text in texts.items()}
    best = max(scores.values())
    rivals = [page for page in scores if scores[page] >= best - abs(best) * (1 - _AS_GOOD)]
    enough = sum(byte > 127 for byte in sample) >= _FEWEST_BYTES_FOR_STATISTICS
    if enough and len({texts[page] for page in rivals}) > 1:
        from charset_normalizer import from_bytes

        matches = from_bytes(sample, cp_isolation=rivals)
        coherence = {str(match): match.coherence for match in matches}
        return max(rivals, key=lambda page: coherence.get(texts[page], 0))
    return max(rivals, key=scores.__getitem__)


def _sense(text: str, code_page: str) -> float:
    """Each byte of a likely word counts for a code page, and each of an unlikely one against."""
    score = 0.0
    for piece in {piece for piece in _PIECE.findall(text) if not piece.isascii()}:
        width = 2 if code_page in _EVERYDAY else 1
        score += _KNOWN_WORD * width * _known_characters(piece)
        score += width * sum(char in _SIGNS for char in piece)
        for word in re.split(f"[{_SIGNS}.]", piece):
            if not word.isascii():
                score += _as_ideographs(word, code_page) if width == 2 else _as_letters(word)
    return score


def _known_characters(piece: str) -> int:
    count = len(_UNITS.findall(piece))
    word = _UNITS.sub("", piece).strip(_SIGNS)
    if word.isascii() or any(unicodedata.category(char)[0] in "SCN" for char in word):
        return count
    calendar = all_languages()
    if (len(word) > 1 and bare(word) in calendar.months) or bare(word) in calendar.halves:
        return count + _beyond_ascii(word)
    rest = _vocabulary().without(word)
    known = (
        _beyond_ascii(word)
        if _vocabulary().make_up(word)
        else _beyond_ascii(spaced(word)) - _beyond_ascii(rest)
    )
    return (
        count
        + (known if known > 1 or len(word) > 3 else 0)
        + len(re.findall("[年月日년월일]", rest))
    )


@cache
def _vocabulary() -> Words:
    return words(*listed_words())


def _beyond_ascii(text: str) -> int:
    return sum(not char.isascii() for char in text)


def _as_ideographs(word: str, code_page: str) -> float:
    low, high, least_second_byte = _EVERYDAY[code_page]
    foreign = [char for char in word if not char.isascii()]
    if len(foreign) == 1 and re.search("[a-z]", word):  # an accent and the letter after it
        return -1.0
    score = 0.0
    for char in foreign:
        code = int.from_bytes(char.encode(code_page, "replace"))
        if not ((low <= code <= high and code % 256 >= least_second_byte) or char == "ー"):
            score -= 1.0
        elif code_page == "cp949":
            # Every Korean syllable is an everyday Chinese character too, but not the reverse.
            score += 2.3 if _is_common_syllable(char) else 0.5
        else:
            score += 2.0
    return score


def _is_common_syllable(char: str) -> bool:
    """Whether it lacks double consonants, rare vowels and rare endings."""
    initial, rest = divmod(ord(char) - ord("가"), 21 * 28)
    vowel, final = divmod(rest, 28)
    return (
        initial not in (1, 4, 8, 10, 13)
        and vowel not in (3, 10, 15)
        and final in (0, 1, 4, 8, 16, 17, 21)
    )


def _as_letters(word: str) -> float:
    foreign = [char for char in word if not char.isascii()]
    scripts = {unicodedata.name(char, "?").split()[0] for char in word} - {"COMBINING"}
    is_cased_well = word[1:] == word[1:].lower() or word.isupper()
    if any(unicodedata.category(char)[0] not in "LM" for char in word) or len(scripts) > 1:
        return -len(foreign)
    if not is_cased_well or unicodedata.category(word[0])[0] == "M":
        return -len(foreign) / 2
    if scripts != {"LATIN"}:
        return len(foreign) * (0.95 if len(word) > 2 and not word.isupper() else 0.7)
    letters = set("".join(foreign).lower())
    is_of_one_language = any(letters <= set(alphabet) for alphabet in _ALPHABETS.split())
    is_likely = is_of_one_language and len(foreign) <= max(1, 0.7 * len(word))
    return len(foreign) if is_likely else -len(foreign) / 2
