// A database's side of a copy, as the source or as the destination.

import { listDefinitions } from "../../catalog/definitions.ts";
import { findLease, Lease, newLeaseTicket } from "../../catalog/lease.ts";
import { storeHead, storeVersion } from "../../catalog/stored-forms.ts";
import { scratchOf } from "../../execute/task.ts";
import { fail } from "../../model/errors.ts";
import type { ByteRange } from "../../ports.ts";
import { CHUNK_PREFIX } from "../../storage/chunk-writer.ts";
import { MANIFEST_PREFIX } from "../../storage/manifest.ts";
import { getStored, putDocument } from "../../storage/stored-object.ts";
import { findHead, versionsIn } from "../entries.ts";
import { type DatabasePorts, newRunContext } from "../run-context.ts";
import { type CopyEnd, PIECE_BYTES, SESSION_MS, type Subject } from "./protocol.ts";
import { Receiver } from "./receiver.ts";
import { Staging } from "./staging.ts";

const ID = /^[\da-f]{32}$/;
const DESCRIPTION_VERSIONS = 100;

export class CopyService implements CopyEnd {
  private readonly ports: DatabasePorts;

  constructor(ports: DatabasePorts) {
    this.ports = ports;
  }

  async open(): Promise<string> {
    const ticket = await newLeaseTicket(this.ports.table);
    if (!(await new Lease(this.ports.table, ticket).suspend(SESSION_MS))) failOver();
    return ticket.id;
  }

  async renew(session: string): Promise<void> {
    if (!(await (await this.leaseOf(session)).suspend(SESSION_MS))) failOver();
  }

  async close(session: string): Promise<void> {
    if (!ID.test(session)) failOver();
    await new Lease(this.ports.table, { id: session, epoch: 0 }, true).release();
    await new Staging(this.ports.objects, session).clear();
  }

  async describe(session: string, subject: Subject): Promise<string> {
    await this.leaseOf(session);
    return putDocument(this.ports.objects, scratchOf(session), await this.descriptionOf(subject));
  }

  async read(session: string, key: string, range: ByteRange): Promise<Uint8Array> {
    await this.leaseOf(session);
    const prefix = [CHUNK_PREFIX, MANIFEST_PREFIX, scratchOf(session)].find((allowed) => key.startsWith(allowed));
    if (!prefix || !ID.test(key.slice(prefix.length))) fail("argument", `A copy cannot read '${key}'`);
    checkPiece(range.length);
    return getStored(this.ports.objects, key, range);
  }

  async upload(session: string, piece: number, bytes: Uint8Array): Promise<void> {
    await this.leaseOf(session);
    checkPiece(bytes.length);
    await new Staging(this.ports.objects, session).putPiece(piece, bytes);
  }

  async deliver(session: string, pieces: readonly number[]): Promise<void> {
    await new Receiver(newRunContext(this.ports), session, await this.leaseOf(session)).take(pieces);
  }

  private async leaseOf(session: string): Promise<Lease> {
    const { table } = this.ports;
    return new Lease(table, (ID.test(session) && (await findLease(table, session))) || failOver(), true);
  }

  private async descriptionOf(subject: Subject): Promise<string> {
    if ("definitions" in subject) return JSON.stringify(await listDefinitions(this.ports.table));
    if ("name" in subject) {
      const head = await findHead(this.ports, subject.name);
      return JSON.stringify(storeHead(head?.record ?? fail("not-found", `There is no array named '${subject.name}'`)));
    }
    if (!ID.test(subject.id)) fail("argument", `'${subject.id}' is not the id of an array`);
    const range = { ...subject, to: Math.min(subject.to, subject.from + DESCRIPTION_VERSIONS) };
    const versions: string[] = [];
    let length = 0;
    for await (const { record } of versionsIn(this.ports, range)) {
      versions.push(JSON.stringify(storeVersion(record)));
      length += versions[versions.length - 1].length;
      if (length > PIECE_BYTES) break;
    }
    return `[${versions}]`;
  }
}

function checkPiece(bytes: number): void {
  if (bytes > PIECE_BYTES) fail("limit", `A copy moves at most ${PIECE_BYTES} bytes in one call`);
}

function failOver(): never {
  return fail("conflict", `The copy's session has ended, or went unrenewed for ${SESSION_MS / 1000} seconds`);
}
