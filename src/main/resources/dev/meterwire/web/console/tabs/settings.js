import { groupBy, h, setText } from '../dom.js';
import { dateTime } from '../format.js';
import { label, parts, t } from '../language.js';
import { panel } from '../parts/blocks.js';
import { pointControl } from '../parts/controls.js';

/** The instrument's own settings, each with a control if it may be written. */
export function settingsTab(device) {
  const settings = device.points('setting').map(point => {
    const { group, title } = parts(point.name);
    return { group, words: `${point.name} ${label(point.name)}`.toLowerCase(), ...pointControl(device, point, title) };
  });
  const groups = groupBy(settings, setting => setting.group).map(([title, members]) => (
    { members, node: panel(title || t('General'), members.map(setting => setting.node)) }));
  const search = h('input', { type: 'search', placeholder: t('Find'), 'aria-label': t('Find'), oninput: filter });
  const readAt = h('span.note');

  function filter() {
    const wanted = search.value.trim().toLowerCase();
    settings.forEach(setting => { setting.node.hidden = !setting.words.includes(wanted); });
    groups.forEach(group => { group.node.hidden = group.members.every(setting => setting.node.hidden); });
  }

  return {
    node: h('', h('.section-head', readAt, search), h('.columns', groups.map(group => group.node))),
    refresh(state) {
      setText(readAt, state.settings ? t('Read at {0}', dateTime(state.settings.ts)) : t('Not read yet.'));
      settings.forEach(setting => setting.update(state.settings));
    },
  };
}
