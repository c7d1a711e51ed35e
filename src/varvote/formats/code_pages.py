"""Guesses the legacy code page of a file that is not UTF-8.

A ballot file has only a few names with special letters, too little for statistical detection. So each code
page spells those names, and the spellings are ranked by their oddities: things that no language writes.
"""

import re
import unicodedata

# In order of preference, where spellings are equally plausible.
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_ALPHABET_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "koi8_r")
# The byte pairs that stand for each page's everyday characters.
_COMMON_PAIRS = {
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98]."),
    "gb18030": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp949": re.compile(rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]"),
    "big5": re.compile(rb"[\xa1\xa4-\xc6].", re.S),
}
# The special letters of some languages. A word keeps to one of these sets.
_LANGUAGES = (
    "àâçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüïªº", "áâãàçéêíóôõú", "àèéìòù", "åäöæøéü", "áðéíóúýþæö",
    "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž",
    "âçğıîöşûü", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž",
)  # fmt: skip
_RARE = "ðþýÿţź"  # more often another letter, such as a Turkish ğ, ş or ı, in the wrong page
_PUNCTUATION = "’‘“”–—…€£°«»¿¡®™\xa0"
_MARGIN = 0.5  # a spelling within this of the best is a rival


def rank_pages(words: list[bytes]) -> list[str]:
    """The likeliest code page for these words, then its rivals: those that spell them otherwise, as well."""
    oddities = {}
    spellings = set()
    for page in (*_LATIN_PAGES, *_ALPHABET_PAGES, *_COMMON_PAIRS):
        try:
            spelt = tuple(word.decode(page) for word in words)
        except UnicodeDecodeError:
            continue
        if spelt not in spellings:
            spellings.add(spelt)
            oddities[page] = sum(_oddities(word, page) for word in spelt)
    ranked = sorted(oddities, key=oddities.__getitem__)
    least = oddities[ranked[0]]  # mac_roman spells any bytes, so there is one
    return [page for page in ranked if oddities[page] <= 1.25 * least + _MARGIN]


def _oddities(word: str, page: str) -> float:
    special = [letter for letter in word if not letter.isascii() and letter not in _PUNCTUATION]
    letters = [letter for letter in special if letter.isalpha()]
    plain = sum(letter.isascii() and letter.isalpha() for letter in word)
    if page in _COMMON_PAIRS:
        rare = sum(not _COMMON_PAIRS[page].fullmatch(letter.encode(page)) for letter in special)
        # Korean bytes always make Chinese, whereas a long Chinese word seldom makes Korean by chance.
        doubt = {"cp932": 0, "cp949": 0.12}.get(page, 0.05 * len(letters))
        return 1.5 * rare + doubt + (1.25 if plain else 0)
    odd = _misplaced(word)
    if page in _ALPHABET_PAGES:
        return odd + _alphabet_oddities("".join(letters)) + (1.5 * len(letters) if plain else 0)
    lower = [letter.replace("İ", "ı").lower() for letter in letters]
    odd += min(sum(letter not in language for letter in lower) for language in _LANGUAGES)
    odd += 0.3 * sum(letter in _RARE for letter in lower)
    return odd + 0.6 * max(0, len(letters) - 3 * plain - 1)  # accents need plain letters between them


def _misplaced(word: str) -> float:
    """Capitals and symbols within a word."""
    odd = 0.0
    for before, sign, after in zip(" " + word, word, word[1:] + " ", strict=False):
        if sign.isupper() and before.islower() and not (before + sign).isascii():
            odd += 1
        elif not sign.isascii() and not sign.isalpha() and sign not in "’\xa0":
            neighbours = before.isalpha() + after.isalpha()
            if sign in _PUNCTUATION:
                odd += (0, 0.25, 1)[neighbours]
            elif len(word) > 1:
                odd += 1
    return odd


def _alphabet_oddities(letters: str) -> float:
    """Names in Cyrillic and Greek start with a capital and have vowels. Hebrew and Arabic show neither."""
    if not letters:
        return 0
    if letters.lower() == letters.upper():
        final_forms = sum(letter in "ךםןףץةى" for letter in letters[:-1])
        return 0.3 + final_forms + sum(letter in "àâçèéêëîïôùûüœ" for letter in letters)
    bare = unicodedata.normalize("NFD", letters.lower())
    odd = (
        sum(letter in "ђѓѕљњћќџўґΐΰ" for letter in letters.lower())
        + bare[:-1].count("ς")
        + (bare[0] in "ъыь")
    )
    odd += not re.search("[аеиоуыэюяіαεηιουω]", bare)
    # Greek misread as Cyrillic is full of rare letters. Greek itself has one accent to a word.
    is_greek = "α" <= bare[0] <= "ω"
    misfit = 0.5 * (bare.count("\u0301") != 1) if is_greek else 0.1 * len(re.findall("[йъэюцщфп]", letters))
    return odd + misfit + (0 if letters.istitle() else 0.4)
