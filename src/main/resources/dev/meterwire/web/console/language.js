// English and Russian. What a dictionary lacks, such as a point from a user's profile, is shown by its own name.
import * as english from './words/en.js';
import * as russianWords from './words/ru.js';
import * as russianPoints from './words/ru-points.js';

const KEY = 'meterwire.language';
const SHARE = /^((?:measured_)?share)_(.+)$/;
const NUMBERED = /^([a-z_]+?)(\d+)(?:_(.+))?$/;

export const language = localStorage.getItem(KEY) ?? (navigator.language.startsWith('ru') ? 'ru' : 'en');
const words = language === 'ru' ? { ...russianWords, ...russianPoints } : english;
document.documentElement.lang = language;

export function setLanguage(chosen) {
  localStorage.setItem(KEY, chosen);
  location.reload();
}

const find = (dictionary, key) => (dictionary && Object.hasOwn(dictionary, key) ? dictionary[key] : undefined);
const spaced = name => name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
const noun = name => find(words.names, name) ?? spaced(name);

/** A sentence of the console's, by its English text, with {0}, {1} filled in. */
export const t = (text, ...values) => (find(words.sentences, text) ?? text).replace(/\{(\d)}/g, (_, n) => values[n]);

/** A state, result or cause that the agent names. */
export const keyword = word => find(words.keywords, word) ?? spaced(word);

/** A choice of an enumeration. It may be the name of a point. */
export const choice = word => find(words.choices, word) ?? label(word);

export const unit = symbol => find(words.units, symbol) ?? symbol ?? '';

/** "pipe1_temperature" is "Temperature" in the group "Pipe 1". */
export function parts(name) {
  const [, share, component] = SHARE.exec(name) ?? [];
  if (share) return { group: '', title: `${noun(share)}: ${component}` };
  const [, stem, number, rest] = (!find(words.names, name) && NUMBERED.exec(name)) || [];
  if (!stem) return { group: '', title: noun(name) };
  const numbered = `${noun(stem)} ${number}`;
  return rest ? { group: numbered, title: noun(rest) } : { group: '', title: numbered };
}

export function label(name) {
  const { group, title } = parts(name);
  return group ? `${group} · ${title}` : title;
}

/** What a point or an action says of itself; nothing, if that is not known in this language. */
export const described = ({ description }) =>
  find(words.descriptions, description) ?? (language === 'en' ? description.replaceAll('`', '') : '');
