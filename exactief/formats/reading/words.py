"""This module holds every list of words that the reader knows, and no logic.

A list breaks a tie that a table's structure leaves, and an option always outranks it. To mend a
misreading, look for the structure or the option first.
"""

Words = frozenset[str]


def _with_plurals(words: str) -> Words:
    """Return the set of the space-separated words, each with and without a final "s"."""
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


def _phrases(phrases: str) -> Words:
    """Return the set of the phrases, which are separated by a comma and a space."""
    return frozenset(phrases.split(", "))


# These words stand in the corner of a table.
PEOPLE = _with_plurals(
    "agent name id index label row no nr number # person people player bidder tenant roommate "
    "flatmate housemate resident student voter user participant respondent member heir worker "
    "employee buyer who unnamed rowname nom nombre nome naam persona personne agente mieter "
    "pupil schüler élève alumno leerling"
)
THINGS = _with_plurals(
    "item good object room bedroom option course task house zimmer chambre objet"
)
CONTENTS = _with_plurals("value valuation bid utility score point preference")
CORNERS = PEOPLE | THINGS | CONTENTS

# These words head columns that hold no preferences.
NAME = _with_plurals("name")
_GIVEN_NAMES = _with_plurals("forename firstname vorname prénom voornaam nombre nome")
_FAMILY_NAMES = _with_plurals("surname lastname nachname nom achternaam apellido cognome sobrenome")
GIVEN_NAMES = _GIVEN_NAMES | _with_plurals("first given")
FAMILY_NAMES = _FAMILY_NAMES | _with_plurals("last family")
NAMES = (
    _with_plurals("name name2 naam nickname username fullname имя фио 姓名 名前")
    | _GIVEN_NAMES
    | _FAMILY_NAMES
)
IDS = _with_plurals(
    "id uid uuid studentid userid identifier identifiant matriculation matric matrikelnummer "
    "matrikelnr matricule matricola matrícula studentnummer personalnummer dni ssn 学号"
)
NUMBERS = _with_plurals("no nr num number nummer numéro número numero # index code serial")
NUMBERED_PEOPLE = _with_plurals("student employee staff member roll")
PHONES = _with_plurals(
    "phone telephone tel mobile cell cellphone whatsapp telefon telefonnummer handy handynummer "
    "téléphone portable teléfono telefono móvil celular telefoon телефон"
)
CONTACTS = PHONES | _with_plurals("contact")
TIMESTAMPS = _with_plurals("timestamp zeitstempel horodateur tijdstempel")
TIMES = _with_plurals("time date submitted zeitpunkt datum heure fecha hora")
MAILS = _with_plurals("email mail courriel correo")
REMARKS = _with_plurals(
    "note remark comment feedback address kommentar bemerkung bemerkungen anmerkungen adresse "
    "commentaire remarque comentario observaciones dirección opmerkingen"
)
DETAILS = _with_plurals("age alter âge edad year semester gpa grade score points zip postcode plz")
SCORES = _with_plurals("score point")
QUIZ_MARKS = SCORES | _with_plurals("feedback punkte")

BUDGET = _with_plurals("budget")
BUDGETS = _with_plurals("budget presupuesto orçamento бюджет höchstmiete afford")
LIMITS = _with_plurals("max maximum maximal maximale limit cap ceiling")
PRICES = _with_plurals("rent price pay miete loyer")

FILLERS = (
    PEOPLE
    | NUMBERS
    | LIMITS
    | _with_plurals(
        "what is s your you my the of in per a any other can how much please enter optional e de "
        "d contact home work staff school university card roll response monthly month rent price "
        "pay eur usd gbp start end completion last modified grand général general column "
        "étudiant estudiante miete loyer mensuel máximo"
    )
)
"""These words may stand beside a telling word in a heading, and tell nothing themselves."""
DETAIL_FILLERS = FILLERS | _with_plurals("total")
_OF_PEOPLE = PEOPLE | NAMES | IDS | NUMBERS | CONTACTS | MAILS | DETAILS
TELLING = _OF_PEOPLE | TIMESTAMPS | TIMES | REMARKS | BUDGETS | LIMITS
"""Digits under a heading without any of these words are taken for values at once."""

