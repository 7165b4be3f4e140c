"""What a material is, told from the words in its name, and what we take for it when nothing else is known."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache


@dataclass(frozen=True, slots=True)
class Substance:
    name: str
    kind: str
    unit_weight: float
    modulus: float = 1e9
    poisson: float = 0.2
    hollow: bool = False  # drawn as a solid layer that is mostly air, so the density of its metal does not apply


CONCRETE = Substance("concrete", "concrete", 25e3, 30e9)
STEEL = Substance("steel", "steel", 78.5e3, 210e9, 0.3)
MASONRY = Substance("masonry", "masonry", 18e3, 5e9)
TIMBER = Substance("timber", "timber", 5e3, 11e9, 0.3)
BY_KIND = {substance.kind: substance for substance in (CONCRETE, STEEL, MASONRY, TIMBER)}


def _plain(text: str) -> str:
    """In lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


class _Stems:
    """Stems may stand anywhere in a word, as compounds need. `<` and `>` mark a word's ends, and `_` is a space.

    The few that are regular expressions are compiled when they are first tried.
    """

    def __init__(self, stems: str) -> None:
        self._stems = stems

    def are_in(self, words: str) -> bool:
        """The words are as `_spaced` gives them."""
        literals, pattern = self._prepared
        return any(map(f" {words} ".__contains__, literals)) or bool(pattern and re.search(pattern, words))

    @cached_property
    def _prepared(self) -> tuple[list[str], str]:
        stems = _plain(self._stems).split()
        patterns = [stem for stem in stems if not set("?*+([^$").isdisjoint(stem)]
        literals = [re.sub("[<>_]", " ", stem) for stem in stems if stem not in patterns]
        return literals, re.sub("[<>]", r"\\b", "|".join(patterns)).replace("_", " ")


_CONCRETE = "concret beton betão hormigón calcestruzzo cemento_armato żelbet бетон 混凝土 砼 コンクリート 콘크리트"
_STEEL = "steel <aço> <acero <acier stahl staal <stalen> acciaio <stål <teräs <сталь 钢 鋼 鉄骨"
_MASONRY = """masonry <brick blockwork alvenaria tijolo mampostería albañilería ladrillo maçonnerie <brique
    mauerwerk ziegel kalksand kalkzand metselwerk baksteen muratura <matton laterizi <tegl <tegel murverk murværk
    <cegł кирпич кладка 砌 砖 磚 煉瓦 レンガ"""
_TIMBER = """timber <wood> glulam <clt> <lvl> madeira <madera <bois> holz <hout hout> legno <trä> <træ> <tre>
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
        _MASONRY
        + """ <blocks?> <cmu> sand_?lime calcium_silicate <blocos?> <bloques?> <blocs?> parpaing betonstein
        betonsteen <blocch?[io] <pustak <bloczk <блок ブロック""",
    ),
    (
        Substance("lightweight concrete", "concrete", 19e3, 20e9),
        """light_?weight.*concrete concrete.*light_?weight leichtbeton lichtbeton concreto_leve hormigón_ligero
        béton_léger керамзитобетон 轻骨料 軽量コンクリート""",
    ),
    (CONCRETE, _CONCRETE + " <rcc?> <stb> <cls> precast cast_in_(place|situ) <жб> <ж_б>"),
    (TIMBER, _TIMBER + " wood> lumber <spruce <pine> <oak> <fir> <larch <osb> <bsh> <kvh> fichte <vuren 集成材"),
    (STEEL, _STEEL + " <metal+(o|e|ic|ica|ico|ique)?> <metaal <iron> <ferro> <hierro <eisen> металл 金属"),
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
_BEYOND_DOUBT = [
    (substance, _Stems(stems))
    for substance, stems in ((CONCRETE, _CONCRETE), (STEEL, _STEEL), (MASONRY, _MASONRY), (TIMBER, _TIMBER))
]


def _spaced(text: str) -> str:
    """Its letters only, with one space between words, those of camelCase too."""
    return " ".join(re.findall(r"[^\W\d_]+", _plain(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text))))


@lru_cache(maxsize=4096)
def substance_named(text: str) -> Substance | None:
    """From a material's name or category."""
    words = _spaced(text)
    return next((substance for substance, stems in _STEMS if stems.are_in(words)), None)


def substance_in_label(label: str) -> Substance | None:
    """From an element's type name or description, which may speak of anything: one structural word and no other."""
    return _labelled(re.sub(r"\d+", " ", label))  # labels that differ only in a number share one answer


@lru_cache(maxsize=4096)
def _labelled(label: str) -> Substance | None:
    words, whole = _spaced(label), substance_named(label)
    found = [substance for substance, stems in _BEYOND_DOUBT if stems.are_in(words)]
    # Reinforced concrete is "steel concrete" in German and Chinese, and concrete blocks are masonry.
    if CONCRETE in found and whole and whole.kind in ("concrete", "masonry") and TIMBER not in found:
        return whole if whole.kind == "concrete" or MASONRY in found else None
    return whole if len(found) == 1 and whole and whole.kind == found[0].kind else None
