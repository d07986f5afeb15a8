// A device's readings, their trends and its controls.
import { groupBy, h } from '../dom.js';
import { label, parts, t } from '../language.js';
import { panel } from '../parts/blocks.js';
import { actionControl, pointControl } from '../parts/controls.js';
import { isMixturePoint, mixerPanel } from '../parts/mixer.js';
import { liveValue } from '../parts/value.js';
import { trend } from './trend.js';

const CHARTED_AT_FIRST = 2;

const isNumeric = point => point.type === 'number' || point.type === 'integer';

export function liveTab(device) {
  const mixer = device.meta.model === 'mixer' && mixerPanel(device);
  const points = device.points('reading').filter(point => !(mixer && isMixturePoint(point)));
  const numbers = points.filter(isNumeric);
  const charts = trend(device.id);
  numbers.slice(0, CHARTED_AT_FIRST).forEach(charts.toggle);
  const tiles = numbers.map(point => tile(point, placeOf(point, numbers), charts));
  const states = points.filter(point => !isNumeric(point)).map(stateRow);
  // What stops the process comes first.
  const controls = points.filter(point => point.writable)
    .sort((a, b) => Boolean(b.safe) - Boolean(a.safe))
    .map(point => pointControl(device, point));
  const actions = Object.entries(device.meta.actions).filter(([, action]) => action.allowed)
    .map(([name, action]) => actionControl(device, name, action));
  const groups = groupBy(tiles, view => view.group).map(([group, members], _, all) =>
    h('section', (group || all.length > 1) && h('h2.caption', group || t('General')), h('.tiles', members.map(view => view.node))));

  const trendPanel = numbers.length > 0 && panel(t('Trend'), charts.node);
  const hasControls = controls.length > 0;

  return {
    // Without controls, the trend takes their place beside the values.
    node: h(hasControls ? '.device' : '.device.watched',
      h('.stack.readings', mixer?.node, groups, !points.length && h('p.empty', t('The instrument has not said yet what it measures.'))),
      h('.stack.side',
        hasControls ? panel(t('Control'), controls.map(control => control.node)) : trendPanel,
        actions.length > 0 && panel(t('Actions'), actions)),
      h('.stack.rest',
        hasControls && trendPanel,
        states.length > 0 && panel(t('State'), h('dl.facts', states.map(view => view.node))),
        !hasControls && h('p.note', t('None of these values can be set from here.')))),
    refresh({ reading }) {
      [...tiles, ...states, ...controls, mixer].filter(Boolean).forEach(view => view.update(reading));
      return charts.refresh();
    },
    close: charts.close,
  };
}

const follow = (value, point) => reading => value.set(reading?.values[point.name], reading?.quality?.[point.name]);

/** A group of one is not worth a heading. */
function placeOf(point, all) {
  const place = parts(point.name);
  const hasCompany = all.some(other => other !== point && parts(other.name).group === place.group);
  return hasCompany ? place : { group: '', title: label(point.name) };
}

/** A number, and the switch for its line in the trend. */
function tile(point, { group, title }, charts) {
  const value = liveValue(point.unit);
  const node = h('button.tile', { title: `${point.name}: ${point.description}`, onclick: toggle }, h('span.caption', title), value.node);
  function mark() {
    const colour = charts.colourOf(point);
    node.ariaPressed = Boolean(colour);
    node.style.setProperty('--mark', colour ? `var(--${colour})` : 'var(--rule)');
  }
  function toggle() {
    charts.toggle(point);
    mark();
  }
  mark();
  return { node, group, update: follow(value, point) };
}

function stateRow(point) {
  const value = liveValue();
  const node = h('', h('dt', { title: point.description }, label(point.name)), h('dd', value.node));
  return {
    node,
    update(reading) {
      follow(value, point)(reading);
      node.dataset.flag = reading?.values[point.name];
    },
  };
}
