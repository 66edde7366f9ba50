from fractions import Fraction

import pytest

import matroid_games as mg

CLEAN = "source,target,p,cost\nZürich,007,0.5,0\n007,7,1,0.25\n7,NA,0.75,0\n"


def content(game):
    return game.elements, dict(game.p), dict(game.cost)


def test_names_stay_text_and_numbers_are_exact(write):
    game = mg.read_game(write(CLEAN))
    assert game.elements == (("Zürich", "007"), ("007", "7"), ("7", "NA"))
    assert list(game.p.values()) == [Fraction(1, 2), 1, Fraction(3, 4)]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n") + ",,,\n",
        CLEAN.replace("\n", ",\n"),
        CLEAN.rstrip(),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        CLEAN.replace("source,target,p,cost", '"Source","TARGET",P,Cost'),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(write, saved):
    assert content(mg.read_game(write(saved, "saved.csv"))) == content(mg.read_game(write(CLEAN)))


def test_weights_and_ends_can_come_from_other_columns(write):
    game = mg.read_game(write("x,y,capacity,p\na,b,4,oops\n"), p="1/capacity", cost="10%", source="x", target="y")
    assert content(game) == ((("a", "b"),), {("a", "b"): Fraction(1, 4)}, {("a", "b"): Fraction(1, 10)})


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("source,target\n", {}, "no links"),
        (b"\x89PNG\r\n\x1a\n\0\0", {}, "not a text file"),
        ("source,target,p\na,b,1\n\nb,c,high\n", {}, 'row 4: p: "high" is not a number'),
        ("source,target,p\na,b,-1\n", {}, 'row 2: p: "-1" is negative'),
        ("source,target,p\na,b,NaN\n", {}, 'row 2: p: "NaN" is not a finite number'),
        ("source,target,cost\na,b,1\nb,c,\n", {}, "row 3: cost: the value is missing"),
        ('source,target,cost\na,b,"1,500"\n', {}, 'row 2: cost: "1,500" is not a number'),
        ("source,target,p\na,b,0,5\n", {}, 'row 2: 4 cells under 3 columns: "a,b,0,5"'),
        ("source,target\na,b\nc\n", {}, 'row 3: "target" is blank'),
        ('source,target\n"a,b\nb,c\n', {}, "row 2: broken quotes"),
        ("source,target,p,p\na,b,1,2\n", {}, '"p" more than once'),
        ("source,target,size\na,b,0\n", {"p": "1/size"}, 'row 2: .*"size".*cannot divide by "0"'),
        ("source,target,size\na,b,0\n", {"p": "speed"}, '"speed" .* the columns are .*"size"'),
        ("source,target\na,b\n", {"source": "x"}, 'no column "x"; the columns are "source", "target"'),
    ],
)
def test_a_bad_table_is_refused_with_file_place_and_value(write, text, options, message):
    with pytest.raises(mg.InputError, match=f"network.csv: .*{message}"):
        mg.read_game(write(text), **options)
