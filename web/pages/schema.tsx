import { lookUp } from "../api/queries.ts";
import { labelAt, unitsOf } from "../data/axis.ts";
import type { StoredArray } from "../data/catalog.ts";
import { bytes, whole } from "../data/format.ts";
import type { Dimension, Properties, Source } from "../data/source.ts";
import { Awaited } from "../ui/feedback.tsx";
import { type Column, Listing } from "../ui/listing.tsx";
import { useTask } from "../ui/use-task.ts";

type Property = Record<"kind" | "name" | "property" | "value", string>;

const PROPERTY_COLUMNS: readonly Column<Property>[] = [
  { title: "Of", cell: ({ kind, name }) => `${kind} ${name}` },
  { title: "Property", look: "code", cell: ({ property }) => property },
  { title: "Value", look: "wide", cell: ({ value }) => value },
];

const meaningOf = (properties: Properties = {}): string =>
  String(properties.long_name ?? properties.standard_name ?? "");

export function Schema({ array, source }: { array: StoredArray; source: Source }) {
  const { reference } = array;
  const task = useTask(
    ({ signal }) =>
      Promise.all([
        lookUp<{ schema: string }>(`show(${reference})`, signal),
        lookUp<{ name: string; type_id: string; nullable: boolean }>(`attributes(${reference})`, signal),
        lookUp<{ bytes: bigint }>(`summarize(${reference}, by_attribute: true)`, signal),
        lookUp<Property>(`metadata(${reference})`, signal),
      ]),
    [array],
  );

  function filledPart(dimension: Dimension, axis: number): string {
    const { low, high } = array.dimensions[axis];
    return low > high ? "" : `${labelAt(dimension, low)} to ${labelAt(dimension, high)}`;
  }

  return (
    <Awaited task={task}>
      {([[{ schema }], attributes, sizes, properties]) => (
        <div class="sheet">
          <pre>{schema}</pre>
          {source.dimensions.length > 0 && (
            <Listing
              label="Dimensions"
              rows={source.dimensions}
              columns={[
                { title: "Dimension", look: "code", cell: ({ name }) => name },
                { title: "Bounds", look: "code", cell: ({ low, high }) => `${low}:${high ?? "*"}` },
                { title: "Chunk", look: "number", cell: (_, axis) => chunkText(array.dimensions[axis].chunk_interval) },
                { title: "Overlap", look: "number", cell: (_, axis) => whole(array.dimensions[axis].chunk_overlap) },
                { title: "Filled", cell: filledPart },
                { title: "Units", look: "wide", cell: ({ coordinates }) => unitsOf(coordinates?.properties) },
              ]}
            />
          )}
          <Listing
            label="Attributes"
            rows={attributes}
            columns={[
              { title: "Attribute", look: "code", cell: ({ name }) => name },
              { title: "Type", look: "code", cell: ({ type_id, nullable }) => type_id + (nullable ? "" : " not null") },
              { title: "Stored", look: "number", cell: (_, index) => bytes(sizes[index].bytes) },
              { title: "Units", cell: (_, index) => unitsOf(source.attributes[index].properties) },
              { title: "Meaning", look: "wide", cell: (_, index) => meaningOf(source.attributes[index].properties) },
            ]}
          />
          {properties.length > 0 && <Listing label="Properties" rows={properties} columns={PROPERTY_COLUMNS} />}
        </div>
      )}
    </Awaited>
  );
}

const chunkText = (length: bigint): string => (length < 0n ? "automatic" : whole(length));
