"""This module judges what a label says. A *label* is the title of a column or the name of a row.

Our own *keywords*, such as `set` and `weight`, give a role. Other words belong to *topics*, such as
`total` or `loss`, and only raise a doubt. No list of such words can be complete, so do not add to
them. What they miss is caught by the checks on the numbers, or is shown in the question.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from cvarsub.inputs.options import KEYWORDS, Options

LOSSES = ("loss", "distance", "cost")
"""These topics have the words for what one wants less of."""

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\ufeff"))
"""This is a table for `str.translate`, which deletes the characters that have no width."""

_ROLE_OF_KEYWORD = {role: role for role in KEYWORDS}
_ROLE_OF_KEYWORD |= {f"{role}s": role for role in KEYWORDS}
_ROLE_OF_KEYWORD |= {"probabilities": "probability", "prob": "probability"}
_KEYWORD_WITH_UNIT = re.compile(r"(cost|distance) ?[(\[]")

_UNTITLED = re.compile(r"(unnamed: [0-9.]+|\.\.\.[0-9]+)?")
"""This matches an empty title, and those that pandas and R fill in for one."""

_LONGEST_LABEL = 200
"""Only so many characters of a label are searched for words."""

# Each entry is a pattern for one word. * stands for any letters, as German and Chinese join words.
_WORDS = {
    "total": """total totals subtotal* grandtotal tot sum sums overall combined altogether *summe
        gesamt* insgesamt *ergebnis totale totali totales totaux totais totalt totaal somme somma
        soma suma summa som razem ogółem łącznie celkem spolu součet ukupno skupaj összesen összeg
        yhteensä kokku kopā viso ialt samtals toplam jumlah tổng σύνολο άθροισμα итог* всего сумма
        всього разом сума общо укупно *合计* *总计* *总和* *小计* *合計* *總計* *總和* *総計* *小計*
        計 *합계* *총계* *소계* รวม* कुल योग *مجموع *إجمالي جمع סה סהכ סך σ ∑""",
    "all": "all alle tous todos tutti ensemble alt все 全部",
    "mean": """average avg mean mittelwert durchschnitt moyenne media promedio gemiddelde среднее
        *平均* 평균""",
    "extreme": "max maximum maximo min minimum minimo best worst nearest closest",
    "weight": """weight weights weighting wt wgt population pop demand importance priority
        residents inhabitants people persons households frequency freq *gewicht gewichte
        gewichtung einwohner* bevölkerung nachfrage
        bedarf poids pondération habitants demande peso pesos población habitantes demanda
        população popolazione abitanti domanda inwoners bevolking waga ludność váha vikt vægt
        vekt paino súly ağırlık nüfus bobot вес вага население спрос *权重* *權重* *重み*
        *人口* *需求* *需要* 가중치 *인구*""",
    "probability": """probabilit* prob probs proba chance likelihood wahrscheinlichkeit*
        probabilidad* kans prawdopodobieństwo вероятность *概率* *確率* 확률""",
    "cost": """cost costs price budget *kosten preis coût coûts prix coste costo custo precio
        preço prezzo prijs koszt cena kostnad maliyet стоимость цена *成本* *费用* *費用*
        *価格* 비용""",
    "distance": """distance* dist *entfernung *distanz abstand distancia distanza afstand
        odległość vzdálenost avstånd mesafe расстояние *距离* *距離* 거리""",
    "loss": """loss losses lost impact impacts time times travel traveltime delay delays duration
        latency damage damages deaths fatalities casualties infected exposure penalty regret
        risk error shortfall shortage unmet expense expenses km kilometres kilometers metres
        meters miles minutes mins seconds hours days verlust* *schaden schäden *zeit *dauer
        minuten perte pertes dommages temps durée délai pérdida* daño* tiempo duración impacto
        minutos perda* dano* tempo perdita danno durata impatto verlies schade *tijd strata
        czas потери ущерб время убыт* *损失* *損失* *时间* *時間* *被害* 손실 *시간*""",
    "lock": """locked lock lockedin lockedout excluded exclude forbidden banned mandatory
        forced built existing gesperrt verrouillé exclu bloqueado excluido""",
    "state": """status existing selected chosen fixed required available eligible allowed
        include included active enabled open built capacity""",
    "place": """lat latitude lon lng longitude easting northing coord coordinates area elevation
        year""",
    "number": "id idx index nr num number code key row fid oid objectid geoid fips zip postcode",
    "remark": "note notes comment comments remark remarks description",
    "aside": "x y z long year date name label address source region",
    "set": """set sets site sites sensor sensors location locations facility facilities station
        depot store warehouse candidate camera pu name standort sitio""",
    "item": """item items species target targets client clients customer customers tract demand
        scenario scenarios event szenario escenario kunde cliente espèce especie""",
}

# These words may stand beside a word of a topic without changing what the label is about.
_FILLER = re.compile(
    r"in|out|is|of|per|the|total|site|set|item|point|level|(19|20)[0-9]{2}|x|y|already|share"
    r"|setup|opening|install|installation|fixed|annual|capital|id|name|node"
)
_WORD = re.compile(r"[^\s\d!-@\[-`{-~]+|\d+")  # letters of any script, or digits
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")  # the place between the words of `isExisting`


def visible(cell: str) -> str:
    """Return the text without the spaces round it, and without characters that have no width."""
    return cell.translate(_INVISIBLE).strip()


def fold(cell: str) -> str:
    """Return the text in a form that takes no account of case, width or spacing."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFKC", visible(cell))
    return " ".join(cell.casefold().split())


