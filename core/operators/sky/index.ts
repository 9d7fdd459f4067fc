import type { Operator } from "../operator.ts";
import { skyCatalog, skyCells } from "./catalog.ts";
import { boxSearch, coneSearch, polygonSearch } from "./searches.ts";
import { xmatch } from "./xmatch.ts";

export const SKY: readonly Operator[] = [boxSearch, coneSearch, polygonSearch, skyCatalog, skyCells, xmatch];
