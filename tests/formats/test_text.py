import codecs
import gzip
import io
import os

import pytest

from refimpl.cli.common import spell_out_unprintable
from refimpl.errors import InputError, LimitError
from refimpl.formats.text.decoding import read_source
from tests.formats.saved import read, read_noting, refusal

SHEET = "bidder,price,items\nCafé,3,crème\nB,2,crème\n"
MARKS = {
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
}


@pytest.mark.parametrize("encoding", MARKS)
@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, marked, ending, pack):
    path = tmp_path / "saved"
    path.write_bytes(pack(MARKS[encoding] * marked + SHEET.replace("\n", ending).encode(encoding)))
    source = read_source(path)
    assert (source.text, source.notices) == (SHEET, [])


@pytest.mark.parametrize("text", [SHEET + "\x1a", f"```csv\n{SHEET}```\n"])
def test_wrappings_are_removed(text):
    assert read(text) == read(SHEET)


def test_a_western_code_page_is_read_with_a_notice():
    instance, (notice,) = read_noting(SHEET.encode("cp1252"))
    assert instance == read(SHEET)
    assert 'line 2 has "Café"' in notice and "--encoding" in notice


@pytest.mark.parametrize("name, encoding", [("Север", "cp1251"), ("北海道", "cp932"), ("Łęczyťa", "cp1250")])
def test_other_code_pages_must_be_named(name, encoding):
    data = f"bidder,price,items\n{name},3,x\n".encode(encoding)
    line, cause = refusal(data)
    assert line == 2 and "--encoding" in cause
    instance, notices = read_noting(data, encoding=encoding)
    assert (instance.agents[0].name, notices) == (name, [])


def test_the_code_page_of_a_comment_does_not_matter():
    auction = "goods 1\nbids 1\n0 5 0 #\n"
    assert read(f"% Север\n{auction}".encode("cp1251")) == read(auction)


def test_a_mark_outranks_the_option():
    assert read(SHEET.encode("utf-16"), encoding="cp1250") == read(SHEET)


@pytest.mark.parametrize(
    "data, options, line, cause",
    [
        (SHEET.encode().replace("é".encode(), b"\xe9"), {}, 2, "though the file mostly is"),
        (SHEET.encode()[:-4], {}, 3, "though the file mostly is"),
        (SHEET.encode("utf-16")[:-1], {}, 3, "not valid UTF-16"),
        (SHEET.encode("cp1252"), {"encoding": "utf-8"}, 2, "not valid utf-8"),
        (SHEET, {"encoding": "no such"}, None, "--encoding must be"),
        (SHEET, {"encoding": "hex"}, None, "--encoding must be"),
        (SHEET + "\0" * 4000, {}, 4, "zero byte"),
        (b"PK\x03\x04\x14\x00", {}, None, "save as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, None, "save as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0", {}, None, "not a text file"),
        (gzip.compress(SHEET.encode())[:-9], {}, None, "cut short"),
        (gzip.compress(SHEET.encode())[:-8] + bytes(8), {}, None, "damaged"),
        (b"", {}, None, "empty"),
        (codecs.BOM_UTF8 + b" \r\n", {}, None, "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_cannot_be_decoded_is_explained(data, options, line, cause):
    found = refusal(data, **options)
    assert found[0] == line and cause in found[1]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_is_exact_and_counts_decompressed_bytes(tmp_path, pack):
    path = tmp_path / "saved"
    path.write_bytes(pack(b"x" * 1000))
    assert len(read_source(path, limit=1000).text) == 1000
    with pytest.raises(LimitError, match="limit of 999 bytes"):
        read_source(path, limit=999)


def test_the_default_limit_is_256_mib(tmp_path):
    with open(tmp_path / "sparse", "wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(LimitError, match="256 MiB"):
        read_source(tmp_path / "sparse")


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="pipes have no paths here")
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_pipe_is_read_within_the_limit(pack):
    def through_pipe(limit):
        out, into = os.pipe()
        os.write(into, pack(SHEET.encode()))
        os.close(into)
        try:
            return read_source(f"/dev/fd/{out}", limit=limit).text
        finally:
            os.close(out)

    assert through_pipe(1000) == SHEET
    with pytest.raises(LimitError):
        through_pipe(10)


def test_paths_that_are_not_files(tmp_path):
    for path, cause in [(tmp_path / "none", "no such file"), (tmp_path, "folder"), ("", "name"), (0, "path")]:
        with pytest.raises(InputError, match=cause):
            read_source(path)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_narrow_console_gets_symbols_spelt_out(encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr("sys.stdout", stream)
    monkeypatch.setattr("sys.stderr", stream)
    spell_out_unprintable()
    print("α(1+ε) ≤ 日", end="", flush=True)
    assert stream.buffer.getvalue() == rb"alpha(1+epsilon) <= \u65e5"