@lru_cache
def keyword(label: str) -> str | None:
    """Return the role that a label names, if any. A cost or a distance may add its unit."""
    if label[:1].isdigit():
        return None
    word = fold(label)
    with_unit = _KEYWORD_WITH_UNIT.match(word)
    return with_unit[1] if with_unit else _ROLE_OF_KEYWORD.get(word)


def role_of(label: str, options: Options) -> str | None:
    """Return the role that `--columns` gives a label, or else the one that it names itself."""
    for role, title in options.columns.items():
        if fold(title) == fold(label):
            return role
    own = keyword(label)
    if own is None or own in options.columns or options.ignore.has(label):
        return None
    return own


def is_untitled(cell: str) -> bool:
    """Return whether a column has no title that a person gave it."""
    return _UNTITLED.fullmatch(fold(cell)) is not None


def mentions(label: str, *topics: str) -> bool:
    """Return whether any word of the label belongs to one of the topics."""
    pattern = _pattern(topics)
    return any(pattern.fullmatch(word) for word in words_of(label))


def is_just(label: str, *topics: str) -> bool:
    """Return whether the label says that and no more. `Price (€)` does, and `Price Hill` not."""
    without_unit = label.partition("(")[0].partition("[")[0]
    if not mentions(without_unit, *topics):
        return False
    pattern = _pattern(topics)
    return all(
        pattern.fullmatch(word) or _FILLER.fullmatch(word) for word in words_of(without_unit)
    )


def summary_named(label: str) -> str | None:
    """Return `total`, `mean` or `extreme`, if the label says that its row or column is one."""
    if not mentions(label, "total", "all", "mean", "extreme"):
        return None
    # `All sites` is a total, and `All Saints` is a name.
    if mentions(label, "all") and is_just(label, "all", "set", "item"):
        return "total"
    for kind in ("total", "mean", "extreme"):
        if mentions(label, kind):
            return kind
    return None


def lookalikes(names: Iterable[str]) -> tuple[str, str] | None:
    """Return the first two names that may be one name typed in two ways, as `Ash` and `ash`."""
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(fold(name).rstrip("."), name)
        if twin != name:
            return twin, name
    return None


@lru_cache
def words_of(label: str) -> tuple[str, ...]:
    """Return the words of a label, in lower case and without accents."""
    spaced = _HUMP.sub(" ", label[:_LONGEST_LABEL])
    return tuple(_WORD.findall(_without_accents(spaced)))


def _without_accents(text: str) -> str:
    if text.isascii():
        return text.lower()
    # In this form (NFKD), an accent is a character of its own.
    parts = unicodedata.normalize("NFKD", fold(text))
    return "".join(part for part in parts if not unicodedata.combining(part))


@lru_cache
def _pattern(topics: tuple[str, ...]) -> re.Pattern[str]:
    """Return a pattern that matches any one word of these topics."""
    words = _without_accents(" ".join(_WORDS[topic] for topic in topics)).split()
    return re.compile("|".join(word.replace("*", ".*") for word in words))
