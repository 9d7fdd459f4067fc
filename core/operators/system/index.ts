import type { Operator } from "../operator.ts";
import { attributes } from "./attributes.ts";
import { consume } from "./consume.ts";
import { coordinates } from "./coordinates.ts";
import { dimensions } from "./dimensions.ts";
import { echo } from "./echo.ts";
import { explain } from "./explain.ts";
import { help } from "./help.ts";
import { loadLibrary, unloadLibrary } from "./libraries.ts";
import { list } from "./list.ts";
import { metadata } from "./metadata.ts";
import { setNamespace } from "./namespaces.ts";
import { cancel } from "./queries.ts";
import { show } from "./show.ts";
import { summarize } from "./summarize.ts";
import { tiles } from "./tiles.ts";

export const SYSTEM: readonly Operator[] = [
  attributes,
  cancel,
  consume,
  coordinates,
  dimensions,
  echo,
  explain,
  help,
  list,
  loadLibrary,
  metadata,
  setNamespace,
  show,
  summarize,
  tiles,
  unloadLibrary,
];
