import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.section.formats.airfoil import read_airfoil
from bladefatigue.section.outline import cst_coordinates

SHAPE = cst_coordinates([0.2, 0.25, 0.2], [-0.15, -0.1, 0.05], 0.004)[::30].round(5)
UPPER, LOWER = SHAPE[12::-1], SHAPE[12:]


def rows(points, form="{:.5f} {:.5f}"):
    return "".join(form.format(*point) + "\n" for point in points)


SELIG = "NACA 0012 mod\n" + rows(SHAPE)
AERODYN = "26 NumCoords ! with the reference\n! x/c y/c\n0.25 0\n! shape\n" + rows(SHAPE)
LAYOUTS = {
    "selig": SELIG,
    "no title": rows(SHAPE),
    "pressure side first": rows(SHAPE[::-1]),
    "lednicer": "name\n13. 13.\n\n" + rows(UPPER) + "\n" + rows(LOWER),
    "lednicer without counts": rows(LOWER) + rows(UPPER),
    "both sides from the tail": rows(UPPER[::-1]) + rows(LOWER[::-1]),
    "from the nose": rows(UPPER) + rows(LOWER[::-1]),
    "aerodyn": AERODYN,
    "aerodyn with a polar": '"DEFAULT" InterpOrd\n1 NonDimArea\n' + AERODYN + "1 NumTabs\n-180 0 0.5 0\n",
    "numad": "<coords>\n1 0\n" + rows(SHAPE[::-1]) + "</coords>\n",
    "csv": "x/c,y/c\n" + rows(SHAPE, "{:.5f},{:.5f}"),
    "quoted decimal commas": rows(SHAPE, '"{:.5f}"|"{:.5f}"').replace(".", ",").replace("|", ","),
    "semicolons and decimal commas": "Profil;\n;\n" + rows(SHAPE, "{:.5f};{:.5f}").replace(".", ","),
    "fortran": rows(SHAPE, "\t{:.5E}\t{:.5E}").replace("E", "D"),
}


def read(folder, text, encoding="utf-8"):
    (folder / "foil.dat").write_bytes(text.encode(encoding))
    return read_airfoil(folder / "foil.dat")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_points(layout, tmp_path):
    assert read(tmp_path, LAYOUTS[layout]) == pytest.approx(SHAPE)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings(encoding, tmp_path):
    assert read(tmp_path, ("Göttingen\n" + rows(SHAPE)).replace("\n", "\r\n"), encoding) == pytest.approx(SHAPE)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no line of two numbers"),
        (rows(SHAPE[:20]), "file is whole"),
        (rows(SHAPE * 100), "divide both by the chord"),
        (rows(SHAPE[:, ::-1]), "Give x/c"),
        (rows(SHAPE[:5]) + "0.5 O.1\n" + rows(SHAPE[6:]), "line 6"),
        ("#REF! 0.002\n" + rows(SHAPE[1:]), "line 1"),
        (rows(SHAPE[:-1]) + "1.0 #REF!\n", "line 25"),
        (rows(SHAPE[np.argsort(SHAPE[:, 0])]), "once round"),
        ("13 14\n" + rows(UPPER) + rows(LOWER), "Lednicer's counts"),
        (AERODYN.replace("26", "27", 1), "only 26 rows"),
        (AERODYN.replace("26", "25", 1), "more rows"),
        ('@"DU40_coords.txt" NumCoords\n', "holds no coordinates"),
    ],
)
def test_bad_files_name_the_cause(text, words, tmp_path):
    with pytest.raises(InputError, match=rf"foil\.dat.*{words}"):
        read(tmp_path, text)


@given(
    st.sampled_from(sorted(LAYOUTS)),
    st.integers(0, 500),
    st.integers(0, 200),
    st.text("0123456789.,;-e \n", max_size=5),
)
def test_damaged_files_give_points_or_our_error(tmp_path, layout, start, length, inserted):
    text = LAYOUTS[layout]
    try:
        points = read(tmp_path, text[:start] + inserted + text[start + length :])
    except InputError as error:
        assert "foil.dat" in str(error)
    else:
        assert np.isfinite(points).all()


def test_published_files_in_two_layouts_agree(shared):
    folder = shared / "public/blades/nrel5mw"
    shapes = {path.stem: read_airfoil(path) for path in folder.glob("airfoils_*/*.txt")}
    assert len(shapes) == 15
    fine, coarse = shapes["DU40_A17_coords"], shapes["DU99-W-405"]
    assert (len(fine), len(coarse)) == (399, 105)
    assert coarse[:53, 1] == pytest.approx(np.interp(coarse[:53, 0], *fine[199::-1].T), abs=1e-4)
