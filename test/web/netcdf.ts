// A classic NetCDF file of 2 times, 4 latitudes from north to south, and 8 longitudes.

const [DIMENSIONS, VARIABLES, ATTRIBUTES, CHAR, DOUBLE] = [10, 11, 12, 2, 6];

const AXES = [
  { name: "time", values: [59, 60], properties: { units: "days since 2000-01-01", calendar: "360_day" } },
  { name: "lat", values: [67.5, 22.5, -22.5, -67.5], properties: { units: "degrees_north" } },
  { name: "lon", values: Array.from({ length: 8 }, (_, step) => 45 * step), properties: { units: "degrees_east" } },
];

const words = (...numbers: number[]) => Buffer.from(Uint32Array.from(numbers).buffer).swap32();
const text = (own: string) => [words(own.length), Buffer.from(own), Buffer.alloc(-own.length & 3)];

/** `heat` is 300 + lat + lon / 45, and 10 more at the second time. */
export function climateFile(): Buffer {
  const heat = [0, 10].flatMap((more) =>
    AXES[1].values.flatMap((lat) => AXES[2].values.map((lon) => 300 + lat + lon / 45 + more)),
  );
  const variables = [
    ...AXES.map((axis, index) => ({ ...axis, axes: [index] })),
    { name: "heat", values: heat, properties: { units: "K" }, axes: [0, 1, 2] },
  ];
  const data = variables.map(({ values }) => Buffer.from(Float64Array.from(values).buffer).swap64());
  const header = (start: number) =>
    Buffer.concat([
      Buffer.from("CDF\x01"),
      words(0, DIMENSIONS, AXES.length),
      ...AXES.flatMap(({ name, values }) => [...text(name), words(values.length)]),
      words(0, 0, VARIABLES, variables.length),
      ...variables.flatMap(({ name, axes, properties }, index) => [
        ...text(name),
        words(axes.length, ...axes, ATTRIBUTES, Object.keys(properties).length),
        ...Object.entries(properties).flatMap(([key, value]) => [...text(key), words(CHAR), ...text(value)]),
        words(DOUBLE, data[index].length, start + Buffer.concat(data.slice(0, index)).length),
      ]),
    ]);
  return Buffer.concat([header(header(0).length), ...data]);
}
