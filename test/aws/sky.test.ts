import { expect, it } from "vitest";
import { evenSky } from "../sky/support.ts";
import { deployed, embedded } from "./servers.ts";

it("stores, extends, searches and matches a sky catalog as the embedded engine does", async () => {
  const answers = async (query: string): Promise<string> => {
    const [cloud, laptop] = await Promise.all([deployed.ask(query, "csv"), embedded.ask(query, "csv")]);
    expect(cloud).toBe(laptop);
    return cloud;
  };
  const stars = evenSky(120_000);
  await answers(`store(sky_catalog(filter(${stars}, id % 3 > 0)), Sky); append(filter(${stars}, id % 3 = 0), Sky)`);
  expect(await answers("aggregate(sky_cells(Sky), count(*), sum(count))")).toBe("12,120000\n");
  // The stars rise evenly in the sine of their declination, so a quarter are within 60 degrees of a pole.
  expect(await answers("op_count(cone_search(Sky, 0, 90, 60))")).toBe("30000\n");
  const match = `xmatch(${stars} as a, Sky, 1, left_position: (ra + 0.01, dec), nearest: 2)`;
  expect(await answers(`op_count(filter(${match}, (a.id = Sky.id) = (match_rank = 1)))`)).toBe("240000\n");
});
