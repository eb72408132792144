import codecs
import csv
import io

import numpy as np
import pytest

from simulations.reports import Table, table_csv


def cells_of(*row):
    data = table_csv(Table("Title", ["header"] * len(row), [row]))
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))[1]


def test_the_file_is_utf8_with_a_byte_order_mark():
    data = table_csv(Table("Title", ["Узел"], [["Kraków"]], "A note"))
    assert data == codecs.BOM_UTF8 + "Узел\r\nKraków\r\n".encode()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "  =1+1", "＝1+1"])
def test_text_that_looks_like_a_formula_gets_an_apostrophe(text):
    assert cells_of(text) == [f"'{text}"]


def test_headers_are_guarded_too():
    assert table_csv(Table("Title", ["=1+1"], [])).endswith(b"'=1+1\r\n")


def test_a_semicolon_cannot_start_a_formula():
    assert cells_of("a;=1+1", "a;b", "a-b") == ["a;'=1+1", "a;b", "a-b"]


def test_numbers_keep_their_sign_and_digits():
    row = cells_of(-3, -0.1, 1 / 3, 100.0, np.float64(2.5), np.int64(7))
    assert row == ["-3", "-0.1", "0.3333333333333333", "100", "2.5", "7"]


def test_what_has_no_value_is_empty():
    assert cells_of(None, float("nan"), float("inf")) == ["", "", ""]


def test_control_characters_are_spelt_out():
    row = cells_of("\t=1", "a\r\nb", "\x00", "\u202eab", "\ud800")
    assert row == [r"\t=1", r"a\r\nb", r"\x00", r"\u202eab", r"\ud800"]
