"""Language codes as typed, and the language that a heading's own letters show."""

import re
from functools import cache, lru_cache

from rapidfuzz.distance import OSA

from concat_assets.names.scripts import CYRILLIC, LATIN, letter_script, word_without_look_alikes

UNDETERMINED = "und"

CODES = frozenset(
    re.findall(
        r"\w+",
        """aar abk ace ach ada ady afa afh afr ain aka akk alb ale alg alt amh ang anp apa ara arc arg arm
        arn arp art arw asm ast ath aus ava ave awa aym aze bad bai bak bal bam ban baq bas bat bej bel bem
        ben ber bho bih bik bin bis bla bnt bos bra bre btk bua bug bul bur byn cad cai car cat cau ceb cel
        cha chb che chg chi chk chm chn cho chp chr chu chv chy cmc cnr cop cor cos cpe cpf cpp cre crh crp
        csb cus cze dak dan dar day del den dgr din div doi dra dsb dua dum dut dyu dzo efi egy eka elx eng
        enm epo est ewe ewo fan fao fat fij fil fin fiu fon fre frm fro frr frs fry ful fur gaa gay gba gem
        geo ger gez gil gla gle glg glv gmh goh gon gor got grb grc gre grn gsw guj gwi hai hat hau haw heb
        her hil him hin hit hmn hmo hrv hsb hun hup iba ibo ice ido iii ijo iku ile ilo ina inc ind ine inh
        ipk ira iro ita jav jbo jpn jpr jrb kaa kab kac kal kam kan kar kas kau kaw kaz kbd kha khi khm kho
        kik kin kir kmb kok kom kon kor kos kpe krc krl kro kru kua kum kur kut lad lah lam lao lat lav lez
        lim lin lit lol loz ltz lua lub lug lui lun luo lus mac mad mag mah mai mak mal man mao map mar mas
        may mdf mdr men mga mic min mis mkh mlg mlt mnc mni mno moh mon mos mul mun mus mwl mwr myn myv nah
        nai nap nau nav nbl nde ndo nds nep new nia nic niu nno nob nog non nor nqo nso nub nwc nya nym nyn
        nyo nzi oci oji ori orm osa oss ota oto paa pag pal pam pan pap pau peo per phi phn pli pol pon por
        pra pro pus que raj rap rar roa roh rom rue rum run rup rus sad sag sah sai sal sam san sas sat scn
        sco sel sem sga sgn shn sid sin sio sit sla slo slv sma sme smi smj smn smo sms sna snd snk sog som
        son sot spa srd srn srp srr ssa ssw suk sun sus sux swa swe syc syr tah tai tam tat tel tem ter tet
        tgk tgl tha tib tig tir tiv tkl tlh tli tmh tog ton tpi tsi tsn tso tuk tum tup tur tut tvl twi tyv
        udm uga uig ukr umb und urd uzb vai ven vie vol vot wak wal war was wel wen wln wol xal xho yao yap
        yid yor ypk zap zbl zen zgh zha znd zul zun zxx zza""",
    )
)
# ISO 639-1 and 639-2/T, withdrawn codes, and the abbreviations of Ukrainian and Russian cataloguing.
SYNONYMS: dict[str, str] = dict(
    re.findall(
        r"(\w+)=(\w+)",
        """uk=ukr ua=ukr ru=rus en=eng de=ger fr=fre pl=pol be=bel bg=bul cs=cze sk=slo es=spa it=ita pt=por
        nl=dut hu=hun ro=rum la=lat el=gre he=heb ar=ara zh=chi ja=jpn ko=kor sv=swe fi=fin da=dan no=nor
        lt=lit lv=lav et=est sr=srp hr=hrv sl=slv tr=tur ka=geo hy=arm kk=kaz fa=per yi=yid
        sqi=alb hye=arm eus=baq mya=bur zho=chi ces=cze nld=dut fra=fre kat=geo deu=ger ell=gre isl=ice
        mkd=mac mri=mao msa=may fas=per ron=rum slk=slo bod=tib cym=wel scc=srp scr=hrv mol=rum
        укр=ukr рус=rus рос=rus анг=eng нім=ger нем=ger пол=pol фра=fre бел=bel біл=bel""",
    )
)
_CYRILLIC_KEYS = str.maketrans("йцукенгшщзфыівапролдячсмить", "qwertyuiopassdfghjklzxcvbnm")
_LATIN_KEYS = str.maketrans("qwertyuiopasdfghjklzxcvbnm", "йцукенгшщзфывапролдячсмить")
_OFTEN_MISTYPED = ("ukr", "rus", "eng", "ger", "fre", "pol")

