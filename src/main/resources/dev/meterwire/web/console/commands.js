// Sends a command and finds its result. A command is never sent twice.
import { devicePath, get, post } from './api.js';

const FOLLOW_EVERY_MS = 1000;

/**
 * Resolves to the result; or to nothing, once `watcher.wanted()` is false. A browser has few connections, and a command
 * to close a gate must find one free, so a slow command is let go and its result is taken from the audit record.
 */
export async function send(device, order, watcher) {
  const id = `console-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
  try {
    return await post(`${devicePath(device)}/command`, { id, ...order });
  } catch (failure) {
    if (failure.status >= 400 && failure.status < 500) return { status: 'rejected', message: failure.message };
    watcher.unanswered();
    return follow(device, id, watcher);
  }
}

async function follow(device, id, watcher) {
  let after;
  while (watcher.wanted()) {
    const audit = await get('audit', { device, after, limit: 200 }).catch(() => null);
    const result = audit?.records.find(record => record.id === id);
    if (result) return result;
    after = audit?.newest ?? after;
    await new Promise(resolve => setTimeout(resolve, FOLLOW_EVERY_MS));
  }
  return undefined;
}
