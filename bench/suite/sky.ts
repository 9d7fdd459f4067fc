// Stars spread evenly over the sky, in no order. Astropy's are in peers/astropy_peer.py.

import { fraction, type Sizes } from "./datasets.ts";
import { type Dataset, python, type Query } from "./query.ts";

const astropy = python("astropy_peer");

/** Two million at full scale. */
export const matchedStars = ({ points }: Sizes): number => Math.round(points / 10);

function stars(name: string, count: number, seed: number, form: "table" | "catalog"): Dataset {
  const [ra, dec] = [`${fraction("id", seed)} * 360`, `degrees(asin(${fraction("id", seed + 1)} * 2 - 1))`];
  const table = `apply(build(<id:int64>[row=0:${count - 1}], row), ra, ${ra}, dec, ${dec})`;
  const hyperslab = `store(${form === "catalog" ? `sky_catalog(${table})` : table}, ${name})`;
  return { name, make: { hyperslab, astropy: astropy("make_stars", name, count, seed) } };
}

/** Astropy's match has no radius. With catalogs, each side keeps its index from run to run; with tables, neither has one. */
function crossMatch(sizes: Sizes, form: "table" | "catalog"): Query {
  const [left, right] = [21, 31].map((seed) => stars(`${form}${seed}`, matchedStars(sizes), seed, form));
  const pairs = `apply(xmatch(${left.name} as a, ${right.name} as b, 180), apart, abs(a.id - b.id))`;
  return {
    name: `sky/cross-match/${form}s`,
    needs: [left, right],
    run: {
      hyperslab: `aggregate(${pairs}, count(*), sum(apart), sum(match_distance))`,
      astropy: astropy("cross_match", left.name, right.name, form === "catalog"),
    },
  };
}

/** Around a corner of four faces of HEALPix, so it reads four cells. The catalog is alone in its folder, whose size is then its own. */
function cone({ points }: Sizes): Query {
  const [ra, dec, radius] = [45, 0, 1];
  return {
    name: "sky/cone",
    place: "survey",
    needs: [stars("survey", points, 41, "catalog")],
    run: {
      hyperslab: `aggregate(cone_search(survey, ${ra}, ${dec}, ${radius}), count(*), sum(id))`,
      astropy: astropy("cone", "survey", ra, dec, radius),
    },
  };
}

export function skyQueries(sizes: Sizes): Query[] {
  return [crossMatch(sizes, "table"), crossMatch(sizes, "catalog"), cone(sizes)];
}
