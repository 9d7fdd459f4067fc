// Turns the events of an HTTP API or a Function URL (payload format 2.0) into fetch requests, and back.
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2, Context } from "aws-lambda";
import type { Door } from "../core/http/context.ts";
import { refusal } from "../core/http/error-reply.ts";

type GatewayHandler = (
  event: APIGatewayProxyEventV2,
  context: Pick<Context, "getRemainingTimeInMillis">,
) => Promise<APIGatewayProxyStructuredResultV2>;

const CANCELLED = 499;
const HTTP_API_LIMIT_MS = 30_000;
/** Time for a query to be handed to the background, before the gateway or Lambda cuts the call off. */
const HAND_OVER_MS = 8000;
/** Time for one that is stuck even so to be stopped, and say why. */
const WIND_DOWN_MS = 2000;

export function gatewayHandler(
  answer: (request: Request, door: Door) => Response | Promise<Response>,
  longestWaitMs = Number.POSITIVE_INFINITY,
): GatewayHandler {
  return async (event, context) => {
    if (wasGarbled(event)) {
      const message = "The body is not UTF-8, so send it with 'Content-Type: application/octet-stream'";
      return toResult(refusal(400, { kind: "argument", message }));
    }
    const limit = Math.min(context.getRemainingTimeInMillis(), isFunctionUrl(event) ? Infinity : HTTP_API_LIMIT_MS);
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), limit - WIND_DOWN_MS);
    // A request follows its signal only while something refers to the request.
    const request = toRequest(event, deadline.signal);
    try {
      const response = await answer(request, { longestWaitMs: Math.min(longestWaitMs, limit - HAND_OVER_MS) });
      return await toResult(request.signal.aborted && response.status === CANCELLED ? outOfTime(limit) : response);
    } finally {
      clearTimeout(timer);
    }
  };
}

function isFunctionUrl(event: APIGatewayProxyEventV2): boolean {
  return event.requestContext.domainName.includes(".lambda-url.");
}

/** The gateway decodes what is labelled as text, and puts U+FFFD in place of bytes that are not UTF-8. */
function wasGarbled({ body = "", headers, isBase64Encoded }: APIGatewayProxyEventV2): boolean {
  return !isBase64Encoded && body.includes("\uFFFD") && Buffer.byteLength(body) > Number(headers["content-length"]);
}

function toRequest(event: APIGatewayProxyEventV2, signal: AbortSignal): Request {
  const { domainName, http } = event.requestContext;
  const url = new URL(`https://${domainName}`);
  // Despite its name, an HTTP API's `rawPath` has been decoded.
  url.pathname = isFunctionUrl(event) ? event.rawPath : event.rawPath.split("/").map(encodeURIComponent).join("/");
  url.search = event.rawQueryString;
  const headers = new Headers();
  for (const [name, value = ""] of Object.entries(event.headers)) {
    // Headers hold bytes, one a character; the event holds text.
    headers.set(name, Buffer.from(value).toString("latin1"));
  }
  const hasBody = http.method !== "GET" && http.method !== "HEAD";
  const body = hasBody ? Buffer.from(event.body ?? "", event.isBase64Encoded ? "base64" : "utf8") : undefined;
  return new Request(url, { method: http.method, headers, body, signal });
}

/** Always base64: text need not be valid UTF-8, and escaping it as JSON could make it six times as long. */
async function toResult(response: Response): Promise<APIGatewayProxyStructuredResultV2> {
  const headers: Record<string, string> = {};
  response.headers.forEach((value, name) => {
    headers[name] = value;
  });
  const body = Buffer.from(await response.arrayBuffer()).toString("base64");
  return { statusCode: response.status, headers, body, isBase64Encoded: true };
}

function outOfTime(limit: number): Response {
  const seconds = Math.round(limit / 1000);
  const message = `The query was stopped, since a call must end within ${seconds} seconds; submit it to /v1/queries`;
  return refusal(400, { kind: "limit", message });
}
