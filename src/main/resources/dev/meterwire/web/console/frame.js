// What surrounds every page: navigation, the connection's state, language and theme.
import { forgetToken, hasToken } from './api.js';
import { h, setText } from './dom.js';
import { time } from './format.js';
import { language, setLanguage, t } from './language.js';
import { pill } from './parts/pill.js';
import { toggleTheme } from './theme.js';

export function frame() {
  const agent = h('span.agent');
  const state = pill();
  const banner = h('.banner', { role: 'alert', hidden: true });
  const main = h('main', { tabindex: -1 });
  const overview = h('a', { href: '#/' }, t('Overview'));
  const audit = h('a', { href: '#/audit' }, t('Audit'));
  const signOut = h('button.quiet', { hidden: true, onclick: leave }, t('Sign out'));
  const other = language === 'ru' ? 'en' : 'ru';
  const bar = h('.bar',
    h('a.brand', { href: '#/' }, h('img', { src: 'console/logo.svg', alt: '' }), 'meterwire', agent),
    h('nav', { 'aria-label': t('Pages') }, overview, audit),
    h('.tools',
      state.node,
      h('button.quiet', { lang: other, onclick: () => setLanguage(other) }, other === 'ru' ? 'Русский' : 'English'),
      h('button.quiet.theme', { 'aria-label': t('Light or dark'), title: t('Light or dark'), onclick: toggleTheme }),
      signOut));
  document.body.append(h('header.top', bar), banner, main);

  return {
    show(node) {
      const first = !main.firstChild;
      main.replaceChildren(node);
      overview.ariaCurrent = location.hash.length <= 2 ? 'page' : null;
      audit.ariaCurrent = location.hash === '#/audit' ? 'page' : null;
      if (!first) (node.querySelector('[autofocus]') ?? main).focus({ preventScroll: true });
      scrollTo(0, 0);
    },
    name(id) {
      setText(agent, id);
      document.title = `${id} · meterwire`;
    },
    /** @param live null for a page that shows no values */
    connection(live, heardAt) {
      const stale = live === false;
      main.classList.toggle('stale', stale);
      banner.hidden = !stale;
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
