import { fail } from "../../model/errors.ts";
import { uploadOf } from "../../service/sessions/session.ts";
import { uploaded } from "../routes/files.ts";
import type { Endpoint, SessionCall } from "./call.ts";
import { textReply } from "./replies.ts";

/** A form is parsed in memory. */
const MOST_FORM_BYTES = 2 ** 28;

export const upload: Endpoint = async (call) => textReply(await store(call.request.body, call));

/** Shim has withdrawn it, but old scripts use it. */
export const uploadFile: Endpoint = async (call) => {
  const { request } = call;
  const type = request.headers.get("content-type") ?? "";
  const form = await new Response(await formBytesOf(request), { headers: { "content-type": type } })
    .formData()
    .catch(() => fail("argument", "The upload is not a multipart form"));
  const file = form.get("file") ?? fail("argument", "The form has no field named 'file'");
  return textReply(`${await store(new Blob([file]).stream(), call)}\r\n`);
};

async function formBytesOf({ body }: Request): Promise<Blob> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const part of body ? uploaded(body) : []) {
    size += part.length;
    if (size > MOST_FORM_BYTES) fail("limit", `A form may have ${MOST_FORM_BYTES} bytes; send more to /upload`);
    parts.push(new Uint8Array(part));
  }
  return new Blob(parts);
}

/** An upload that is empty or breaks off leaves the one before it in place. */
async function store(body: ReadableStream<Uint8Array> | null, { session, queries }: SessionCall): Promise<string> {
  async function* unlessEmpty(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const part of body ? uploaded(body) : []) {
      size += part.length;
      yield part;
    }
    if (size === 0) fail("argument", "Uploaded file is empty");
  }
  const { object, path } = uploadOf(session);
  await queries.service.objects.putStream(object, unlessEmpty());
  return path;
}
