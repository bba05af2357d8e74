"""Words in a name that are not names: particles, titles and marks of generation."""

import re


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


PARTICLES = _set(
    """af al am auf av ben bin da dal dall' das de degli dei del della dell' dem den der des di do dos du d'
    el het ibn la las le les lo los l' of op te ten ter the und van vande vanden vander vom von y zu zum zur
    't аль бен бин бін ван да дал дас де дей дель делла ден дер ди ді до дос ду дю ибн ібн ла ле лос тен тер
    фон цу эль ель ал оглы огли кызы кизи д'"""
)

# These are never forenames, however they are capitalised.
_HONORIFICS = _set(
    """sir dame lady mrs mrs. mr. miss dr. prof. rev. mme mme. mlle freiherr freifrau freiin graf gräfin
    fürst fürstin comte comtesse vicomte abbé baroness baronin viscount сэр леди леді князь княгиня княжна
    граф графиня графіня баронесса баронеса митрополит архиепископ архієпископ епископ єпископ патриарх
    патріарх протоиерей протоієрей архимандрит архімандрит иеромонах ієромонах игумен ігумен священник
    священик академик академік проф. акад. д-р св. прп. свт. прот. писатель письменник письменниця"""
)
# These are titles in lower case, but Earl, Duke and Барон are also given names.
_TITLES = _HONORIFICS | _set(
    """lord baron earl duke duc duchesse marquis marquise prince princesse king queen count countess saint
    sainte père frère conte ritter edler herzog prinz сер лорд барон герцог маркиз маркіз принц король
    королева царь цар император імператор папа святой святий гетман гетьман поэт поет
    roi reine empereur pape évêque cardinal emperor empress pope bishop archbishop sultan könig königin
    kaiser papst koning re rey król car cesarz král císař"""
)
_GENERATIONS = _set(
    """jr. jr sr. sr junior senior fils père мл. ст. мол. младший старший молодший отец сын батько син"""
)
_PATRONYMIC = re.compile(r"\w{2,}(?:[оеє]вич|[ьмт]ич|ліч|[оеії]вна|[иі]чна)|ілліч|ильич|лукич", re.IGNORECASE)


def is_particle(word: str) -> bool:
    return word.lower() in PARTICLES


def is_title(word: str) -> bool:
    return word.lower() in _HONORIFICS or word in _TITLES or is_generation(word)


def has_title(text: str) -> bool:
    """For text set apart by a comma or brackets, where even Earl is a title."""
    return any(word.lower() in _TITLES or word.lower() in _GENERATIONS for word in text.split())


def is_generation(word: str) -> bool:
    return word in _GENERATIONS or word in ("Jr.", "Jr", "Sr.", "JR.", "Младший", "Старший", "Молодший")


def is_patronymic(word: str) -> bool:
    return bool(_PATRONYMIC.fullmatch(word))
