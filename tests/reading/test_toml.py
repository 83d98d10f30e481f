import os
import tomllib

import pytest

import bayes_laplace as bl
from bayes_laplace.errors import InputError
from bayes_laplace.reading import read_toml

PLAIN = 'sizes = 11\nmethods = ["n-2"]\n'


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace(" ", "\u00a0"),
        PLAIN.replace(" ", "\u00a0").encode("cp1252"),
        PLAIN.replace(" ", "\u3000"),
        PLAIN.replace("methods", "meth\u00adods"),
        PLAIN.replace("-", "\u2013"),
        PLAIN.replace("-2", "\u2212\u200d\uff12"),
        PLAIN.encode("utf-16"),
        ("# 表 \n" + PLAIN).encode("shift_jis"),
    ],
)
def test_what_looks_like_a_plain_study_is_read_as_one(file, content):
    path = file(content, "study.toml")
    assert read_toml(path)[0] == {"sizes": 11, "methods": ["n-2"]}
    assert list(bl.Study.from_file(path).sizes) == [11]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_prose_and_file_names_are_kept_as_typed(file, encoding):
    title, name = "Größe – “25\u00a0µm”", "a–b.py"
    keys = read_toml(file(f'title = "{title}"\nmethods = ["{name}"]'.encode(encoding)))[0]
    assert keys == {"title": title, "methods": [name]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('title = "表"\n'.encode("shift_jis"), "UTF-8"),
        ('title = "測定の研究"\n'.encode("shift_jis"), "UTF-8"),
        ('title = "Медиана"\n'.encode("cp1251"), "UTF-8"),
        ('title = "中位数"\n'.encode("gbk"), "UTF-8"),
        ("sizes = 11\nmethods = [“n-2”]\n", "line 2.*straight quotes"),
        ('methods = ["n-2”]\n', "line 1.*straight quotes"),
        ("sizes \uff1d 11\n", "fullwidth equals"),
        ("siz\u0435s = 11\n", "cyrillic"),
        ('methods = ["C:\\Users\\me.py"]', "write /"),
        ('methods = ["C:\\temp\\"]\nsizes = 11', "write /"),
        (b"PK\x03\x04\x00\x01", "plain UTF-8 text"),
    ],
)
def test_the_cause_is_named(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_toml(file(content, "study.toml"))


@pytest.mark.parametrize(
    ("line", "mended"),
    [
        (r'methods = ["C:\Users\me\mine.py"]', '"C:/Users/me/mine.py"'),
        (r'methods = ["models\mine.py"]', '"models/mine.py"'),
        (r'methods = ["\\server\share\mine.py"]', '"//server/share/mine.py"'),
        # The rest are valid TOML.
        (r'methods = ["n-2", "models\new.py"]', '"models/new.py"'),
        (r'methods = ["C:\temp\b.py:fit"]', '"C:/temp/b.py:fit"'),
        (r'methods = ["C:\\my files\results.csv"]', '"C:/my files/results.csv"'),
        (r'populations = ["resample(data\run1, column=x)"]', '"resample(data/run1, column=x)"'),
        (r'populations = ["..\files\bent.py(50, 3)"]', '"../files/bent.py(50, 3)"'),
        (r'define.a = { method = "a.py", options = { table = "d\t.dat" } }', '"d/t.dat"'),
    ],
)
def test_a_path_with_backslashes_is_shown_as_it_should_be_written(file, line, mended):
    with pytest.raises(InputError, match="line 2") as refusal:
        read_toml(file(f"sizes = 11\n{line}\n", "study.toml"))
    assert mended in str(refusal.value)


def test_escapes_that_are_meant_are_kept(file):
    text = r"""
title = "A study\nof mine.py"  # in "C:\Users"
define.a.options = { separator = "\t", note = "one\ntwo" }
methods = ["C:\\temp\\new.py", 'C:\temp\new.py']
"""
    assert read_toml(file(text, "study.toml"))[0] == tomllib.loads(text)


@pytest.mark.skipif(os.sep == "\\", reason="Windows finds these files")
@pytest.mark.parametrize(
    "key",
    [
        r"methods = ['models\mine.py']",
        r'methods = ["models\\mine.py"]',
        r"methods = ['answers\sheet.csv']",
        r"methods = ['mean']" "\n" r"populations = ['resample(data\x.csv)']",
        r"methods = ['mean']" "\n" r"populations = ['models\drift.py']",
    ],
)
def test_a_file_that_backslashes_hide_gets_a_hint(command, file, tmp_path, key):
    for text, hinted in ((key, True), (key.replace("\\", "/"), False)):
        study = file(f"sizes = 11\n{text}\n", "study.toml")
        run = command("validate", study, "--workers", 1, "--out", tmp_path / "out")
        assert (run.status, "write / for" in run.words) == (2, hinted)


def test_an_escape_in_a_path_from_python_gets_a_hint():
    with pytest.raises(InputError, match=r"models\\new.py.*write / for"):
        bl.evaluate([1, 2, 4, 8], "models\new.py")
