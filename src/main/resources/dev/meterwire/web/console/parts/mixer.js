// A mixer's asked and measured shares side by side, and the form that sets the whole mixture in one command.
import { devicePath } from '../api.js';
import { h, setText } from '../dom.js';
import { exact, number, valueText } from '../format.js';
import { t, unit } from '../language.js';
import { table } from './blocks.js';
import { resultLine } from './result.js';
import { liveValue } from './value.js';

/** The points that the panel shows, and that so need no tile or control of their own. */
export const isMixturePoint = ({ name }) => /^(measured_)?(total_rate|share_.+)$/.test(name) || name === 'stop_reason';

export function mixerPanel(device) {
  const { points, identity } = device.meta;
  const components = String(identity.components ?? '').split(',').map(id => id.trim()).filter(Boolean);
  // Point names are in lower case, whatever the component's id.
  const shareOf = id => Object.keys(points).find(name => name.toLowerCase() === `share_${id.toLowerCase()}`);
  const shares = components.filter(shareOf).map((id, index) =>
    row(shareOf(id), points, id, h('a.swatch', { href: `#/${devicePath(id)}` }, id), `var(--series-${(index % 6) + 1})`));
  const rows = [...shares, row('total_rate', points, t('Total flow'), t('Total flow'))];
  const writable = rows.some(view => view.input);
  const bars = [[t('Asked for'), ''], [t('Measured'), 'measured_']].map(([title, prefix]) => shareBar(title, prefix, shares));
  const stopped = h('p.notice');
  const sum = h('span.note', { role: 'status' });
  const result = resultLine(device);
  const typed = view => view.input?.value.trim() || view.asked();

  function showSum() {
    const total = shares.reduce((all, view) => all + parseFloat(String(typed(view) ?? 0).replace(',', '.')), 0);
    setText(sum, Number.isFinite(total) ? t('The shares add up to {0} %.', number(total)) : '');
    sum.classList.toggle('troubled', Math.abs(total - 100) > 0.005);
  }

  /** An empty field keeps what is asked for now, since the agent takes the shares only all together. */
  function submit(event) {
    event.preventDefault();
    const given = rows.filter(view => view.input).map(view => [view.name, typed(view)]);
    result.send({ set: Object.fromEntries(given.filter(([, value]) => value !== null && value !== undefined)) });
  }

  const headings = [t('Gas'), { number: t('Asked for') }, { number: t('Measured') }, writable && { number: t('New') }].filter(Boolean);
  return {
    node: h('form.panel.mixer', { onsubmit: submit, oninput: showSum, 'aria-label': t('Mixture') },
      h('h2', t('Mixture')), stopped, bars.map(bar => bar.node),
      table(headings, h('tbody', rows.map(view => view.node))),
      writable && h('.buttons', sum, h('button.primary', t('Set the mixture'))), result.node),
    update(reading) {
      [...rows, ...bars].forEach(view => view.update(reading));
      const reason = reading?.values.stop_reason;
      setText(stopped, reason && reason !== 'none' ? t('The mixer has stopped: {0}', reason) : '');
      showSum();
    },
  };
}

function row(name, points, title, heading, colour) {
  const point = points[name];
  const asked = h('span.live');
  const measured = liveValue();
  const input = point.writable && h('input', { inputmode: 'decimal', autocomplete: 'off', 'aria-label': `${title}, ${unit(point.unit)}` });
  const node = h('tr', h('th', { scope: 'row' }, heading, h('span.note', unit(point.unit))), h('td.number', asked), h('td.number', measured.node), input && h('td.number', input));
  if (colour) node.style.setProperty('--mark', colour);
  let now;
  return {
    node, name, colour, input: input || undefined,
    asked: () => now,
    update(reading) {
      now = reading?.values[name];
      setText(asked, valueText(now));
      measured.set(reading?.values[`measured_${name}`], reading?.quality?.[`measured_${name}`]);
      if (input) input.placeholder = typeof now === 'number' ? exact(now) : '';
    },
  };
}

/** The table has the same in numbers, so a screen reader is spared the bar. */
function shareBar(title, prefix, shares) {
  const parts = shares.map(() => h('span'));
  return {
    node: h('.shares', { 'aria-hidden': 'true' }, h('span.caption', title), h('.share-bar', parts)),
    update: reading => shares.forEach(({ name, colour }, index) => {
      parts[index].style.background = colour;
      parts[index].style.width = `${Math.max(0, reading?.values[prefix + name] ?? 0)}%`;
    }),
  };
}
