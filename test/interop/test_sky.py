import io
from pathlib import Path

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import SkyCoord
from astropy_healpix import HEALPix

from harness import Server

ORDERS = range(30)


def fetched(server: Server, folder: Path, query: str, **columns: np.ndarray) -> np.ndarray:
    """The result of a query on a table of `columns`, as records."""
    np.save(folder / "in.npy", np.rec.fromarrays(list(columns.values()), names=list(columns)))
    source = f"import({server.upload(folder / 'in.npy')})"
    server.query(f"save({query.format(source)}, 'sky.npy', format: 'npy')")
    return np.load(io.BytesIO(server.call("GET", "/v1/files/sky.npy")))


def scattered(count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Positions all over the sky, of which a quarter are close to the poles and a quarter to the seam."""
    random = np.random.default_rng(seed)
    ra, dec = random.uniform(0, 360, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    tiny = 10 ** random.uniform(-4, 0, count // 4) * random.choice([-1, 1], count // 4)
    dec[: count // 4] = 90 * np.sign(tiny) - tiny
    ra[-count // 4 :] = tiny % 360
    return ra, dec


def cells_of(server: Server, folder: Path, ra: np.ndarray, dec: np.ndarray) -> np.ndarray:
    cells = ", ".join(f"c{order}, healpix(ra, dec, {order})" for order in ORDERS)
    return fetched(server, folder, f"apply({{}}, {cells})", ra=ra, dec=dec)


def test_healpix_cells_agree_at_every_order(server: Server, tmp_path: Path) -> None:
    ra, dec = scattered(40_000, 1)
    ours = cells_of(server, tmp_path, ra, dec)
    for order in ORDERS:
        theirs = HEALPix(2**order, "nested").lonlat_to_healpix(ra * units.deg, dec * units.deg)
        np.testing.assert_array_equal(ours[f"c{order}"], theirs, f"order {order}")


def test_a_position_on_an_edge_gets_one_of_the_cells_that_meet_there(server: Server, tmp_path: Path) -> None:
    ra, dec = (axis.ravel() for axis in np.meshgrid(np.arange(0, 361, 7.5), np.arange(-90, 91, 7.5)))
    ours = cells_of(server, tmp_path, ra, dec)
    around = SkyCoord(ra, dec, unit="deg").directional_offset_by(
        np.arange(1, 360, 15)[:, None] * units.deg, 1e-6 * units.deg
    )
    for order in range(20):
        theirs = HEALPix(2**order, "nested").lonlat_to_healpix(around.ra, around.dec)
        assert (theirs == ours[f"c{order}"]).any(axis=0).all(), f"order {order}"


@pytest.mark.parametrize("order", [0, 1, 2, 5, 13, 14, 15, 16, 22, 29])
def test_healpix_centres_agree(server: Server, tmp_path: Path, order: int) -> None:
    count = 12 * 4**order
    cell = np.append(np.random.default_rng(order).integers(0, count, 5000), [0, count - 1])
    query = f"apply({{}}, ra, healpix_ra(cell, {order}), dec, healpix_dec(cell, {order}))"
    ours = fetched(server, tmp_path, query, cell=cell)
    theirs = SkyCoord(*HEALPix(2**order, "nested").healpix_to_lonlat(cell))
    assert SkyCoord(ours["ra"], ours["dec"], unit="deg").separation(theirs).deg.max() < 1e-11


def test_matches_are_those_of_brute_force(server: Server, tmp_path: Path) -> None:
    (ra, dec), (ra2, dec2) = scattered(1000, 2), scattered(1000, 3)
    match = "xmatch({0} as a, {0} as b, 180, right_position: (ra2, dec2), nearest: 3)"
    query = f"project(sort({match}, a.id, match_rank), b.id, match_distance)"
    ours = fetched(server, tmp_path, query, id=np.arange(ra.size), ra=ra, dec=dec, ra2=ra2, dec2=dec2)
    angles = SkyCoord(ra, dec, unit="deg")[:, None].separation(SkyCoord(ra2, dec2, unit="deg")).deg
    np.testing.assert_array_equal(ours["id"], np.argsort(angles)[:, :3].ravel())
    np.testing.assert_allclose(ours["match_distance"], np.sort(angles)[:, :3].ravel(), rtol=0, atol=1e-12)
