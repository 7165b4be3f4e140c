"""The words by which materials are named, in some twenty languages.

Each list holds word stems with white space between them. Letter case and accents do not matter. A stem may stand
anywhere in a word, as compound words need. `<` and `>` mark a word's start and end, and `_` is a space. A few stems are
regular expressions.
"""

from ifc2tall.idealize.materials.substances import (
    AERATED_MASONRY,
    AIR,
    ALUMINIUM,
    BITUMEN,
    CONCRETE,
    GLASS,
    INSULATION,
    LIGHTWEIGHT_CONCRETE,
    MASONRY,
    MEMBRANE,
    PLASTERBOARD,
    PLASTIC_SHEET,
    ROOF_COVERING,
    SCREED,
    SHEET_METAL,
    SHEETING,
    STEEL,
    TIMBER,
    TIMBER_FRAMING,
    Substance,
)

CONCRETE_STEMS = """concret beton betão hormigón formigó calcestruzzo cemento_armato żelbet бетон σκυρόδ 混凝土 砼
    コンクリート 콘크리트"""
STEEL_STEMS = """steel <aço> <acero <acier stahl staal <stalen> acciaio <stål <teräs> <teräks <ocel <çelik <acél>
    <сталь 钢 鋼 鉄骨 강재 철골"""
MASONRY_STEMS = """masonry <brick blockwork alvenaria tijolo mampostería albañilería ladrillo maçonnerie <brique
    mauerwerk ziegel kalksand kalkzand metselwerk baksteen muratura <matton laterizi <tegl <tegel murverk murværk
    <cegł <zdivo <cihl <cihel <tehl tiili muuraus <tuğla <tégla <cărămid кирпич кладка <цегл 砌 砖 磚 煉瓦 レンガ 벽돌
    조적"""
TIMBER_STEMS = """timber <wood> glulam <clt> <lvl> madeira <madera <bois> holz <hout hout> legno <trä> <træ> <tre>
    limträ limtre limtræ massivtre massivträ konstruktionsträ trevirke <drewn <dřev <puu> liimapuu massiivipuu
    <ahşap древес дерев 木 목재"""

_INSULATION_STEMS = """insulation <wool> rockwool glasswool mineralwool stonewool <batts?> polystyr polistir
    poliestireno polyur[ei]th?a?n poliuretan polyisocyan styro <[ex]ps> <pir> <pur> <pu> <resol> foam_?glas
    cellular_glass
    <wood_?fib(re|er)(?!.*(board|cement)) cellulos celulos zellulos isover <paroc> <glava> kooltherm <icynene
    isolamento isolante aislamiento aislante isolation <isolant coibent <lã_(de_)?(rocha|vidro|mineral)
    <lana_(d[ei]_)?(roc|vidrio|vetro|mineral|legno|madera) <laine> fibre_de_bois
    dämm isolierung wolle> mineralfaser holzfaser hartschaum schaumglas isolatie <wol> steenwol glaswol houtwol
    isolering isolasjon <ull> mineralull steinull stenull glassull glasull träull treull <uld> mineraluld stenuld
    glasuld cellplast trefiberiso eriste eristys (mineraali|kivi|lasi|vuori|puhallus|sellu)villa
    izolac <wełn <vlna> <vaty?> <vata> minerální_vl yalıtım <yünü szigetel gyapot
    утеплит изоляц ізоляц минват <вата> <ваты> минераловат пенопол пеноплекс пенопласт
    保温 保溫 隔热 隔熱 岩棉 矿棉 玻璃棉 聚苯 挤塑 聚氨酯 断熱 ウール 단열 그라스울"""

_FRAMING_STEMS = """(timber|wood|wooden)_?(stud|joist|rafter|fram) <studwork <joists?> <rafters?>
    bindingsverk bindingsværk stenderverk
    <stender bjelkelag bjælkelag träbjälklag regelverk regelstomme träreg(el|lar) trästomme træskelet
    holzständer holzrahmen holzriegel holztafel holzbalkenlage balkenlage <sparren houtskelet <hsb> balklaag
    ossature_(en_)?bois solivage entramado_(ligero|de_madera) telaio_in_legno puurunko rankarunko
    szkielet_drewn dřevěný_rám деревянный_каркас 木龙骨 木骨架 軸組 枠組"""
_NOT_TIMBER = "steel|metal|stål|stahl|staal|alumin|concret|beton"

