"""What a column's title or a label suggests, in several languages. Patterns have no accents."""

# ruff: noqa: RUF001

import re
import unicodedata
from functools import lru_cache

GONE = (
    r"left|exit\w*|drop ?(ped)? ?outs?|dropped|withdr[ae]w\w*|died|dead|deaths?|deceased|dod|"
    r"expired|discharg\w+|transfer+(ed)?|moved|migrated|relocated|closed|closure|ltfu|"
    r"lost to \w+|opt(ed)? ?out|unsubscri\w+|inactive|deactivated|graduated|terminat\w+|"
    r"discontinu\w+|miscarriage|fallec\w+|muert[oae]|defuncion|egres\w+|salida|retir\w+|"
    r"traslad\w+|abandon\w*|inactiv[oa]|deces|decedee?|sortie?|transferee?|demenagee?|obito|"
    r"falec\w+|saida|transferid[oa]|desist\w+|verstorben|gestorben|austritt\w*|ausgeschieden|"
    r"verzogen|meninggal|keluar|pindah|amefariki|amehama|vefat|ayr[iı]ld[iı]|умер\w*|выбы\w+"
)
ENDING = (
    r"(?<!week )(?<!period )(?<!month )(end|stop|leave|leaving|removal) date|"
    r"date (of )?(end|leaving)|(fecha (de )?)?baja"
)
STAYING = (
    r"active|enrol+ed|alive|eligible|consent(ed)?|current|ongoing|open|in (care|program\w*)|"
    r"on (treatment|art)|en (seguimiento|tratamiento)|em (acompanhamento|tratamento)|"
    r"subscribed|retained|activ[oa]|ativ[oa]|viv[oa]|actif|vivante?|aktiv|aktif"
)
PRIORITY = (
    r"priorit\w*|priorid\w*|risk|highrisk|hrp|urgent\w*|vulnerab\w+|riesgo|risque|risco|risiko|"
    r"hochrisiko|oncelik\w*|приоритет\w*|риск\w*"
)
HIGH = r"(very )?high( risk)?|urgent\w*|priority|alt[oa]|elevee?|haute?|hoch|tinggi"
ORDINARY = r"(low|medium|moderate|normal)( risk)?|routine|standard|baj[oa]|baix[oa]|medi[oa]|faible"
PLACE = (
    r"cent(re|er|ro)|site|clinic\w*|clinique|facility|hospital|village|district|region|ward|block|"
    r"school|branch|cluster|org ?unit|data access group|phc|sede|distrito|aldea|zentrum|standort|"
    r"desa|puskesmas|kituo|merkez|sheet"
)
REPEAT = r"attempts?|try|retry|call|dose|day|weekday|time|slot|status|seq\w*|instance|message"
CALL_RESULT = (
    r"answer\w*|pick(ed)? ?up|picked|connect\w*|reached|success\w*|deliver\w*|complete\w*|"
    r"call (status|result|outcome)|disposition|respond\w*"
)
CALL_LABEL = r"(un|not )?answered|no answer|busy|voicemail|unreachable|(not )?(connected|reached)"
NOT_YET = r"scheduled|pending|booked|queued|planned|upcoming|programad[oa]|pendiente|agendad[oa]"
OWN_CLOCK = r"gestat\w*|pregnan\w*|age|remaining|since|day of (the )?week|week day"
OTHER_DATE = r"birth|dob|born|enrol\w*|regist\w+|due|edd|lmp|nacimiento|naissance"
PERCENT = r"percent\w*|pct|perc|share|porcent\w*|pourcent\w*|prozent|persen\w*"
AMOUNT = (
    r"s|secs?|seconds?|ms|mins?|minutes?|hours?|hrs|duration|dur|length|time|counts?|n|num|number|"
    r"total|days|doses|pills|steps|calls|times|segundos|minutos|duracion|duracao|duree|secondes|"
    r"dauer|sekunden|minuten|anzahl|durasi|detik|saniye|sure"
)
NO_ANSWER = r"unk|unknown|dk|don t know|do not know|refused|missing|no answer|not (known|asked)"
_NOT_GONE = re.compile(
    rf"\b((not|no|non|never|nicht|nao|pas|belum|tidak)( yet| been| ha| se)* ({GONE})|({GONE}) in$|"
    r"left (\w+ ){0,2}(message|msg|voicemail)|(message|msg|voicemail) left|"
    r"(phone|battery|line|sim|call) (was |is |got )?(dead|died|dropped|expired)|dropped call)\b"
)


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """ "exitDate_2" is exit and date."""
    spaced = unicodedata.normalize("NFKD", re.sub("([a-z])([A-Z])", r"\1 \2", text))
    bare = "".join(letter for letter in spaced if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+", bare.lower()))


def suggests(text: str, *patterns: str) -> bool:
    """Some of its words match."""
    return bool(re.search(rf"\b({'|'.join(patterns)})\b", " ".join(words(text))))


def means(text: str, *patterns: str) -> bool:
    """All of its words match, apart from an "is" or a "has" in front."""
    return bool(re.fullmatch(rf"((is|has|still) )?({'|'.join(patterns)})", " ".join(words(text))))


def means_gone(label: str) -> bool:
    return suggests(_NOT_GONE.sub("", " ".join(words(label))), GONE)
