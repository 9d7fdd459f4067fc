"""Astropy on positions that it holds in memory. A star's id is its index."""

from functools import cache

import numpy as np
from astropy.coordinates import SkyCoord, match_coordinates_sky

from common import Answer
from formulas import fraction


def make_stars(name: str, count: int, seed: int) -> None:
    ids = np.arange(count)
    np.save(f"{name}.npy", [fraction(ids, seed) * 360, np.degrees(np.arcsin(fraction(ids, seed + 1) * 2 - 1))])


@cache
def stars(name: str) -> SkyCoord:
    return SkyCoord(*np.load(f"{name}.npy"), unit="deg")


def cross_match(left: str, right: str, keeps_tree: bool) -> Answer:
    partners, angles, _ = match_coordinates_sky(stars(left), stars(right), storekdtree=keeps_tree and "kdtree_sky")
    return [[partners.size, int(abs(np.arange(partners.size) - partners).sum()), float(angles.deg.sum())]]


def cone(name: str, ra: float, dec: float, radius: float) -> Answer:
    ids = np.flatnonzero(stars(name).separation(SkyCoord(ra, dec, unit="deg")).deg <= radius)
    return [[ids.size, int(ids.sum())]]
