// One device's history for one range, as the charts need it.
import { devicePath, get } from '../api.js';

/** The audit record's largest page. */
const MOST_COMMANDS = 200;

export const timeZone = Intl.DateTimeFormat().resolvedOptions().timeZone;

export function historySource(device, points, step) {
  let rows = [];
  let changes = [];
  let commands = [];
  let audit;

  return {
    /** The first call reads the whole range, and each later one only what may have changed since. */
    async load(range, signal) {
      const start = Math.max(0, range.from - step);
      const from = rows.at(-1)?.ts ?? start;
      const query = { points: points.join(), from, to: Math.max(range.to, from) + 1, step: `${step}ms`, tz: timeZone };
      const news = await get(`${devicePath(device)}/history`, query, signal);
      rows = [...rows.filter(row => row.ts >= start && row.ts < (news.rows[0]?.ts ?? Infinity)), ...news.rows];
      changes = withoutRepeats([...changes.filter(change => change.ts < from), ...news.changes]);
      audit = await get('audit', { device, from: start, to: range.live ? undefined : range.to, after: audit?.newest, limit: MOST_COMMANDS }, signal);
      commands = [...audit.records, ...commands].filter(record => record.ts >= start).slice(0, MOST_COMMANDS);
    },
    commands: () => commands,
    /** Whether older commands in the range may have been left out. */
    hasMoreCommands: () => commands.length === MOST_COMMANDS,
    summaries: point => withGaps(rows.filter(row => row.values[point]).map(row => ({ ts: row.ts, ...row.values[point] })), step),
    changes: point => changes.filter(change => change.point === point),
  };
}

function withoutRepeats(changes) {
  const last = new Map();
  return changes.filter(({ point, value }) => last.get(point) !== value && last.set(point, value));
}

/**
 * Makes [times, means, minima, maxima], with a null wherever rows are missing, so that no line bridges an outage. Rows may
 * be further apart than the step, if the device is polled more slowly or only coarser summaries are left.
 */
export function withGaps(rows, step) {
  const intervals = rows.slice(1).map((row, index) => row.ts - rows[index].ts);
  const table = [[], [], [], []];
  const push = (...cells) => table.forEach((column, index) => column.push(cells[index] ?? null));
  rows.forEach((row, index) => {
    push(row.ts, row.mean, row.min, row.max);
    const usual = Math.max(step, usualAround(intervals, index));
    // Polls drift against steps of about their own length, and leave one empty now and then.
    if (intervals[index] > usual * (row.count > 2 ? 1.5 : 2.5)) push(row.ts + usual);
  });
  return table;
}

/** The longer of the typical intervals before and after this one; 0 if there are too few to tell. */
function usualAround(intervals, index) {
  const median = some => (some.length < 3 ? 0 : some.sort((a, b) => a - b)[some.length >> 1]);
  return Math.max(median(intervals.slice(Math.max(0, index - 5), index)), median(intervals.slice(index + 1, index + 6)));
}