_SHARED = "абвгдежзклмнопрстуфхцчш"
_RUSSIAN = _SHARED + "ийщъыьэюяё"
# Where letters fit several of these, the earliest is taken.
_ALPHABETS = {
    "ukr": set(_SHARED + "ийщьюяґєії"),
    "rus": set(_RUSSIAN),
    "bel": set(_SHARED + "йыьэюяёіў"),
    "srp": set(_SHARED + "иђјљњћџ"),
    "mac": set(_SHARED + "иѓѕјљњќџѐѝ"),
    "bul": set(_SHARED + "ийщъьюяѝ"),
    "tat": set(_RUSSIAN + "әөүҗңһ"),
    "kaz": set(_RUSSIAN + "әғқңөұүһі"),
}
_ENDINGS = {
    "ukr": re.compile(r"[сцз]ьк(?:ий|а)\b| \w+йович\b|[бпвмфр]'[яю]"),
    "rus": re.compile(r"[сц]к(?<=\w{5})(?:ий|ая)\b| \w+ \w+(?:евич|[ое]вна)\b"),
}
# The first of each is assumed where nothing else tells. Any language not named here is written in Latin.
_WRITTEN_IN = {
    CYRILLIC: """ukr rus bel bul srp mac cnr rue tat kaz kir tgk mon bak chv che chu oss abk sah udm kom
        bua xal""",
    "ga": "gre grc",
    "da": "jpn",
    "ea": "chi jpn kor",
    "fa": "ara per urd ota pus uig kur",
    "ha": "heb yid lad arc jrb",
    "ia": "tha",
    "ja": "hin san mar nep",
    "ka": "kor",
    "la": "tam",
    "ma": "geo",
    "mb": "arm",
}
_NOT_LATIN = set(" ".join(_WRITTEN_IN.values()).split()) - {"srp", "cnr", "kur", "kaz", "lad"}
_CYRILLIC_TOO = {"uzb", "aze", "tuk", "crh", "rum", "bos"}


@lru_cache(maxsize=1000)
def language_code(typed: str) -> str:
    """The ISO 639-2/B code that was meant; empty if that cannot be told."""
    code = word_without_look_alikes(typed.strip(" #|")).lower()
    if code in CODES:
        return code
    if known := SYNONYMS.get(code) or SYNONYMS.get(code.translate(_LATIN_KEYS)):
        return known
    code = code.translate(_CYRILLIC_KEYS)
    if code in CODES:
        return code
    near = [common for common in _OFTEN_MISTYPED if len(code) == 3 and OSA.distance(code, common) <= 1]
    return near[0] if len(near) == 1 else ""


@cache
def usual_script(language: str) -> str:
    return next((script for script, users in _WRITTEN_IN.items() if language in users.split()), LATIN)


@cache
def suits(language: str, script: str) -> bool:
    if language == UNDETERMINED:
        return False
    if script == LATIN:
        return language not in _NOT_LATIN
    if script == CYRILLIC and language in _CYRILLIC_TOO:
        return True
    return script not in _WRITTEN_IN or language in _WRITTEN_IN[script].split()


def usual_language(script: str) -> str:
    return "eng" if script == LATIN else _WRITTEN_IN.get(script, UNDETERMINED)[:3]


@lru_cache(maxsize=1000)
def cyrillic_languages(name: str) -> tuple[str, ...]:
    """The languages whose spelling this name fits, the likeliest first."""
    name = name.lower()
    fitting = _languages_with(frozenset(name).difference(_SHARED, " .-"))
    if fitting[:2] == ("ukr", "rus"):
        shown = [language for language, ending in _ENDINGS.items() if ending.search(name)]
        if len(shown) == 1:
            return (*shown, *fitting[2:])
    return fitting


@lru_cache(maxsize=10_000)
def _languages_with(characters: frozenset[str]) -> tuple[str, ...]:
    letters = {letter for letter in characters if letter_script(letter) == CYRILLIC}
    return tuple(language for language, alphabet in _ALPHABETS.items() if letters <= alphabet)


def language_shown(name: str, script: str, stated: str) -> tuple[str, bool]:
    """The name's language, and whether its letters confirm it. Undetermined if they only refute `stated`."""
    if script != CYRILLIC:
        return (stated if suits(stated, script) else UNDETERMINED), False
    fitting = cyrillic_languages(name)
    telling = bool(fitting) and fitting[:2] != ("ukr", "rus")
    if suits(stated, script) and (stated in fitting or stated not in _ALPHABETS or not fitting):
        return stated, telling and stated == fitting[0]
    return (fitting[0], True) if telling else (UNDETERMINED, False)
