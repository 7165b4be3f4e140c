"""Recognize what a material is from the words in its name, in many languages."""

import re
import unicodedata
from functools import cached_property, lru_cache

from ifc2tall.idealize.materials import vocabulary
from ifc2tall.idealize.materials.substances import CONCRETE, MASONRY, STEEL, TIMBER, Substance

_REGEX_CHARACTERS = frozenset("?*+([^$")


def _fold(text: str) -> str:
    """Return the text in lower case and without accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def _normalize_words(text: str) -> str:
    """Return only the words of a text, folded and with one space between them. camelCase is split too."""
    split = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+", _fold(split)))


class _Stems:
    """A list of word stems to search for, written with white space between them.

    A stem may stand anywhere in a word, as compound words need. `<` and `>` mark a word's start and end, and `_` is a
    space. A few stems are regular expressions.
    """

    def __init__(self, stems: str) -> None:
        self._stems = stems

    def occur_in(self, words: str) -> bool:
        """Return whether any stem occurs in the words, which are as `_normalize_words` gives them."""
        literals, pattern = self._literals_and_pattern
        padded = f" {words} "
        if any(literal in padded for literal in literals):
            return True
        return bool(pattern and re.search(pattern, words))

    @cached_property
    def _literals_and_pattern(self) -> tuple[list[str], str]:
        """The plain stems, and one regular expression for all the others. They are prepared at the first search."""
        literals = []
        patterns = []
        for stem in _fold(self._stems).split():
            if _REGEX_CHARACTERS.isdisjoint(stem):
                literals.append(re.sub("[<>_]", " ", stem))
            else:
                patterns.append(stem)
        pattern = re.sub("[<>]", r"\\b", "|".join(patterns))
        return literals, pattern.replace("_", " ")


_STEMS = [(substance, _Stems(stems)) for substance, stems in vocabulary.SUBSTANCES]
_PLACEHOLDER_STEMS = _Stems(vocabulary.PLACEHOLDERS)
_COVERING_STEMS = [(substance, _Stems(stems)) for substance, stems in vocabulary.COVERINGS]
_FINISH_STEMS = _Stems(vocabulary.FINISHES)
_CORE_STEMS = _Stems(vocabulary.CORES)

# Words that name a structural material wherever they stand, even in the name of an element.
_UNAMBIGUOUS_STEMS = [
    (CONCRETE, _Stems(vocabulary.CONCRETE_STEMS)),
    (STEEL, _Stems(vocabulary.STEEL_STEMS)),
    (MASONRY, _Stems(vocabulary.MASONRY_STEMS)),
    (TIMBER, _Stems(vocabulary.TIMBER_STEMS)),
]


@lru_cache(maxsize=4096)
def substance_from_name(text: str) -> Substance | None:
    """Return the substance that a material's name or category tells, if any."""
    words = _normalize_words(text)
    if _PLACEHOLDER_STEMS.occur_in(words):
        return None
    for substance, stems in _STEMS:
        if stems.occur_in(words):
            return substance
    return None


def covering_from_name(text: str) -> Substance | None:
    """Return the sheet or roofing that the name of a slab's or plate's material tells, if any."""
    words = _normalize_words(text)
    return next((substance for substance, stems in _COVERING_STEMS if stems.occur_in(words)), None)


@lru_cache(maxsize=4096)
def names_a_finish(text: str) -> bool:
    """Return whether a text speaks of a finish or cladding, without saying what that is made of."""
    return _FINISH_STEMS.occur_in(_normalize_words(text))


@lru_cache(maxsize=4096)
def names_a_core(text: str) -> bool:
    """Return whether a layer's category or name says that it bears the load."""
    return _CORE_STEMS.occur_in(_normalize_words(text))


def substance_from_label(label: str) -> Substance | None:
    """Return the structural substance that an element's type name or description tells, if any.

    Such a label may speak of anything, so it counts only if it names one structural material and no other.
    """
    without_numbers = re.sub(r"\d+", " ", label)  # labels that differ only in a number share one cached answer
    return _substance_from_label(without_numbers)


@lru_cache(maxsize=4096)
def _substance_from_label(label: str) -> Substance | None:
    """Do the work of `substance_from_label`, for a label without numbers."""
    substance = substance_from_name(label)
    if substance is None:
        return None
    words = _normalize_words(label)
    mentioned = [structural for structural, stems in _UNAMBIGUOUS_STEMS if stems.occur_in(words)]
    # Reinforced concrete is "steel concrete" in German and Chinese, and concrete blocks are masonry.
    if CONCRETE in mentioned and TIMBER not in mentioned:
        if substance.kind == "concrete":
            return substance
        if substance.kind == "masonry":
            return substance if MASONRY in mentioned else None
    if len(mentioned) == 1 and substance.kind == mentioned[0].kind:
        return substance
    return None
