// The time that the charts show. It is kept in the address: `range=day` follows the present, and `from` with `to` stays put.
import { addressParameters, setParameters } from '../address.js';
import { agentNow } from '../api.js';
import { h } from '../dom.js';
import { t } from '../language.js';
import { field } from '../parts/blocks.js';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const SPANS = { '15m': 15 * MINUTE, hour: HOUR, day: DAY, week: 7 * DAY, month: 31 * DAY };
const TITLES = { '15m': t('15 min'), hour: t('Hour'), day: t('Day'), week: t('Week'), month: t('Month') };
const [SHORTEST, LONGEST] = [2 * SECOND, 3660 * DAY];

/** Whole minutes and hours, where they fit, are read from the agent's summaries, which is quick for any range. */
const STEPS = [
  10, 20, 50, 100, 200, 500,
  ...[1, 2, 5, 10].map(n => n * SECOND), ...[1, 2, 5, 10, 15, 30].map(n => n * MINUTE), ...[1, 2, 3, 6, 12].map(n => n * HOUR), DAY, 7 * DAY,
];
const MOST_STEPS = 800;

export const stepFor = ({ from, to }) => STEPS.find(step => (to - from) / step <= MOST_STEPS) ?? STEPS.at(-1);

/** The buttons and fields that choose the range. `current()` gives {from, to, live}. */
export function rangePicker(usual, onChange) {
  const asked = addressParameters();
  const [first, last] = ['from', 'to'].map(name => Date.parse(asked.get(name)));
  let span = Object.hasOwn(SPANS, asked.get('range')) ? asked.get('range') : usual;
  let fixed = first < last ? { from: first, to: last } : undefined;

  const presets = Object.keys(SPANS).map(name => h('button', { value: name, onclick: () => follow(name) }, TITLES[name]));
  const [from, to] = [0, 1].map(() => h('input', { type: 'datetime-local', required: true, step: 'any' }));
  const dates = h('form.fields', { hidden: true, onsubmit: takeDates }, field(t('Start'), from), field(t('End'), to), h('button', t('Show')));
  const datesButton = h('button', { 'aria-expanded': 'false', onclick: toggleDates }, t('Dates'));
  const tool = (symbol, title, shift, factor) => h('button', { title, 'aria-label': title, onclick: () => move(shift, factor) }, symbol);

  function current() {
    const now = Math.round(agentNow());
    return fixed ? { ...fixed, live: fixed.to > now - MINUTE } : { from: now - SPANS[span], to: now, live: true };
  }

  function follow(name = span) {
    [span, fixed] = [name, undefined];
    changed();
  }

  function fix(range) {
    const length = Math.min(LONGEST, Math.max(SHORTEST, range.to - range.from));
    const start = Math.max(0, Math.round((range.from + range.to - length) / 2));
    fixed = { from: start, to: start + Math.round(length) };
    changed();
  }

  /** Shifts by a share of the range, and scales it about its middle, without passing the present. */
  function move(shift, factor) {
    const now = current();
    const length = now.to - now.from;
    const end = Math.min(agentNow(), (now.from + now.to) / 2 + length * (shift + factor / 2));
    fix({ from: end - length * factor, to: end });
  }

  function toggleDates() {
    dates.hidden = !dates.hidden;
    datesButton.ariaExpanded = !dates.hidden;
    show();
  }

  function takeDates(event) {
    event.preventDefault();
    const [start, end] = [from, to].map(input => new Date(input.value).getTime()).sort((a, b) => a - b);
    fix({ from: start, to: end });
  }

  function changed() {
    const iso = ts => fixed && new Date(ts).toISOString().replace('.000', '');
    setParameters({ range: !fixed && span, from: iso(fixed?.from), to: iso(fixed?.to) });
    show();
    onChange();
  }

  function show() {
    presets.forEach(button => { button.ariaPressed = !fixed && button.value === span; });
    datesButton.classList.toggle('chosen', Boolean(fixed));
    from.value = localMinute(current().from);
    to.value = localMinute(current().to);
  }

  show();
  return {
    node: h('.range',
      h('.segments', { role: 'group', 'aria-label': t('Range') }, presets, datesButton),
      h('.segments.moves',
        tool('‹', t('Earlier'), -0.5, 1), tool('−', t('Zoom out'), 0, 3), tool('+', t('Zoom in'), 0, 1 / 3), tool('›', t('Later'), 0.5, 1)),
      dates),
    current,
    /** Without a range, it goes back to following the present. */
    zoom: range => (range ? fix(range) : follow()),
  };
}

const localMinute = ts => new Date(ts - new Date(ts).getTimezoneOffset() * MINUTE).toISOString().slice(0, 16);