# The first match counts. Words that outrank a structural one lead: "Concrete, screed" is screed. Those that
# yield to it come last: "Glass-fibre reinforced concrete" is concrete.
SUBSTANCES = [
    (TIMBER_FRAMING, f"^(?!.*({_NOT_TIMBER})).*({'|'.join(_FRAMING_STEMS.split())})"),
    (LIGHTWEIGHT_CONCRETE, "dämmbeton isolationsbeton полистиролбетон"),
    (MASONRY, "dämmziegel dämmstein"),
    (INSULATION, _INSULATION_STEMS),
    (
        SCREED,
        """screed contrapiso betonilha <solado recrecido <chape> estrich dekvloer massetto avjämning afretning
        avretting påstøp pågjutning tasoite wylewka jastrych <potěr mazanina стяжка 找平""",
    ),
    (
        PLASTERBOARD,
        """plaster_?board gypsum dry_?wall wall_?board gesso <yeso pladur plâtre <placo gips gyproc fermacell kipsi
        sádro <sdk> <gkb> <gkf> alçı гипс гіпс <гкл> 石膏 石こう せっこう 석고""",
    ),
    (
        SHEETING,
        """<stud_layer (metal|steel)_?stud furring <(metal|steel)_deck trapezblech ständerwerk metallständer
        stålreg(el|lar) stålstender <bac_acier <bar_joist <zin[ck]$ copper_(sheet|roof|clad) kupferblech standing_seam
        профнастил профлист
        龙骨 压型钢板""",
    ),
    (
        BITUMEN,
        "bitum <betum <betún <roofing_felt dachpappe takpapp tagpap <papa> <битум рубероид 防水",
    ),
    (Substance("asphalt", "other", 23e3), "asphalt asfalt асфальт 沥青 アスファルト"),
    (
        ROOF_COVERING,
        """<roof(ing)?_?tile <tiles?_roof <pantile <telhas?> <tejas?> <tuile dachziegel dachstein dakpan <tegol takstein
        takpann tagsten dachówk черепиц <瓦 筒瓦""",
    ),
    (
        Substance("tiling", "other", 20e3),
        """<tiles?> <tiling azulejo baldosa carrelage fliese <tegels> tegelwerk piastrell <kakel <flis(er)?> <płytk
        <dlažb плитка 瓷砖 面砖 地砖 タイル""",
    ),
    (
        Substance("flooring", "other", 7e3),
        """flooring parquet parket carpet teppich moquette tapijt linoleum <vinyl underlayment <laminate?> gulvbelegg
        паркет ламинат линолеум 地毯""",
    ),
    (ALUMINIUM, "alumin allumin alumiini <alu> hliník алюмин 铝 鋁 アルミ 알루미늄"),
    (
        AERATED_MASONRY,
        """aerated <aac> <alc> ytong siporex <hebel> por[eo]n?beton gass?beton gaz_?o?beton cellenbeton
        (beton|concreto|betão|hormigón|calcestruzzo)_cell?ula beton_komórk lättbetong kevytbetoni газобетон пенобетон
        газосиликат газоблок 加气""",
    ),
    (
        MASONRY,
        MASONRY_STEMS
        + """ <blocks?> <cmu> sand_?lime calcium_silicate <blocos?> <bloques?> <blocs?> parpaing <agglos?> betonstein
        betonsteen <blocch?[io] <pustak <bloczk <silka> silikat(y|ow) porotherm poroton <leca> lettklinker murblo
        murstein mursten harkko tvárnic <adobe> <блок ブロック""",
    ),
    (
        LIGHTWEIGHT_CONCRETE,
        """light_?weight.*concrete concrete.*light_?weight leichtbeton lichtbeton lettbetong letbeton concreto_leve
        betão_leve hormigón_ligero béton_léger calcestruzzo_(al)?legger керамзитобетон 轻骨料 軽量コンクリート""",
    ),
    (
        CONCRETE,
        CONCRETE_STEMS
        + """ <rcc?> <stb> <cls> precast cast_in_(place|situ) hollow_?core kanaalplaat breedplaat hulldekke håldäck
        huldæk ontelolaatta prédalle <жб> <ж_б>""",
    ),
    (
        TIMBER,
        TIMBER_STEMS
        + """ wood> lumber <spruce <pine> <oak> <fir> <larch <osb> <bsh> <kvh> <bsp> <klh> <kerto <x_?lam> fichte
        <eiche> lärche <vuren <sapin> <chêne> lamellé <abete> <pino> <pinho> <furu> chipboard particle_?board
        spanplatte spaanplaat sponplate spånskiva spånplade kryssfiner krydsfiner multiplex contreplaqué vaneri
        lastulevy sahatavara sklejka překližk фанер <брус <сосн 集成材 合板""",
    ),
    (
        STEEL,
        STEEL_STEMS
        + """ <metal+(o|e|ic|ica|ico|ique)?> <metaal <iron> <ferro> <hierro <eisen> konstruk(sjon|tion)sstål
        rakenneteräs металл 金属""",
    ),
    (
        MASONRY,
        """^(?!.*crushed).*stone> <pedra <piedra <pierre stein> steen> natursten <pietra <kamień <kámen <kivi> камень
        granit marble marmor 石材""",
    ),
    (
        Substance("plaster or mortar", "other", 19e3),
        """plaster <render> stucco mortar argamassa reboco mortero enlucido enfoscado revoco enduit mortier putz mörtel
        <stuc pleister intonaco <malta> <puts> <puss> <puds> rappaus laasti <tynk omítk штукатур раствор 砂浆 抹灰
        モルタル""",
    ),
    (INSULATION, "insulat <foam> fib(re|er)_?glass glass_fib(re|er) schaum <schuim <cork> <kork <liège> <cortiça"),
    (SHEETING, "sandwich_?(pan|elem) panel_sándwich panneau_sandwich сэндвич <blech wellblech <blacha <plech"),
    (
        GLASS,
        """glass> <glazing glas> verglasung <vidro <vidrio <verre> <vitrage <vetro <szkło <sklo> <lasi> стекл 玻璃
        ガラス""",
    ),
    (
        MEMBRANE,
        """membran <vapou?r <damp_?proof folie> <foil> <folia> dampfsperre dampfbremse dampsperre vindsperre ångspärr
        dampspærre höyrynsulku abdichtung étanchéité impermeabiliz <epdm> <pvc> <plastic> <rubber пленка мембран""",
    ),
    (
        Substance("earth or gravel", "other", 18e3),
        """gravel crushed <soil> <earth> <sand> <brita> <grava> gravier <kies> schotter <grind> ghiaia <grus> <pukk>
        makadam <sora> <żwir <štěrk гравий щебень грунт 碎石""",
    ),
    (
        AIR,
        """<air> ^cavity$ <ar> <aire> <luft hinterlüft <lucht ^spouw$ <aria> ilmarako ilmaväli tuuletus powietrz vzduch
        воздух воздуш 空气 空気""",
    ),
]

