// Numbers, times and values as the reader's language writes them.
import { choice, keyword, language, t, unit } from './language.js';

const locale = language === 'ru' ? 'ru-RU' : 'en-GB';
const formats = {
  large: new Intl.NumberFormat(locale, { maximumFractionDigits: 3 }),
  small: new Intl.NumberFormat(locale, { maximumSignificantDigits: 4 }),
  exact: new Intl.NumberFormat(locale, { maximumSignificantDigits: 21 }),
};

// A comma between thousands would be a decimal comma to half of our readers.
const write = (format, value) =>
  format.formatToParts(value).map(part => (part.type === 'group' ? '\u202f' : part.value)).join('');

export const number = value => write(Math.abs(value) < 1 ? formats.small : formats.large, value);
export const exact = value => write(formats.exact, value);
export const percent = share => `${Math.round(share * 100)}\u00a0%`;

export const moment = (ts, options) => new Date(ts).toLocaleString(locale, options);
export const time = ts => moment(ts, { timeStyle: 'medium' });
export const dateTime = ts => moment(ts, { dateStyle: 'short', timeStyle: 'medium' });
export const preciseTime = ts =>
  moment(ts, { hour: '2-digit', minute: '2-digit', second: '2-digit', fractionalSecondDigits: 3 });

export const age = millis => scaled(Math.max(0, millis), { millisecond: 1, second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000 });
export const size = bytes => scaled(bytes, { kilobyte: 1e3, megabyte: 1e6, gigabyte: 1e9 });

function scaled(amount, units) {
  const all = Object.entries(units);
  const [name, factor] = all.findLast(([, least]) => amount >= least) ?? all[0];
  return (amount / factor).toLocaleString(locale, { style: 'unit', unit: name, maximumFractionDigits: amount / factor < 10 ? 1 : 0 });
}

/** A value in full, with its unit. A fault is its cause, and never a number. */
export function valueText(value, point, quality) {
  if (value === undefined) return '—';
  if (value === null) return quality ? keyword(quality) : '—';
  if (typeof value === 'boolean') return value ? t('Yes') : t('No');
  if (typeof value === 'string') return point?.type === 'enum' ? choice(value) : value;
  const text = `${exact(value)}\u00a0${unit(point?.unit)}`.trim();
  return quality ? `${text} (${keyword(quality)})` : text;
}

/** A value as a command gave it, where its point is not known. */
export const askedText = value => (typeof value === 'string' && /^[a-z_]+$/.test(value) ? choice(value) : valueText(value));
