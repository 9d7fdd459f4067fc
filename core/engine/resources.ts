import type { PlannerResources } from "../execute/scheduler.ts";
import type { ObjectStore, Table } from "../ports.ts";

/** All that a statement sees of the world. It is metered, and can be replayed, by wrapping these. */
export interface Resources extends PlannerResources {
  readonly files: ObjectStore;
  readonly table: Table;
  /** The same table, but never replayed: a lease must see it as it is now. */
  readonly leases: Table;
  /** If the statement has been cut off to go on in another invocation: how long it may be until then. */
  pauseMs?(): number | undefined;
}
