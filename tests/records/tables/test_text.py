# ruff: noqa: RUF001
import unicodedata

import numpy as np
import pytest

from rmab.common.errors import InputError, Question
from rmab.records.tables import text_file
from rmab.records.tables.table import Column, fold
from rmab.records.tables.table_file import read_table


def log(words):
    return "id,week,state\n" + "".join(f"{at},1,{word}\n" for at, word in enumerate(words.split()))


def states(data, encoding=None):
    return read_table(data, encoding).preview(99)["state"].tolist()


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("cp1250", "niski średni Łukasz Wałęsa"),
        ("cp1250", "nízký střední vysoký Dvořák"),
        ("cp1250", "Győr Erdős közepes"),
        ("cp1250", "scăzut Ştefan Bălan"),
        ("cp1250", "Kovač Petrović Đurić"),
        ("cp1254", "düşük orta yüksek hayır"),
        ("cp1254", "İyi kötü Ayşe Yılmaz"),
        ("cp1251", "низкий средний высокий"),
        ("cp1252", "élevé très Françoise cœur Noël août être Michèle"),
        ("cp1252", "Muñoz sí niño ¿Qué? Nº 1ª"),
        ("cp1252", "não João Conceição Simões irmã mãe"),
        ("cp1252", "Søren Bjørn Kjær Åse mäßig Größe"),
        ("cp1252", "sì è Niccolò lunedì caffè"),
        ("cp1252", "Guðrún Þór Sigurður"),
        ("cp1252", "£5 m³ 37°C ½ “ok” – €"),
        ("cp1252", "Søren"),
    ],
)
def test_the_code_page_is_guessed(page, words):
    assert states(log(words).encode(page)) == words.split()


@pytest.mark.parametrize(("page", "word"), [("cp1254", "kapalı"), ("cp1250", "Győr")])
def test_too_few_letters_to_tell_are_asked_about(page, word):
    with pytest.raises(Question, match=f"{page} gives '{word}'") as asked:
        read_table(data := log(word).encode(page))
    assert asked.value.field == "encoding"
    assert states(data, page) == [word]


def test_folding_joins_the_spellings_of_a_label_and_no_others():
    labels = [
        ["İyi", "iyi", "İYİ", "İyi".lower()],
        ["KIRMIZI", "kırmızı", "Kırmızı"],
        ["kır", "KIR"],
        ["kir", "KİR"],
        ["kır_1", "KIR_1"],
        ["HIGH  risk", "high\u00a0RISK"],
        ["μέτριος", "ΜΕΤΡΙΟΣ", "Μέτριος"],
        ["Μαΐου", "ΜΑΪΟΥ"],
        ["Sí", "SÍ"],
        ["si"],
    ]
    labels = [each + [unicodedata.normalize("NFD", text) for text in each] for each in labels]
    keys = [{fold(text) for text in each} for each in labels]
    assert all(len(each) == 1 for each in keys) and len(set().union(*keys)) == len(labels)
    texts = [text for each in labels for text in each]
    column = Column.of("state", np.arange(len(texts)), texts, 1)
    assert column.folded[column.codes].tolist() == [fold(text) for text in texts]


@pytest.mark.parametrize(
    ("words", "warned"), [("πότε ποτέ", True), ("sıra sira", True), ("ποτέ ΠΟΤΕ İyi iyi", False)]
)
def test_words_that_folding_cannot_keep_apart_are_named(words, warned):
    assert bool(read_table(log(words).encode()).notes) == warned


@pytest.mark.parametrize("end", ["", "\n", "\n\n"])
def test_quoted_fields_take_the_fast_path(monkeypatch, end):
    monkeypatch.delattr(text_file, "_any_columns")
    data = f'"id","week","state"\n"1","1","a,b"\n"2","1","c\nd"\n3,1,"e""f"{end}'.encode()
    assert states(data)[:3] == ["a,b", "c\nd", 'e"f']


def test_odd_quotes():
    assert states(b'id,week,state\n1,1, "a"\n') == ["a"]
    with pytest.raises(InputError, match="Row 2 opens a quote"):
        read_table(b'id,week,state\n1,1,"a\n2,1,b\n')


def test_the_column_limit():
    def wide(width):
        return (",".join(f"q{at}" for at in range(width)) + "\n").encode() * 2

    assert len(read_table(wide(2000)).columns) == 2000
    with pytest.raises(InputError, match="2,001 columns"):
        read_table(wide(2001))


def test_a_stray_byte_leaves_the_other_accents_alone():
    data = log("Müller José Zoë").encode() + "9,1,Zoë\n".encode("cp1252")
    assert states(data) == ["Müller", "José", "Zoë", "Zoë"]
    assert read_table(data).notes[0].warning


def test_a_zero_byte_is_named():
    with pytest.raises(InputError, match="Line 3 holds a zero byte"):
        read_table(log("a b\0").encode())
