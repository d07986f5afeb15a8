// What surrounds every page: navigation, the connection's state, language and theme.
import { addressPath } from './address.js';
import { forgetToken, hasToken } from './api.js';
import { h, setText } from './dom.js';
import { time } from './format.js';
import { language, setLanguage, t } from './language.js';
import { statusBanners } from './parts/banners.js';
import { pill } from './parts/pill.js';
import { toggleTheme } from './theme.js';

export function frame() {
  const agent = h('span.agent');
  const state = pill();
  const banner = h('.banner', { role: 'alert', hidden: true });
  const main = h('main', { tabindex: -1 });
  const banners = statusBanners();
  const links = Object.fromEntries(Object.entries({ '': t('Overview'), charts: t('Charts'), alarms: t('Alarms'), audit: t('Audit') })
    .map(([path, title]) => [path, h('a', { href: `#/${path}`, hidden: path === 'alarms' }, title)]));
  const readOnly = h('span.note.read-only', { hidden: true }, t('Read only'));
  const signOut = h('button.quiet', { hidden: true, onclick: leave }, t('Sign out'));
  const other = language === 'ru' ? 'en' : 'ru';
  const bar = h('.bar',
    h('a.brand', { href: '#/' }, h('img', { src: 'console/logo.svg', alt: '' }), h('span.product', 'meterwire'), agent),
    h('nav', { 'aria-label': t('Pages') }, Object.values(links)),
    h('.tools',
      readOnly,
      state.node,
      h('button.quiet', { lang: other, onclick: () => setLanguage(other) }, other === 'ru' ? 'Русский' : 'English'),
      h('button.quiet.theme', { 'aria-label': t('Light or dark'), title: t('Light or dark'), onclick: toggleTheme }),
      signOut));
  document.body.append(h('header.top', bar), h('.banners', banner, banners.node), main);

  return {
    show(node) {
      const first = !main.firstChild;
      main.replaceChildren(node);
      for (const [path, link] of Object.entries(links)) link.ariaCurrent = addressPath()[0] === path ? 'page' : null;
      if (!first) (node.querySelector('[autofocus]') ?? main).focus({ preventScroll: true });
      scrollTo(0, 0);
    },
    status(status) {
      const active = status.active_alarms.length;
      setText(agent, status.agent);
      document.title = `${active ? `(${active}) ` : ''}${status.agent} · meterwire`;
      links.alarms.hidden = status.alarms === 0;
      readOnly.hidden = !status.read_only;
      banners.update(status);
    },
    /** @param live null for a page that shows no values */
    connection(live, heardAt) {
      const stale = live === false;
      main.classList.toggle('stale', stale);
      banner.hidden = !stale;
      banners.node.hidden = live === null;
      signOut.hidden = !hasToken();
      state.node.hidden = live === null;
      state.set(stale ? 'bad' : 'good', stale ? t('No connection') : t('Live'));
      if (stale) setText(banner, t('No answer from the agent since {0}. Everything below is stale.', time(heardAt)));
    },
  };
}

function leave() {
  forgetToken();
  location.reload();
}
