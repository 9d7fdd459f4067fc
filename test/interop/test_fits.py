"""Astropy writes what we import, and verifies what we export."""

import gzip
import io
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from astropy.wcs import WCS

from harness import PROJECT, Command, RefusedError, Server

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = ["u1", "i1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]
TANGENT = {
    **{"CTYPE1": "RA---TAN", "CRVAL1": 83.6, "CRPIX1": 4.5, "CD1_1": -0.01, "CD1_2": 0.002},
    **{"CTYPE2": "DEC--TAN", "CRVAL2": 22.0, "CRPIX2": 3.0, "CD2_1": 0.002, "CD2_2": 0.01},
    **{"CTYPE3": "FREQ", "CRVAL3": 1.4e9, "CRPIX3": 2.0, "CD3_3": 1e6, "CUNIT3": "Hz"},
}


def source(server: Server, folder: Path, *hdus: object, options: str = "") -> str:
    first = [] if isinstance(hdus[0], fits.PrimaryHDU) else [fits.PrimaryHDU()]
    fits.HDUList([*first, *hdus]).writeto(folder / "in.fits", overwrite=True)
    return f"import({server.upload(folder / 'in.fits')}{options and ', '}{options})"


def exported(server: Server, query: str, output: str = "fits") -> fits.HDUList:
    hdus = fits.open(io.BytesIO(server.fetch(query, output)))
    hdus.verify("exception")
    return hdus


def as_npy(server: Server, query: str) -> np.ndarray:
    return np.load(io.BytesIO(server.fetch(query, "npy")))


def with_both_ends(dtype: str, length: int) -> np.ndarray:
    limits = np.finfo(dtype) if dtype[0] == "f" else np.iinfo(dtype)
    return np.array([limits.min, *range(length - 2), limits.max], dtype)


@pytest.mark.parametrize("dtype", NUMBERS)
def test_images_are_exact(server: Server, tmp_path: Path, dtype: str) -> None:
    array = with_both_ends(dtype, 120).reshape(2, 3, 4, 5)
    query = source(server, tmp_path, fits.PrimaryHDU(array))
    np.testing.assert_array_equal(as_npy(server, query), array, strict=True)
    back = exported(server, query)[0].data
    np.testing.assert_array_equal(back.astype(back.dtype.newbyteorder("=")), array, strict=True)


def test_scale_and_blank(server: Server, tmp_path: Path) -> None:
    hdu = fits.PrimaryHDU(np.array([[-32768, 0], [3, 100]], "i2"))
    hdu.header.update(BSCALE=0.25, BZERO=1000.0, BLANK=-32768)
    query = source(server, tmp_path, hdu)
    np.testing.assert_array_equal(as_npy(server, query), fits.getdata(tmp_path / "in.fits"))
    assert server.query(query).split() == ["null", "1000", "1000.75", "1025"]


def test_nulls_and_further_attributes(server: Server) -> None:
    built = "build(<a:int16>[y=0:1; x=0:2], iif(x = 1, null, 10 * y + x))"
    first, second = exported(server, f"filter(apply({built}, b, x / 2.0), y = 0 or x > 0)")
    assert (first.name, second.name) == ("a", "b")
    np.testing.assert_array_equal(first.data, [[0, np.nan, 2], [np.nan, np.nan, 12]])
    np.testing.assert_array_equal(second.data, [[0, 0.5, 1], [np.nan, 0.5, 1]])


@pytest.mark.parametrize("name", ["big.fits", "big.fits.gz"])
def test_a_large_cube(command: Command, name: str) -> None:
    array = (np.arange(5 * 700 * 900) % 65521).astype("u2").reshape(5, 700, 900)
    raw = io.BytesIO()
    fits.HDUList([fits.PrimaryHDU(array), fits.ImageHDU(array[::-1], name="BACK")]).writeto(raw)
    (command.folder / name).write_bytes(gzip.compress(raw.getvalue(), 1) if name.endswith("gz") else raw.getvalue())
    command.run("import", name, "cube", "--hdu", "1")
    command.run("export", "cube", "out.fits")
    np.testing.assert_array_equal(fits.getdata(command.folder / "out.fits"), array[::-1])


def test_linear_world_coordinates(server: Server, tmp_path: Path) -> None:
    cards = {"CTYPE1": "GLON-CAR", "CRVAL1": 120.0, "CRPIX1": 3.5, "CDELT1": -0.1, "CUNIT1": "deg"}
    cards |= {"CTYPE2": "GLAT-CAR", "CRVAL2": 0.0, "CRPIX2": -20.0, "CDELT2": 0.1, "CUNIT2": "deg"}
    query = source(server, tmp_path, fits.PrimaryHDU(np.zeros((4, 6)), fits.Header(cards)))
    y, x = np.indices((4, 6))
    world = np.array(WCS(cards).pixel_to_world_values(x, y))
    ours = as_npy(server, f"apply({query}, l, coord(glon), b, coord(glat))")
    np.testing.assert_allclose([ours["l"], ours["b"]], world)
    thinned = WCS(exported(server, f"thin({query}, 1, 2, 0, 3)")[0].header)
    np.testing.assert_allclose(thinned.pixel_to_world_values(x[:2, :2], y[:2, :2]), world[:, 1::2, ::3])


def test_a_projection_follows_a_cutout_and_nothing_else(server: Server, tmp_path: Path) -> None:
    query = source(server, tmp_path, fits.PrimaryHDU(np.zeros((3, 6, 8)), fits.Header(TANGENT)))
    cutout = WCS(exported(server, f"subarray({query}, 1, 2, 3, 2, 5, 6)")[0].header)
    np.testing.assert_allclose(cutout.pixel_to_world_values(1, 1, 1), WCS(TANGENT).pixel_to_world_values(4, 3, 2))
    for changed in [f"reverse({query})", f"transpose({query})", f"regrid({query}, 1, 2, 2, avg(value))"]:
        assert not WCS(exported(server, changed)[0].header).has_celestial


def test_cards_come_back(server: Server, tmp_path: Path) -> None:
    cards = {"OBJECT": "Barnard's star", "EXPTIME": 1e-30, "DARK": False, "SERIAL": 2**63 + 1, "BUNIT": "Jy/beam"}
    cards |= {"NOTE": "it's long, " * 20 + "isn't it", "HIERARCH ESO DET GAIN": 2.5}
    header = fits.Header(cards)
    for line in ["first this", "", "  then that"]:
        header.add_history(line)
    back = exported(server, source(server, tmp_path, fits.PrimaryHDU(np.zeros(2), header)))[0].header
    assert {key: back[key] for key in cards} == cards
    assert list(back["HISTORY"]) == list(header["HISTORY"])


def test_a_table_comes_back(server: Server, tmp_path: Path) -> None:
    table = Table({dtype: with_both_ends(dtype, 3) for dtype in NUMBERS if dtype != "i1"}, meta={"OBSERVER": "nobody"})
    table["star name"] = ["Vega", "", " it's"]
    table["ok"] = [True, False, True]
    table["count"] = MaskedColumn([1, 2, 3], mask=[False, True, False], dtype="i4", unit="ct", fill_value=-9)
    query = source(server, tmp_path, fits.table_to_hdu(table))
    assert server.query(f"project({query}, count)").split() == ["1", "null", "3"]
    back = Table.read(exported(server, query), mask_invalid=False)
    assert back.colnames == table.colnames
    assert [back[name].tolist() for name in back.colnames] == [table[name].tolist() for name in table.colnames]
    assert (back["count"].unit, back.meta["OBSERVER"]) == ("ct", "nobody")


def test_vectors_bits_and_scaled_columns(server: Server, tmp_path: Path) -> None:
    bits = np.arange(20).reshape(2, 10) % 3 == 0
    columns = [
        fits.Column("m", "6J", dim="(3,2)", array=np.arange(12).reshape(2, 2, 3)),
        fits.Column("flag", "10X", array=bits),
        fits.Column("z", "M", array=[1 + 2j, 5 - 3j]),
        fits.Column("w", "2C", array=[[1, 2j], [3, 4j]]),
        fits.Column("tag", "4A", dim="(2,2)", array=[["a", "bc"], ["de", "f"]]),
        fits.Column("mag", "I", array=[3, -4]),
        fits.Column("tiny", "B", array=[0, 255]),
    ]
    hdu = fits.BinTableHDU.from_columns(columns)
    fits.HDUList([fits.PrimaryHDU(), hdu]).writeto(tmp_path / "in.fits")
    for keyword, value in {"TSCAL6": 0.5, "TZERO6": 10, "TZERO7": -128}.items():
        fits.setval(tmp_path / "in.fits", keyword, value=value, ext=1)
    path = server.upload(tmp_path / "in.fits")
    ours, theirs = as_npy(server, f"import({path})"), fits.getdata(tmp_path / "in.fits")
    expected = {f"m_{i}_{j}": theirs["m"][:, i, j] for i in range(2) for j in range(3)}
    expected |= {f"flag_{i}": bits[:, i] for i in range(10)}
    expected |= {"z_real": [1, 5], "z_imag": [2, -3], "w_0_real": [1, 3], "w_1_imag": [2, 4], "tag_1": ["bc", "f"]}
    for name, values in (expected | {"mag": theirs["mag"], "tiny": theirs["tiny"]}).items():
        np.testing.assert_array_equal(ours[name], values, name)
    assert (ours["mag"].tolist(), ours["tiny"].dtype) == ([11.5, 8], "i1")
    assert server.query(f"import({path}, columns: 'z, tag_0')").split() == ["1,2,'a'", "5,-3,'de'"]


def test_a_long_table(server: Server, tmp_path: Path) -> None:
    table = Table({"id": np.arange(600_000), "ra": np.random.default_rng(1).random(600_000)})
    back = exported(server, source(server, tmp_path, fits.table_to_hdu(table)))[1].data
    np.testing.assert_array_equal(np.array(back.tolist()), np.array(table.as_array().tolist()))


def test_an_array_as_a_table(server: Server) -> None:
    query = "apply(build(<v:int8>[i=1:2], iif(i = 1, -7, null)), t, datetime('2001-02-03 04:05:06'), b, i = 1)"
    table = exported(server, query)[1]
    assert table.columns.names == ["i", "v", "t", "b"]
    assert list(table.data[0]) == [1, -7, "2001-02-03T04:05:06", True]
    assert table.data["v"][1] == table.header["TNULL2"] + table.header["TZERO2"]


@pytest.mark.parametrize(
    ("hdu", "cause"),
    [
        (fits.CompImageHDU(np.zeros((4, 4), "i2")), "a tile-compressed image"),
        (fits.TableHDU.from_columns([fits.Column("a", "I4", array=[1])]), "an ASCII table"),
        (fits.BinTableHDU.from_columns([fits.Column("p", "PJ()", array=[[1], [2, 3]])]), "p is an array of variable"),
        (fits.GroupsHDU(fits.GroupData(np.zeros((2, 1, 3)), parnames=["u"], pardata=[np.zeros(2)])), "random groups"),
    ],
)
def test_refusals(server: Server, tmp_path: Path, hdu: object, cause: str) -> None:
    with pytest.raises(RefusedError, match=f"file: .*{cause}"):
        server.query(source(server, tmp_path, hdu))


def test_the_coverage_example(tmp_path: Path) -> None:
    words = ["node", "--import", "tsx", "examples/survey/coverage.ts", str(tmp_path)]
    subprocess.run(words, cwd=PROJECT, check=True, capture_output=True, timeout=600)
    stars = json.loads((PROJECT / "node_modules/d3-celestial/data/stars.14.json").read_text())["features"]
    ra, dec = np.array([star["geometry"]["coordinates"] for star in stars]).T
    with fits.open(tmp_path / "coverage.fits") as hdus:
        hdus.verify("exception")
        counts, wcs = hdus[0].data, WCS(hdus[0].header)
        edges = [np.arange(-90, 91, 2), np.arange(0, 361, 2)]
        np.testing.assert_array_equal(counts, np.histogram2d(dec, ra % 360, edges)[0])
    assert wcs.has_celestial
    np.testing.assert_allclose(wcs.pixel_to_world_values([0, 179], [0, 89]), [[1, 359], [-89, 89]])
