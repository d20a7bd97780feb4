import gzip

import pytest

import trisight as ts
from support.astrometry_files import RECORDS, read
from trisight._base import files as _files
from trisight.formats._astrometry import _lines

OPTICAL = "<ades><optical><trkSub>{}</trkSub></optical></ades>"
PAST_A_LIMIT = {
    "line 7 is longer than the limit": lambda: RECORDS + "x" * 70_000 + "\n",
    "line 1 is longer than the limit": lambda: "x" * 3_000_000,
    "unreadable lines": lambda: "x\n" * 1_100_000,
    "64 XML levels": lambda: "<ades>" + "<a>" * 100_000,
    "a tag or a text over the limit": lambda: OPTICAL.format("x" * 9_000_000),
    "tag or a text over the limit": lambda: "<ades><!--" + "x>" * 4_000_000,
    "nested too deeply": lambda: '{"a":' * 200_000,
    "never expanded": lambda: '<!DOCTYPE ades [<!ENTITY a "b">]>\n' + OPTICAL.format("&a;"),
    "undefined entity": lambda: '<!DOCTYPE ades SYSTEM "ades.dtd">\n' + OPTICAL.format("&a;"),
    "not a text file": lambda: b"\x89PNG" + b"\0ab\0cd" * 99,
}


@pytest.mark.parametrize("words", PAST_A_LIMIT)
def test_past_a_limit_a_file_is_refused_with_that_limit(words):
    with pytest.raises(ts.InputError, match=words):
        read(PAST_A_LIMIT[words]())


def test_a_file_that_expands_beyond_reason_is_refused(monkeypatch):
    monkeypatch.setattr(_files, "FREE_EXPANSION", 2**20)
    with pytest.raises(ts.InputError, match="expands more than the limit"):
        read(gzip.compress((" " * 999 + "\n").encode() * 5000))


@pytest.mark.parametrize(
    "text", ["obsTime,ra,dec\n" + "x,1,1\n" * 11, f"<ades>{'<optical/>' * 11}</ades>"]
)
def test_rows_that_hold_no_observation_count_as_unreadable(monkeypatch, text):
    monkeypatch.setattr(_lines, "MOST_SKIPPED", 10)
    with pytest.raises(ts.InputError, match="limit of 10 unreadable"):
        read(text)


def test_a_document_too_large_to_hold_is_refused(monkeypatch):
    monkeypatch.setattr(_files, "LARGEST_DOCUMENT", 2**20)
    with pytest.raises(ts.InputError, match="over the limit of 1 MB"):
        read('[{"OBS80": "' + " " * 2**21 + '"}]')
