import { encodeItems, type NpyField, npyFieldFor } from "../../formats/npy/encoder.ts";
import { headerFor } from "../../formats/npy/header.ts";
import { toDense } from "../../model/blocks/assemble.ts";
import { product } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import type { Share } from "../../plan/batches.ts";
import { checkSize } from "../dispatcher.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Workspace } from "../workspace.ts";
import type { Exporter } from "./index.ts";
import { contentsOf, inRowMajorOrder, longestStrings, type Rectangle, rectangleOf } from "./survey.ts";

const MOST_SLABS_UNDER_WAY = 8;

export const NPY_EXPORTER: Exporter = {
  async *stream(request, scheduler) {
    if (request.options !== "") fail("argument", "The format 'npy' takes no options");
    const rectangle = await rectangleOf(request, scheduler);
    const { shape } = rectangle;
    const positions = product(shape);
    checkSize(positions, scheduler.resources.settings);
    const fields = await fieldsOf(rectangle, scheduler);
    yield headerFor(fields, shape);
    if (positions === 0) return;
    const { plan, batches } = await inRowMajorOrder(rectangle, scheduler);
    const orders = scheduler.orders(plan, batches, () => ({ fields }));
    for await (const slabs of scheduler.tasks.stream("encodeNpy", orders, MOST_SLABS_UNDER_WAY)) yield* slabs;
  },
};

async function fieldsOf(rectangle: Rectangle, scheduler: Scheduler): Promise<(NpyField & { name: string })[]> {
  const { attributes } = rectangle.schema;
  const longest = await longestStrings(rectangle.plan, scheduler);
  const fields = attributes.map(({ name, type }, index) => {
    if (type === "binary") fail("type", `The format 'npy' has no binary values of any length, as '${name}' holds`);
    return { name, ...npyFieldFor(type, longest.get(index)) };
  });
  const gapless = [...fields.keys()].filter((index) => fields[index].fill === undefined);
  const spoilt = (await contentsOf(rectangle, gapless, scheduler)).findIndex(({ hasGaps }) => hasGaps);
  if (spoilt < 0) return fields;
  const { name, type } = attributes[gapless[spoilt]];
  return fail(
    "value",
    `'${name}' has nulls or empty cells, which a NumPy ${type} cannot hold; use substitute and merge`,
  );
}

export async function encodeNpy(
  { plan, boxes, fields }: Share & { readonly fields: readonly NpyField[] },
  workspace: Workspace,
): Promise<Uint8Array[]> {
  const slabs: Uint8Array[] = [];
  for (const box of boxes) slabs.push(encodeItems(toDense(await workspace.read(plan, box), box), fields));
  return slabs;
}
