"""Who is rarely reached, named apart so that someone can check their phone or address."""

from collections.abc import Iterator

from rmab.common.errors import Message
from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined, quoted
from rmab.planning.visit_list import VisitList

_NAMED = 8


def reach_notes(found: VisitList) -> Iterator[Message]:
    if not (reach := found.valuation.reach):
        return
    words, share = found.history.words, 1 - reach.missed.sum() / reach.tries.sum()
    text = f"Of the {words.actions} that were listed, {percent(share)} took place."
    if not found.valuation.is_rule:
        text += " The list allows for each person's chance of being reached."
    yield Message(text)
    if not found.history.marks_listings:
        text = "Only the lots show who was missed. Give a column that marks everyone listed."
        yield Message(text, "listed")
    if len(people := reach.rarely_among(found.history.people.present)):
        ids = [quoted(name) for name in found.history.people.ids[people[:_NAMED]]]
        some = len(people) > _NAMED
        again = "" if found.valuation.is_rule else " They are still tried now and then."
        yield Message(
            f"{counted(len(people), 'person is', 'people are')} rarely reached"
            f"{', such as' if some else ':'} {joined(ids)}. Check their phone or address.{again}"
        )
        if some:
            yield Message("The sheets to print (.xlsx) name all who are rarely reached.", "out")
