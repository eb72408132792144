import unicodedata

import pytest

from .helpers import node_ids, read, refusal, warned

TABLE = "source,target,capacity\nZürich,Genève,10\nGenève,Bâle,2.5\n"


@pytest.mark.parametrize(
    "saved",
    [
        *(TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")),
        *(TABLE.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", " \n,,\n")),
        *(TABLE.replace(",", separator) for separator in (";", "\t", "|", ", ", " ")),
        TABLE.replace("Bâle", '"Bâle" ').replace("Zürich", "\u200bZürich\xa0"),
        TABLE.encode().replace("â".encode(), b"\xe2"),
        unicodedata.normalize("NFD", TABLE),
        "sep=;\n" + TABLE.replace(",", ";"),
        f"```csv\n{TABLE}```\n",
        "Circuits\nSource,Inventory\n\n" + TABLE,
        TABLE + "Total,,12.5\n",
        TABLE.replace("10\n", "10\nsource,target,capacity\n"),
        TABLE.replace("capacity\n", "capacity\n,,-\n"),
        TABLE.replace("source,target,capacity", "FROM NODE,Z-End, Link Speed "),
    ],
)
def test_a_table_reads_alike_however_it_was_saved(saved):
    assert read(saved).network == read(TABLE).network


def test_a_guessed_code_page_is_reported():
    assert warned(read(TABLE.encode("cp1252")), "line 2 is not UTF-8")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Москва", "cp1251"), ("北京市", "gbk"), ("センター", "cp932")]
)
def test_another_script_needs_its_encoding_to_be_set(name, encoding):
    saved = f"source,target\n{name},Oslo\n".encode(encoding)
    assert "set the encoding" in refusal(saved)
    assert node_ids(read(saved, encoding=encoding)) == [name, "Oslo"]


def test_an_unknown_encoding_is_refused():
    assert "not a known text encoding" in refusal(TABLE.encode("cp1252"), encoding="hex")


def test_names_stay_as_typed():
    names = ["007", "1e5", "NA", "None", "TRUE", "=A1", "1-2", "Total", "-", "a  b"]
    rows = "".join(f"hub,{name}\n" for name in names)
    assert node_ids(read("source,target\n" + rows)) == ["hub", *names]


def test_a_quote_left_open_does_not_swallow_the_rows_after_it():
    assert "a.csv: row 2: a quote" in refusal('source,target,srlg\nP,Q,"duct\nQ,R,duct\n')
