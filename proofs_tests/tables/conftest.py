import tomllib

import pytest

from derivations.tables.entries import read_entry
from derivations.tables.table_verdicts import check_tables


@pytest.fixture
def read(tmp_path):
    """Reads the tables of a claim file's text, with each keyword saved beside it as NAME.csv."""

    def read(text, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        document = tomllib.loads(text)
        define = tuple(document.get("define", ()))
        file = tmp_path / "work.toml"
        return [read_entry(entry, file=file, source="work", line=3, define=define) for entry in document["table"]]

    return read


@pytest.fixture
def check(read):
    """Checks one table, given its data, its rules and any other lines of its entry."""

    def check(data, *rules, more=""):
        entry = f'[[table]]\nfile = "data.csv"\nrules = {list(rules)!r}\n{more}'.replace("\\\\", "\\")
        [result] = check_tables(read(entry, data=data))
        return result

    return check
