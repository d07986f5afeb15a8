// The agent's HTTP API. Addresses are relative, so that a proxy may put the console under any path.

const PATIENCE_MS = 5000;
const TOKEN = 'meterwire.token';

const STAMP = 'Meterwire-Stamp';

let clockOffset = 0;
/** From the agent's last answer. A command carries it back, so that the agent can tell one that was held up. */
let stamp = '';

/** The agent's last answer to `readStatus`. */
export let status;

/** Status 0 means that no answer came. */
export class ApiError extends Error {
  constructor(path, status, message) {
    super(message);
    this.path = path;
    this.status = status;
  }
}

/** Kept for this tab only. It is not a cookie, so the browser never sends it for another site. */
export const setToken = token => sessionStorage.setItem(TOKEN, token);
export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const forgetToken = () => sessionStorage.removeItem(TOKEN);

export const devicePath = id => `devices/${encodeURIComponent(id)}`;
export const linePath = id => `lines/${encodeURIComponent(id)}`;

/** The time by the agent's clock, which need not be this browser's. */
export const agentNow = () => Date.now() + clockOffset;

export async function readStatus(signal) {
  status = await get('status', {}, signal);
  clockOffset = status.ts - Date.now();
  return status;
}

export const get = (path, query, signal) => call(path, query, { signal }, response => response.json());

/** Has the browser save the answer as a file. A plain link could not carry the token. Resolves to the answer's headers. */
export async function download(path, query, name, signal) {
  const [file, headers] = await call(path, query, { signal }, async response => [await response.blob(), response.headers]);
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return headers;
}

/** Resolves to the command's result, whatever its status. */
export const post = (path, body) =>
  call(path, {}, { method: 'POST', body: JSON.stringify(body) }, response => response.json());

async function call(path, query = {}, { signal = AbortSignal.timeout(PATIENCE_MS), ...options }, read) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};
  if (options.method === 'POST') headers[STAMP] = stamp;
  let response;
  let body;
  try {
    response = await fetch(`api/${path}?${new URLSearchParams(given)}`, { ...options, headers, signal });
    stamp = response.headers.get(STAMP) ?? stamp;
    body = await (response.ok ? read(response) : response.json());
  } catch (failure) {
    throw new ApiError(path, 0, failure.message);
  }
  if (response.ok || body.status) return body;
  throw new ApiError(path, response.status, body.error);
}
