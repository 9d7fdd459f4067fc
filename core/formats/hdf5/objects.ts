// An object, be it a group or a dataset, is a list of messages.

import { unsupported } from "../grid/dataset.ts";
import { reject } from "../importing/files.ts";
import { type Hdf5Cursor, type Hdf5File, HEADER_BYTES } from "./file.ts";

const MESSAGE_TYPES = {
  dataspace: 1,
  linkInfo: 2,
  datatype: 3,
  fill: 5,
  link: 6,
  externalFiles: 7,
  layout: 8,
  filters: 11,
  attribute: 12,
  continuation: 16,
  symbolTable: 17,
  attributeInfo: 21,
};

type MessageType = keyof typeof MESSAGE_TYPES;

interface Message {
  readonly type: number;
  /** If so, the body only says which other object has the message. */
  readonly isShared: boolean;
  readonly body: Uint8Array;
}

export class Hdf5Object {
  readonly file: Hdf5File;
  private readonly messages: readonly Message[];

  constructor(file: Hdf5File, messages: readonly Message[]) {
    this.file = file;
    this.messages = messages;
  }

  has(type: MessageType): boolean {
    return this.messages.some((message) => message.type === MESSAGE_TYPES[type]);
  }

  /** Those that the object holds itself. */
  own(type: MessageType): Hdf5Cursor[] {
    const messages = this.messages.filter((message) => message.type === MESSAGE_TYPES[type] && !message.isShared);
    return messages.map(({ body }) => this.file.cursor(body));
  }

  async find(type: MessageType): Promise<Hdf5Cursor | undefined> {
    const message = this.messages.find((each) => each.type === MESSAGE_TYPES[type]);
    const cursor = message && this.file.cursor(message.body);
    return cursor && message.isShared ? readShared(this.file, cursor, type) : cursor;
  }

  async get(type: MessageType): Promise<Hdf5Cursor> {
    return (await this.find(type)) ?? reject(`a dataset has no ${type}`);
  }
}

export async function readShared(file: Hdf5File, reference: Hdf5Cursor, type: MessageType): Promise<Hdf5Cursor> {
  const [version, place] = reference.bytes(2);
  if (version >= 3 && place === 1) unsupported("messages in a table that objects share");
  const address = reference.skip(version === 1 ? 6 + file.superblock.lengthBytes : 0).address();
  return (await readObject(file, address)).own(type).at(0) ?? reject(`a shared ${type} is missing`);
}

export function readObject(file: Hdf5File, address: number): Promise<Hdf5Object> {
  return file.once(`object ${address}`, async () => {
    const start = await file.at(address, HEADER_BYTES);
    const isOld = start.data[0] === 1;
    const flags = isOld ? 0 : start.expect("OHDR").skip(1).uint(1);
    const size = isOld
      ? start.skip(8).uint(4)
      : start.skip((flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0)).uint(1 << (flags & 3));
    const checksumBytes = isOld ? 0 : 4;
    const prefix = isOld ? 16 : start.at;
    const blocks = new Map([[address, prefix + size + checksumBytes]]);
    const messages: Message[] = [];
    // A map visits what is added meanwhile, and no block twice.
    for (const [offset, length] of blocks) {
      const block = await file.at(offset, length);
      if (offset === address) block.skip(prefix);
      else if (!isOld) block.expect("OCHK");
      const body = block.part(length - block.at - checksumBytes);
      if (!isOld) block.verify();
      for (const message of messagesIn(body, isOld, isOld ? 3 : flags & 4 ? 2 : 0)) {
        const next = message.type === MESSAGE_TYPES.continuation && file.cursor(message.body);
        if (next) blocks.set(next.address(), next.length());
        else messages.push(message);
      }
    }
    return new Hdf5Object(file, messages);
  });
}

function* messagesIn(block: Hdf5Cursor, isOld: boolean, spareBytes: number): Generator<Message> {
  const typeBytes = isOld ? 2 : 1;
  while (block.remaining >= typeBytes + 3 + spareBytes) {
    const type = block.uint(typeBytes);
    const size = block.uint(2);
    const flags = block.uint(1);
    yield { type, isShared: (flags & 2) !== 0, body: block.skip(spareBytes).bytes(size) };
  }
}
