"""Every list of words that the reader knows, in several languages, and how they are matched."""

# ruff: noqa: RUF001

import re
import unicodedata
from functools import lru_cache

# Whole cells, as they are spelt, with spaces between.
YES = (
    "yes y true t 1 1.0 1,0 x ✓ ✔ checked wahr vrai ja oui sí si sì sim verdadero verdadeiro vero "
    "tak ano da igen evet ya ndiyo ndio да так ναι हाँ हां haan হ্যাঁ نعم 是"
)
NO = (
    "no n false f 0 0.0 0,0 unchecked falsch faux nein non não nao falso nie ne nu nee nej nem "
    "hayır tidak hapana нет ні όχι नहीं nahi না لا 否"
)
MISSING = "na n/a #n/a nan null none - – — . ? \\n"
NO_VISIT = "none - – —"
DITTO = "\" '' ” 〃 ,, -do- ditto Ditto idem Idem"
# Turkish words that become other words without their dots, and are no words in English.
DOT_MATTERS = "kir|kirli|kil|sik|sinir|sinirli|sinirsiz|sinirda|ilik|diş|dişi|kiş|kişi|çiğ|isi"

ERROR = r"#[^\s#+]{2,14}[!?]|#(N/A|NV|N/D|N/B|Н/Д|YOK)|Err:\d{3}|#{3,}"  # a spreadsheet's

