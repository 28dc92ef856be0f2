/** Calls to the server's HTTP interface. */

/**
 * Makes a request, and returns the JSON of its answer.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] sent as JSON, unless it is a file
 * @returns {Promise<any>}
 * @throws {Error} whose message is the server's reason, fit to show
 */
export async function request(method, path, body) {
  const asIs = body === undefined || body instanceof Blob;
  const response = await fetch(path, {
    method,
    headers: asIs ? {} : { "Content-Type": "application/json" },
    body: asIs ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error("the server cannot be reached");
  });
  const answer = await response.json().catch(() => null);
  if (!response.ok) {
    throw new Error(answer?.error ?? `the server answered ${response.status}`);
  }
  return answer;
}

/**
 * Returns the words of whatever was thrown.
 * @param {unknown} error
 */
export function reasonOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Returns the address of a WebSocket on this server.
 * @param {string} path
 */
export function socketURL(path) {
  return `${location.protocol === "https:" ? "wss" : "ws"}://${location.host}${path}`;
}

/**
 * Splits the server's refusal into the key at fault, which may be empty, and the reason.
 * @param {string} message
 */
export function splitFault(message) {
  const [, key = "", reason = message] = /^([\w.[\]]+): (.*)$/s.exec(message) ?? [];
  return { key, reason };
}