# These words label totals.
MEANS = _with_plurals("average mean avg")
SUMMARIES = _phrases("total, totals, sum, subtotal, summe, gesamt, totale, σ, average, mean, avg")
MARGINS = _with_plurals(
    "total sum subtotal summe gesamt totale σ average mean avg all overall margin alle "
    "gesamtergebnis gesamtsumme insgesamt somme suma soma totaal razem итого всего 合計 合计 "
    "mittelwert durchschnitt moyenne promedio"
)
MARGIN_FILLERS = FILLERS | _with_plurals("points bid value")

# These words label capacities, or head a list of items.
CAPACITY_KEYS = _phrases("capacity, capacities")
CAPACITIES = _with_plurals(
    "capacity capacities kapazität kapazitäten capacité capacidad capacità capaciteit"
)
SEATS = _with_plurals(
    "seats places slots spots spaces beds quota vacancies plätze plazas posti plaatsen"
)
SEAT_FILLERS = _with_plurals(
    "max maximum no number # of available free per total item room project course student"
)
HEAD_COUNTS = (PEOPLE - NAMES - NUMBERS - IDS) | _with_plurals("size teilnehmer")
MINIMA = _with_plurals("min minimum minimal")
ITEM_HEADINGS = THINGS | _with_plurals("name title project topic workshop")
CONSTRAINTS = ("capacit", "conflict", "entitlement", "weight")
"""A key of a JSON object that contains one of these stems asks for what no instance holds."""

# These words occur in the headings of rankings.
WISHES = _with_plurals(
    "wish wishes wishlist choice preference pref pick wunsch wünsche wahl choix voeu voeux vœu "
    "vœux preferencia preferenza scelta keuze voorkeur erstwunsch zweitwunsch drittwunsch"
)
RANKS = _with_plurals(
    "rank ranking ranked rang rangfolge reihenfolge ordne classez classer classement ordena "
    "ordene ordina rangschik"
)
ORDERS = _with_plurals(
    "order ordre orden priority prioritise prioritize priorität priorité prioridad"
)
PLACES = _phrases("rank, priority, priorität, prio, place")
FIRST_ORDINALS = _with_plurals("first second third fourth fifth 1st 2nd 3rd 4th 5th")
# Each spelling is a pattern that starts with three plain letters.
ORDINALS = (
    "first|top|erst|premi[eè]re?|primera?",
    "second|zweit|deuxième|segund[ao]",
    "third|dritt|troisième|tercera?",
    "fourth|viert",
    "fifth|fünft",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
)
"""There is a pattern for each place, starting with the first place."""
FAVOURITES = _with_plurals("favourite favorite preferred ideal main")
FALLBACKS = _with_plurals("backup fallback reserve alternative alternate runner ersatz")
LAST = _phrases("last, last choice")
BEST = "best|first|most|top|fav|highest"
WORST = "worst|last|least|lowest"

# These words stand in the cells below a header.
MISSING = _phrases(", -, –, —, ?, na, n/a, nan, <na>, null, none, #n/a")
FAILED_NUMBERS = _phrases("inf, +inf, -inf, infinity, #div/0!, #value!, #ref!, #name?, #num!")
ANONYMOUS = _phrases("anonymous, anonym, anonyme, anónimo, anônimo, anonimo, anoniem")
NO_CHOICE = _phrases(
    "no preference, no preferences, no choice, any, anything, whatever, dont care, dont mind, "
    "no opinion, none, nothing, x, select, select one, please select, choose, choose one, "
    "please choose, egal, keine, keine wahl, bitte wählen, aucun, peu importe, ninguno"
)
"""These phrases are compared without their punctuation."""
GRADES = _phrases(
    "yes, no, maybe, y, n, true, false, ok, ideal, preferred, possible, impossible, can, cannot, "
    "available, unavailable, if needed, if need be, ja, nein, vielleicht, oui, non, peut-être, "
    "sí, si, quizás"
)

# These words mark the footnotes and the sheets that surround a table.
FOOTNOTES = "notes?|source|exported|generated|printed|created|page|end"
SIDE_SHEETS = _with_plurals("readme read instruction info about help")
SIDE_SHEET_FILLERS = _with_plurals("me first this please")
