"""Bringing the remembered states and kinds of visit into line with an export's, by name."""

from dataclasses import replace

import numpy as np

from rmab.common.errors import InputError
from rmab.common.phrases import listed, quoted
from rmab.records.ledger import Coding, Ledger
from rmab.records.options import RecordOptions
from rmab.records.tables import values
from rmab.records.tables.table import fold


def with_states(ledger: Ledger, coding: Coding, by_name: bool = True) -> Ledger:
    """Number the states as in another coding. Those that it lacks become gaps."""
    places = {fold(name): at for at, name in enumerate(coding.states) if by_name}
    new = np.array([*(places.get(fold(name), -1) for name in ledger.coding.states), -1], np.int8)
    filler = ledger.coding.filler
    coding = replace(ledger.coding, states=coding.states, better=coding.better)
    coding = replace(coding, filler=None if filler is None else int(new[filler]))
    return replace(ledger, coding=coding, state=new[ledger.state])


def lacking(states: tuple[str, ...], among: tuple[str, ...]) -> list[str]:
    return [quoted(name) for name in states if fold(name) not in set(map(fold, among))]


def action_numbers(old: RecordOptions, new: RecordOptions, used: set[int]) -> list[int]:
    """Map each remembered action to its number under new costs. The last entry is for -1."""
    kinds = list(old.costs or [old.active or "visit"])
    if not new.costs and len(kinds) == 1:
        return [0, 1, -1]
    places = {fold(name): at for at, name in enumerate(new.costs or (), 1)}
    if not old.costs:  # its one kind had no name but the value that marked it
        likely = (fold(kinds[0]), *values.YES, *(places if len(places) == 1 else ()))
        places[fold(kinds[0])] = next((places[name] for name in likely if name in places), 0)
    numbers = [places.get(fold(name), 0) for name in kinds]
    if lost := [
        quoted(name) for at, name in enumerate(kinds) if at + 1 in used and not numbers[at]
    ]:
        raise InputError(
            f"The programme's history holds {listed(lost)}, which now has no cost. Give it one, "
            "even if it is no longer used.",
            "costs",
        )
    return [0, *numbers, -1]
