import pickle
import subprocess
import sys

import pytest

from numeric.decoding import MAX_FILE_BYTES, UnreadableFile, first_garbled_line, read_text

TEXT = "année – coût €\n1790 3929\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, encoding, line_end):
    path = tmp_path / "file.txt"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path) == TEXT


def test_a_stray_windows_byte_leaves_the_rest_of_a_utf8_file_intact(tmp_path):
    (tmp_path / "file").write_bytes("α − 1 Zo".encode() + "ë".encode("cp1252"))
    assert read_text(tmp_path / "file") == "α − 1 Zoë"


@pytest.mark.parametrize(("word", "encoding"), [("年龄", "gbk"), ("나이", "euc-kr"), ("возраст", "cp1251")])
def test_another_code_page_is_noticed_at_its_line(word, encoding):
    text = f"title\r\n{word},n\r\n"
    assert (first_garbled_line(text.encode(encoding)), first_garbled_line(text.encode())) == (2, None)


def test_western_text_is_not_taken_for_another_code_page():
    assert first_garbled_line("população, décès « é » ————— þýða".encode("cp1252")) is None


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(UnreadableFile, match=r"absent\.txt: no such file"):
        read_text(tmp_path / "absent.txt")


def test_a_folder_is_called_a_folder(tmp_path):
    with pytest.raises(UnreadableFile, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", bytes(range(256)), b"\xff\xfea\0b"])
def test_a_binary_or_truncated_file_is_refused(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(UnreadableFile, match="not text"):
        read_text(tmp_path / "file")


def test_a_file_past_the_limit_is_refused_with_the_limit(tmp_path):
    (tmp_path / "file").write_bytes(b"1" * (MAX_FILE_BYTES + 1))
    with pytest.raises(UnreadableFile, match="limit of 20 MB"):
        read_text(tmp_path / "file")


def test_the_error_survives_the_trip_from_a_worker():
    assert str(pickle.loads(pickle.dumps(UnreadableFile("a.csv", "bad", 3)))) == "a.csv, line 3: bad"


def test_reading_files_loads_no_heavy_library():
    code = "import sys, numeric.tabular; print({'numpy', 'scipy', 'openpyxl', 'sympy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