# These tell only of a slab or a plate, and if nothing else does. On a wall or a member, they are more often a colour.
COVERINGS = [
    (PLASTIC_SHEET, "polycarbon policarbon polykarbon poliwęglan <acryl plexi <etfe> поликарбонат"),
    (
        SHEET_METAL,
        """copper kupfer <koper <cuivre <cobre <rame> <koppar <kobber <kupari <miedź <měď <медь 铜 銅 <zinc zink> <zink
        <sink <cynk цинк 锌 <lead> <blei> <lood> <plomb> <plomo> <chumbo <piombo <titan <tin> <brass> <bronze>
        galvani[sz] corrugated <chapa <tôle <lamiera blech> golfpla plåt> <pelti""",
    ),
    (
        ROOF_COVERING,
        """<slates?> schiefer ardoise pizarra ardósia ardesia <leien> <skif+er shingle schindel bardeau thatch <reet
        <riet> <chaume roofing roof_?cover dachdeckung dacheindeckung dachhaut dakbedekking couverture taktekking
        кровл""",
    ),
]

# Names that programs make up, in which a word for a material means something else.
PLACEHOLDERS = "<render_material"

# These tell only among the layers of an element. As its one material, a paint may stand for a concrete column.
FINISHES = """finish cladding siding lining sheathing <paint <coating kledning klädsel beklædning <verhous bekleidung
    verkleidung <belag> bekleding afwerking bardage parement revêtement revestim acabado acabamento rivestimento
    finitura okładzin <obklad облицов отделк 饰面 面层 仕上"""
CORES = "^load_?bearing ^structur ^core> ^tragend ^kern> ^dragend ^bærende ^bärande ^porteu ^estru[ct]+ur ^结构"