# Patterns for `suggests` and `means`, which have no accents.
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
# Titles of the columns that a worker needs on a sheet.
NAME = (
    r"((full|first|last|given|family|mother|patient|client|beneficiary|participant)( s)? )?name|"
    r"name of (the )?(mother|patient|client|beneficiary)|surname|nombres?|apellidos?|nom|prenom|"
    r"nome|nama|jina|vorname|nachname|имя|фио"
)
PHONE = r"(tele|cell|mobile )?phone|mobile|tel|msisdn|contact (no|number)|telefon[oe]?|celular|simu"
VILLAGE = r"village|hamlet|locality|settlement|aldea|aldeia|comunidad|desa|dusun|kijiji|dorf|село"
WORKER = r"worker|chw|asha|anm|volunteer|nurse|midwife|promotora?|agente?|kader|assigned to"
SHEET_TICK, SHEET_PERIOD = "Done", "List for"  # our own headings, by which sheets are known
CHECK_MARKS, CROSSES, DONE = "✓ ✔ ✔️ ✅ ☑ √", "x × ✗ ✘ ❌", "v ok done visited"
NO_VISIT_MADE = r"not (at )?home|no answer|away|unreachable|moved|travel+ing"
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
VISIT = r"(action|interven(tion|ed)|visit|treat(ment|ed)|besuch)\w*"
NOT_MADE = (
    r"cancel\w*|missed|planned|scheduled|pending|failed|absent|refused|not \w+|no show|"
    r"undeliver\w+|unsent|bounced|rejected"
)
COUNTABLE = r"([a-z]+ )?(call|visit|text|message|reminder|voucher|letter|session|intervention)"
KIND = r"(\w+ )?(call|visit|sms|text|message|reminder|voucher|llamada|visita|appel|visite)s?|phone"
UNTREATED = r"no \w+|not \w+|control|comparison|placebo|usual care|untreated|unvisited|inactive"
STATUS = r"status|outcome|result|statut|estado|situacion|situacao|durum"
OTHER_STATUS = r"marital|hiv|civil|result"
CODED = r"status|code"
MADE = r"done|made|found"
CALL_ENDED = r"dropped|transferred"
PERSON = r"enrol\w*|patient|participant|client|case|beneficiary|mother|program\w*|study"
LISTED = "listed|list|planned|drawn|lot|lottery"
VOID = (
    r"void\w*|deleted?|duplicated?|dup|invalid|test|dummy|cancel+ed|error|archived|retracted|"
    r"exclude?d?|anulad[oa]|eliminad[oa]|annulee?|supprimee?|storniert|geloscht"
)
BAD = (
    r"late|lateness|delay\w*|overdue|miss(ed|es)|no ?show|absen\w+|default\w*|fail\w*|pain|"
    r"sever\w+|symptom\w*|depress\w+|anxiety|distress|phq|gad|bdi|viral load|relapse\w*|"
    r"seizures?|infect\w+|ill(ness)?|sick\w*|disease|smok\w+|wheez\w+|risk|hba c|sbp|bp"
)
NOBODY = (
    r"n ?[ad]|nan|null|none|nil|no ?(one|body)|blank|empty|vacant|tb[acd]|unk|unknown|missing|"
    r"(un|not |not yet )(assigned|allocated|known|applicable|available)|no (worker|group)|"
    r"ningun[oa]?|sin asignar|nenhuma?|aucune?|keine?r?|tidak ada|нет"
)
PRIORITY_TITLE = r"priority|high ?risk|prioridad|prioridade|priorite|prioritat"
LEFT_TITLE = (
    r"left|dropped out|drop ?out|exited|withdrawn|died|dead|deceased|ltfu|lost to follow ?up|"
    r"opted out|unsubscribed"
)
# The words that a role's title may hold, likeliest first.
ROLE_TITLES = {
    "time": "week date today time period month day step timestamp wave round fecha datum semana "
    "semaine woche tanggal tarih quarter event epiweek wk mes mois periode periodo periodname "
    "ronda tarehe tydzien",
    "action": "action intervention intervened visited visit treatment treated visita visite besuch "
    "active contacted",
    "state": "state listened engagement listen percent pct share duration status score level "
    "seconds adherence outcome estado etat stan",
    "id": "id subject person mother beneficiary patient participant user client entity arm "
    "phone name",
}
OF_A_CALL = rf"^(?!.*(visit|interven)).*\b({CALL_RESULT})"  # but not visit_completed
NEVER_IN_ROLE = {
    "time": (GONE, ENDING, OTHER_DATE, "id"),
    "action": (OF_A_CALL, GONE, PRIORITY, "id|consent|lot|lottery"),
    "state": ("id", "call status"),
    "id": ("(call|visit|form|row|message|submission) id",),
}
MONTHS = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "januari februari maret april mei juni juli agustus september oktober november desember",
)
ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
DATE = r"date|datum|fecha|timestamp"
MOMENT = r"at|ts|epoch|unix"
YEARS_OF_AGE = r"y|years|yrs"
UNITS = {  # of several in one title, the first here counts
    "fortnight": r"fortnight(?:s|ly)?|biw|biweek",
    "week": r"week(?:s|ly|num|no)?|wks?|w|epiweek|isoweek|cw|kw|semanas?|semaines?|wochen?|minggu|"
    r"(?:sun|wed|thu|sat)w",
    "month": r"month(?:s|ly)?|mos?|mon|mth|m|mes|meses|mois|monate?|bulan",
    "quarter": r"quarter(?:s|ly)?|qtr|q|trimestre|quartal",
    "day": r"days?|d|dys?|ady|visitdy|dias?|jours?|tagen?|tag|giorn[oi]|hari|siku",
    "year": r"years?|yrs?|y|yyyy|fy|isoyear|epiyear|ano|anio|annee|jahr|tahun",
}
ROUND = r"period|round|wave"
NUMBERED = rf"week|month|day|{ROUND}"
TIME = rf"date|time|{NUMBERED}"
CALENDAR_TIME = r"date|week|month"
TAB_UNIT = r"week|month|round|wave|q|w"
PERIOD_TAB = (
    r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|week|month|round|q\d)|\d{4}"
)
COPY_TAB = r"\(\d\)$|(?<![a-z])(copy|copia|copie|kopie|backup|old)(?![a-z])"
BASELINE = r"base ?line|linea (?:de )?base|linha de base|^(?:bl|base|before|pre(?: ?test)?)$"
MIDLINE = r"mid ?(?:line|term|point)|^(?:ml|mid)$"
POST = r"^(?:after|post(?: ?test)?)$"
FOLLOW_UP = r"follow ?up|fup?"
ENDLINE = r"end ?line|final|^el$"
STAGES = (  # of a study, in order
    r"screen\w*|recruit\w*",
    r"enrol\w*|regist\w*|intake",
    BASELINE,
    MIDLINE,
    r"\d+",
    POST,
    FOLLOW_UP,
    rf"{ENDLINE}|exit|end of|close ?out",
)
_NOT_GONE = re.compile(
    rf"\b((not|no|non|never|nicht|nao|pas|belum|tidak)( yet| been| ha| se)* ({GONE})|({GONE}) in$|"
    r"left (\w+ ){0,2}(message|msg|voicemail)|(message|msg|voicemail) left|"
    r"(phone|battery|line|sim|call) (was |is |got )?(dead|died|dropped|expired)|dropped call)\b"
)


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Split text into lower-case words without accents: "exitDate_2" gives exit and date."""
    spaced = unicodedata.normalize("NFKD", re.sub("([a-z])([A-Z])", r"\1 \2", text))
    bare = "".join(letter for letter in spaced if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+", bare.lower()))


def suggests(text: str, *patterns: str) -> bool:
    """Whether any run of the text's words matches a pattern."""
    return bool(re.search(rf"\b({'|'.join(patterns)})\b", " ".join(words(text))))


def means(text: str, *patterns: str) -> bool:
    """Whether the whole text matches a pattern, apart from an "is" or a "has" in front."""
    return bool(re.fullmatch(rf"((is|has|still) )?({'|'.join(patterns)})", " ".join(words(text))))


def means_gone(label: str) -> bool:
    return suggests(_NOT_GONE.sub("", " ".join(words(label))), GONE)


def means_staying(title: str) -> bool:
    """Whether a yes under this title keeps a person in, as under patient_alive or not_dead."""
    denied = suggests(title, "not|no|non|never|un|ended|end|stopped|lost|revoked")
    return not means_gone(title) and (suggests(title, GONE) or suggests(title, STAYING) > denied)


def names_a_visit(title: str) -> bool:
    return suggests(title, VISIT)
