// HDF5, and with it NetCDF 4, whose dimensions are HDF5's dimension scales.

import { isJsonList } from "../../model/json.ts";
import type { Properties } from "../../model/metadata.ts";
import { type GridFormat, orReason, pathOf, type Variable } from "../grid/dataset.ts";
import { propertiesOf } from "../grid/properties.ts";
import { listedAtLength } from "../importing/listing.ts";
import { type Attributes, attributesOf } from "./attributes.ts";
import { type Hdf5Storage, readBox, storedOf } from "./contents.ts";
import { Hdf5File, readSuperblock } from "./file.ts";
import { linksOf } from "./members.ts";
import { type Hdf5Object, readObject } from "./objects.ts";
import { type Dataspace, parseDataspace } from "./types.ts";

interface Found extends Attributes, Pick<Variable, "group" | "name" | "properties" | "singles"> {
  readonly address: number;
  readonly object: Hdf5Object;
}

interface Hdf5Dataset extends Found, Dataspace {}

/** The libraries' own bookkeeping. */
const HIDDEN = /^(_Netcdf4\w+|_nc3_strict|_NCProperties|DIMENSION_LABELS)$/;
const HIDDEN_ON_SCALES = ["CLASS", "NAME"];
const ONLY_A_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
/** Before the name of a variable that shares it with a dimension, but is not its coordinates. */
const NOT_COORDINATES = /^_nc4_non_coord_/;

export const HDF5_FORMAT: GridFormat<Hdf5Storage> = {
  async open(path, files) {
    const source = await files.open(path);
    const { found, strays } = await walk(new Hdf5File(source, await readSuperblock(source)));
    const datasets: Hdf5Dataset[] = [];
    for (const each of found.filter(({ object }) => object.has("layout"))) {
      datasets.push({ ...each, ...parseDataspace(await each.object.get("dataspace")) });
    }
    const groups = found.filter(({ object }) => isGroup(object));
    const unread = found.flatMap((each) => each.unread.map((name) => `'${name}' of '${pathOf(each) || "/"}'`));
    return {
      variables: await variablesOf(datasets),
      groups: new Map(groups.map((group) => [pathOf(group), shownOf(group)])),
      notes: [
        ...(strays.length > 0 ? [`These links were not followed: ${listedAtLength(strays)}`] : []),
        ...(unread.length > 0
          ? [`These properties are not plain values, and were left out: ${listedAtLength(unread)}`]
          : []),
      ],
    };
  },
  read: readBox,
};

const isGroup = (object: Hdf5Object): boolean => object.has("symbolTable") || object.has("linkInfo");
const isScale = ({ properties }: Found): boolean => properties.CLASS === "DIMENSION_SCALE";

/** Every object, parents first. Links may form cycles, so each group is entered once. */
async function walk(file: Hdf5File): Promise<{ found: Found[]; strays: string[] }> {
  const pending = [{ group: "", name: "", address: file.superblock.root }];
  const found: Found[] = [];
  const strays: string[] = [];
  const entered = new Set<number>();
  for (const place of pending) {
    if (entered.has(place.address)) continue;
    const object = await readObject(file, place.address);
    const attributes = await attributesOf(object);
    found.push({ ...place, object, ...attributes, ...propertiesOf(attributes.typed) });
    if (!isGroup(object)) continue;
    entered.add(place.address);
    for (const { name, address } of await linksOf(object)) {
      const member = { group: pathOf(place), name };
      if (address === undefined) strays.push(`'${pathOf(member)}'`);
      else pending.push({ ...member, address });
    }
  }
  return { found, strays };
}

function shownOf(found: Found): Properties {
  const isHidden = (name: string): boolean => HIDDEN.test(name) || (isScale(found) && HIDDEN_ON_SCALES.includes(name));
  return Object.fromEntries(Object.entries(found.properties).filter(([name]) => !isHidden(name)));
}

async function variablesOf(datasets: readonly Hdf5Dataset[]): Promise<Variable<Hdf5Storage>[]> {
  const scales = datasets.filter(isScale);
  const members = datasets
    .filter(({ properties }) => !String(properties.NAME).startsWith(ONLY_A_DIMENSION))
    .map((dataset) => ({ dataset, axes: dataset.shape.map((_, axis) => scaleOf(dataset, axis, scales)) }));
  // In NetCDF an unlimited dimension is as long as its longest variable, and the others end in fill values.
  const longest = new Map<Hdf5Dataset | undefined, number>();
  for (const { dataset, axes } of members) {
    for (const [axis, scale] of axes.entries()) {
      if (scale?.properties._Netcdf4Dimid !== undefined)
        longest.set(scale, Math.max(longest.get(scale) ?? 0, dataset.shape[axis]));
    }
  }
  const variables: Variable<Hdf5Storage>[] = [];
  for (const { dataset, axes } of members) {
    const { group, name, limits, singles, object } = dataset;
    const shape = dataset.shape.map((own, axis) =>
      Number.isFinite(limits[axis]) ? own : (longest.get(axes[axis]) ?? own),
    );
    const labels = [dataset.properties.DIMENSION_LABELS].flat();
    const dimensions = axes.map((scale, axis) => scale?.name ?? (labels[axis] ? String(labels[axis]) : undefined));
    const contents = await orReason(() => storedOf(object, { shape, limits }));
    const layout = typeof contents === "string" ? undefined : contents.storage.layout;
    const chunk = layout?.kind === "chunked" ? layout.chunk : undefined;
    const properties = shownOf(dataset);
    variables.push({
      group,
      name: name.replace(NOT_COORDINATES, ""),
      shape,
      dimensions,
      properties,
      singles,
      chunk,
      contents,
    });
  }
  return variables;
}

/** A scale cannot have scales, so one with several axes lists NetCDF's numbers for them. */
function scaleOf(dataset: Hdf5Dataset, axis: number, scales: readonly Hdf5Dataset[]): Hdf5Dataset | undefined {
  if (!isScale(dataset)) return scales.find(({ address }) => address === dataset.scales[axis]);
  if (axis === 0) return dataset;
  const { _Netcdf4Coordinates: numbers } = dataset.properties;
  return isJsonList(numbers) ? scales.find(({ properties }) => properties._Netcdf4Dimid === numbers[axis]) : undefined;
}
