import { DESK_BYTES, kernelMemory, LAYOUT } from "../../expression/wasm/memory.ts";
import { allocateMemory, instantiate, type Routine } from "../../expression/wasm/module.ts";
import { type RoutineBody, RoutineWriter } from "./routine.ts";

const modules = new Map<string, WebAssembly.Module>();

/** Room for a desk in a memory, and the routines that have been linked to that. */
export class Machine {
  readonly heap: Uint8Array;
  /** Where the room starts. */
  readonly origin: number;
  private readonly memory: WebAssembly.Memory;
  private readonly routines = new Map<string, Routine>();
  private user?: { leave(): void };

  constructor(memory: WebAssembly.Memory, origin: number) {
    this.memory = memory;
    this.heap = new Uint8Array(memory.buffer);
    this.origin = origin;
  }

  routine(name: string, body: () => RoutineBody): Routine {
    const known = this.routines.get(name);
    if (known) return known;
    const module = modules.get(name) ?? RoutineWriter.compile(body());
    const routine = instantiate(module, this.memory);
    modules.set(name, module);
    this.routines.set(name, routine);
    return routine;
  }

  /** Whoever had the room before is told to leave it first. */
  occupy(user: { leave(): void }): void {
    if (this.user === user) return;
    this.user?.leave();
    this.user = user;
  }
}

/** A brick is done without yielding, so all but the largest desks take turns in the kernels' memory. */
export const sharedMachine = new Machine(kernelMemory, LAYOUT.desk);

export function machineFor(bytes: number): Machine {
  return bytes <= DESK_BYTES ? sharedMachine : new Machine(allocateMemory(bytes), 0);
}
