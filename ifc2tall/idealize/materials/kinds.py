"""Recognize what a material is from the words in its name, in many languages, and give default properties for it."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache


@dataclass(frozen=True, slots=True)
class Substance:
    """What a material is, with the properties that are taken for it when nothing else is known."""

    name: str  # in words for the user
    kind: str  # "concrete", "steel", "masonry", "timber", or "other" for what bears no load
    unit_weight: float  # in N/m³
    modulus: float = 1e9  # Young's modulus, in Pa
    poisson: float = 0.2
    hollow: bool = False  # drawn as a solid layer that is mostly air, so the density of its metal does not apply


CONCRETE = Substance("concrete", "concrete", unit_weight=25e3, modulus=30e9)
STEEL = Substance("steel", "steel", unit_weight=78.5e3, modulus=210e9, poisson=0.3)
MASONRY = Substance("masonry", "masonry", unit_weight=18e3, modulus=5e9)
TIMBER = Substance("timber", "timber", unit_weight=5e3, modulus=11e9, poisson=0.3)
BY_KIND = {substance.kind: substance for substance in (CONCRETE, STEEL, MASONRY, TIMBER)}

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


_CONCRETE_STEMS = (
    "concret beton betão hormigón calcestruzzo cemento_armato żelbet бетон 混凝土 砼 コンクリート 콘크리트"
)
_STEEL_STEMS = "steel <aço> <acero <acier stahl staal <stalen> acciaio <stål <teräs <сталь 钢 鋼 鉄骨"
_MASONRY_STEMS = """masonry <brick blockwork alvenaria tijolo mampostería albañilería ladrillo maçonnerie <brique
    mauerwerk ziegel kalksand kalkzand metselwerk baksteen muratura <matton laterizi <tegl <tegel murverk murværk
    <cegł кирпич кладка 砌 砖 磚 煉瓦 レンガ"""
_TIMBER_STEMS = """timber <wood> glulam <clt> <lvl> madeira <madera <bois> holz <hout hout> legno <trä> <træ> <tre>
    limträ limtre <drewn древес дерев 木"""

# The first match counts. Words that outrank a structural one lead: "Concrete, screed" is screed. Those that
# yield to it come last: "Glass-fibre reinforced concrete" is concrete.
_VOCABULARY = [
    (
        Substance("insulation", "other", 0.5e3),
        """insulation <wool> rockwool glasswool <batt> polystyr poliestireno polyurethan <[ex]ps> <pir> isolamento
        isolante aislamiento aislante isolation <isolant dämm isolatie isolering isolasjon izolacj <wełna styropian
        minerale_wol mineralwolle утеплит изоляц минват 保温 隔热 岩棉 断熱""",
    ),
    (
        Substance("screed", "other", 21e3),
        """screed contrapiso betonilha <solado recrecido <chape> estrich dekvloer massetto avjämning afretning
        påstøp wylewka jastrych стяжка 找平""",
    ),
    (
        Substance("plasterboard", "other", 9e3),
        "plaster_?board gypsum dry_?wall wall_?board gesso <yeso pladur plâtre <placo gips гипс <гкл> 石膏",
    ),
    (
        Substance("stud framing or metal sheeting", "other", 2e3, hollow=True),
        """<stud_layer metal_studs?> metalstud furring <(metal|steel)_deck trapezblech ständerwerk
        <bac_acier <zin[ck]$ 龙骨
        压型钢板""",
    ),
    (
        Substance("bitumen", "other", 14e3),
        "bitum <betum <betún <roofing_felt dachpappe <битум рубероид 防水",
    ),
    (Substance("asphalt", "other", 23e3), "asphalt asfalt асфальт 沥青 アスファルト"),
    (
        Substance("tiling", "other", 20e3),
        """<tiles?> <tiling <telhas?> azulejo <tejas?> baldosa carrelage <tuile fliese dachziegel dachstein dakpan
        <tegels> tegelwerk piastrell <tegol <kakel <płytk dachówk плитка черепиц 瓷砖 面砖 地砖 <瓦 筒瓦 タイル""",
    ),
    (
        Substance("flooring", "other", 7e3),
        "flooring parquet parket carpet teppich moquette tapijt linoleum <vinyl underlayment <laminate?> паркет 地毯",
    ),
    (Substance("aluminium", "other", 27e3, 70e9, 0.3), "alumin allumin алюмин 铝 アルミ"),
    (
        Substance("aerated concrete masonry", "masonry", 7e3, 2e9),
        """aerated <aac> <alc> ytong porenbeton gasbeton gazobeton cellenbeton (beton|concreto|hormigón)_cell?ula
        lättbetong газобетон пенобетон 加气""",
    ),
    (
        MASONRY,
        _MASONRY_STEMS
        + """ <blocks?> <cmu> sand_?lime calcium_silicate <blocos?> <bloques?> <blocs?> parpaing betonstein
        betonsteen <blocch?[io] <pustak <bloczk <блок ブロック""",
    ),
    (
        Substance("lightweight concrete", "concrete", 19e3, 20e9),
        """light_?weight.*concrete concrete.*light_?weight leichtbeton lichtbeton concreto_leve hormigón_ligero
        béton_léger керамзитобетон 轻骨料 軽量コンクリート""",
    ),
    (CONCRETE, _CONCRETE_STEMS + " <rcc?> <stb> <cls> precast cast_in_(place|situ) <жб> <ж_б>"),
    (TIMBER, _TIMBER_STEMS + " wood> lumber <spruce <pine> <oak> <fir> <larch <osb> <bsh> <kvh> fichte <vuren 集成材"),
    (STEEL, _STEEL_STEMS + " <metal+(o|e|ic|ica|ico|ique)?> <metaal <iron> <ferro> <hierro <eisen> металл 金属"),
    (
        MASONRY,
        "^(?!.*crushed).*stone> <pedra <piedra <pierre stein> steen> <pietra <kamień камень granit marble 石材",
    ),
    (
        Substance("plaster or mortar", "other", 19e3),
        """plaster <render> stucco mortar argamassa reboco mortero enlucido enduit mortier putz mörtel <stuc
        pleister intonaco <malta> <puts> <tynk штукатур раствор 砂浆 抹灰 モルタル""",
    ),
    (
        Substance("glass", "other", 25e3, 70e9),
        "glass> <glazing glas> verglasung <vidro <vidrio <verre> <vitrage <vetro <szkło стекл 玻璃 ガラス",
    ),
    (
        Substance("a membrane", "other", 10e3),
        "membran <vapou?r <damp_?proof folie> <foil> <folia> dampfsperre <epdm> <pvc> <plastic> <rubber пленка",
    ),
    (
        Substance("earth or gravel", "other", 18e3),
        "gravel crushed <soil> <earth> <sand> <brita> <grava> gravier <kies> <grind> ghiaia <żwir гравий грунт 碎石",
    ),
    (
        Substance("air", "other", 0.0),
        "<air> ^cavity$ <ar> <aire> <luft <lucht ^spouw$ <aria> powietrz воздух воздуш 空气 空気",
    ),
]
_STEMS = [(substance, _Stems(stems)) for substance, stems in _VOCABULARY]

# Words that name a structural material wherever they stand, even in the name of an element.
_UNAMBIGUOUS_STEMS = [
    (CONCRETE, _Stems(_CONCRETE_STEMS)),
    (STEEL, _Stems(_STEEL_STEMS)),
    (MASONRY, _Stems(_MASONRY_STEMS)),
    (TIMBER, _Stems(_TIMBER_STEMS)),
]


@lru_cache(maxsize=4096)
def substance_from_name(text: str) -> Substance | None:
    """Return the substance that a material's name or category tells, if any."""
    words = _normalize_words(text)
    for substance, stems in _STEMS:
        if stems.occur_in(words):
            return substance
    return None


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
