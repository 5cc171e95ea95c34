"""Text in the legacy code pages of the countries that make PET."""

import io
from pathlib import Path

import pytest

from esterification.files.open_question import OpenQuestion
from esterification.files.text import decode, encoding_of, text_pieces

SAMPLES = {
    "gbk": ["℃", "上午,下午", "批号", "试验一,老王", "白班,夜班"],
    "big5": ["℃", "上午,下午", "測試批號", "時間,酯化溫度"],
    "cp932": ["℃", "日時,午後", "試験", "テスト"],
    "cp949": ["℃", "오전,오후", "시험,정기보수"],
    "cp1251": ["Время,°C", "Опыт", "янв,фев", "ПРОБА"],
    "cp1252": ["°C", "Größe", "Presión,año,ºC", "Pressão,Relação", "févr.,à", "µg/g", "ÖL"],
    "cp1250": ["Ciśnienie,próba", "paź"],
    "cp1254": ["Şub,Ağu,ÖÖ", "Sıcaklık"],
    "cp874": ["ม.ค.,ก.พ.", "ทดสอบ"],
    "cp1256": ["ص,م"],
    "cp1253": ["π.μ.,μ.μ."],
    "cp850": ["Größe,°C"],
}


@pytest.mark.parametrize(("encoding", "text"), [(e, t) for e in SAMPLES for t in SAMPLES[e]])
def test_a_few_words_tell_their_code_page(encoding, text):
    assert decode(f"a,{text},1\n".encode(encoding), Path("a")) == f"a,{text},1\n"


def test_a_named_code_page_counts_for_the_files_that_are_not_unicode():
    def found(data, named):
        return encoding_of(io.BytesIO(data), Path("a"), named)

    assert found("é".encode("cp1252"), "1251") == "cp1251"
    assert found("é".encode(), "Shift-JIS") == "utf-8"
    for named in ("klingon", "base64", "utf-8"):
        with pytest.raises(OpenQuestion, match="--encoding"):
            found(b"\xe9,", named)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "gb18030"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_pieces_never_split_a_character_or_a_line(encoding, end):
    lines = [f"温度,{n}" for n in range(50)]
    file = io.BytesIO(end.join(lines).encode(encoding))
    pieces = list(text_pieces(file, Path("a"), encoding, 37))
    assert [line for piece in pieces for line in piece.splitlines()] == lines


def test_one_stray_byte_does_not_make_utf8_a_code_page():
    assert decode("°C,温度,Größe,a".encode() + b"\xe9,1", Path("a")).startswith("°C,温度,Größe,a")
