import { datetimeAt } from "../../model/calendar.ts";
import { type Listing, listing } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { aStoredArray, versionsOf } from "../stored-arrays.ts";

const VERSIONS: Listing = {
  name: "Versions",
  dimension: "VersionNo",
  first: 1n,
  attributes: [
    { name: "version_id", type: "int64", nullable: false },
    { name: "timestamp", type: "datetime", nullable: false },
  ],
};

export const versions: Operator = {
  name: "versions",
  usage: "versions(name)",
  summary: "The versions of a stored array, oldest first: the number of each, and the UTC time when it was written.",
  example: "store(build(<v:int64>[i=0:1], i), A); store(A, A); project(versions(A), version_id)",
  async bind(args, context) {
    const summaries = await versionsOf(await args.next(aStoredArray), context);
    return listing(
      VERSIONS,
      summaries.map(({ number, timestamp }) => [BigInt(number), datetimeAt(timestamp)]),
    );
  },
};
