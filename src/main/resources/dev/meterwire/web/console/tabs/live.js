// A device's readings, their history and its controls.
import { addressParameters, queryOf, setParameters } from '../address.js';
import { canBeCharted, historyCharts, isNumeric, seriesName, toggled } from '../charts/history.js';
import { groupBy, h } from '../dom.js';
import { label, parts, t } from '../language.js';
import { panel } from '../parts/blocks.js';
import { actionControl, pointControl } from '../parts/controls.js';
import { isMixturePoint, mixerPanel } from '../parts/mixer.js';
import { liveValue } from '../parts/value.js';

const CHARTED_AT_FIRST = 2;

export function liveTab(device) {
  const mixer = device.meta.model === 'mixer' && mixerPanel(device);
  const points = device.points('reading').filter(point => !(mixer && isMixturePoint(point)));
  const numbers = points.filter(isNumeric);
  const charts = deviceCharts(device);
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

  const hasControls = controls.length > 0;

  const statePanel = states.length > 0 && panel(t('State'), h('dl.facts', states.map(view => view.node)));

  return {
    // Without controls, the charts take their place beside the values.
    node: h(hasControls ? '.device' : '.device.watched',
      h('.stack.readings', mixer?.node, groups, !points.length && h('p.empty', t('The instrument has not said yet what it measures.'))),
      h('.stack.side',
        hasControls ? panel(t('Control'), controls.map(control => control.node)) : charts.node,
        actions.length > 0 && panel(t('Actions'), actions)),
      h('.stack.rest', hasControls && charts.node, statePanel, !hasControls && h('p.note', t('None of these values can be set from here.')))),
    refresh({ reading, earlier }) {
      const known = reading && withEarlier(reading, earlier);
      [...tiles, ...states, ...controls, mixer].filter(Boolean).forEach(view => view.update(known));
      charts.refresh(reading);
    },
    close: charts.close,
  };
}

/** The device's history. Its tiles choose the points, which the address keeps as `points=flow,setpoint`. */
function deviceCharts(device) {
  const all = device.points('reading').filter(canBeCharted);
  const asked = addressParameters().get('points')?.split(',');
  // A mixer's shares come first, so that they have the colours of its panel.
  const isMixer = device.meta.model === 'mixer';
  const measured = ['measured_share_', 'measured_total'].flatMap(prefix => all.filter(({ name }) => name.startsWith(prefix)));
  const usual = isMixer ? measured : all.filter(isNumeric).slice(0, CHARTED_AT_FIRST);
  const charts = historyCharts({ usualRange: '15m', height: 230 });
  const compare = h('a', { href: '#/charts', onclick: carryOver, onfocus: carryOver, onpointerenter: carryOver }, t('Compare with others'));
  let series = (asked ? all.filter(({ name }) => asked.includes(name)) : usual).reduce((some, point) => toggled(some, device.id, point), []);

  function carryOver() {
    const range = Object.fromEntries(addressParameters());
    compare.href = `#/charts?${queryOf({ series: series.map(seriesName).join(), range: !range.from && '15m', ...range, points: '' })}`;
  }

  charts.show(series);
  return {
    ...charts,
    node: all.length > 0 && h('section.panel',
      h('.section-head', h('h2', t('History')), !isMixer && h('span.note', t('Press a value to chart it.')), compare), charts.node),
    colourOf: point => series.find(one => one.point.name === point.name)?.colour,
    toggle(point) {
      series = toggled(series, device.id, point);
      setParameters({ points: series.map(one => one.point.name).join() });
      charts.show(series);
    },
  };
}

/** A point with a slower poll of its own is not in every reading. `readAt` has the times of those that are not in this one. */
function withEarlier(reading, earlier) {
  const column = field => Object.fromEntries(earlier.filter(({ point }) => !(point in reading.values)).map(last => [last.point, last[field]]));
  const quality = Object.entries({ ...column('quality'), ...reading.quality }).filter(([, word]) => word !== 'good');
  return { values: { ...column('value'), ...reading.values }, quality: Object.fromEntries(quality), readAt: column('ts') };
}

const follow = (value, { name }) => known => value.set(known?.values[name], known?.quality[name], known?.readAt[name]);

/** A group of one is not worth a heading. */
function placeOf(point, all) {
  const place = parts(point.name);
  const hasCompany = all.some(other => other !== point && parts(other.name).group === place.group);
  return hasCompany ? place : { group: '', title: label(point.name) };
}

/** A number, and the switch for its line in the charts. */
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
