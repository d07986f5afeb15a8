// The pages that stand in for another.
import { forgetToken, get, readStatus, setToken } from '../api.js';
import { h, setText } from '../dom.js';
import { t } from '../language.js';
import { field } from '../parts/blocks.js';

/** Longer than the agent holds back its answer to a wrong token. */
const SIGN_IN_MS = 15_000;

export function signInPage(onward) {
  const token = h('input', { type: 'password', required: true, autofocus: true, autocomplete: 'current-password' });
  const trouble = h('p.trouble', { role: 'alert' });
  async function submit(event) {
    event.preventDefault();
    // What cannot stand in a header cannot be the token, and would never reach the agent.
    const plausible = /^[!-~]+$/.test(token.value.trim());
    setToken(token.value.trim());
    try {
      await readStatus(AbortSignal.timeout(SIGN_IN_MS));
      onward();
    } catch (failure) {
      forgetToken();
      setText(trouble, failure.status === 401 || !plausible ? t('The token is wrong.') : t('The agent does not answer.'));
    }
  }
  return {
    node: h('form.panel.narrow', { onsubmit: submit },
      h('h1', t('Sign in')),
      h('p.note', t('The token is in the agent’s configuration, under http.')),
      field(t('Token'), token), trouble, h('button.primary', t('Sign in'))),
  };
}

/** It keeps asking, since an agent that is starting or reloading may be about to have the device or line. */
export function missingPage({ path, message }, onward) {
  const node = h('.panel.narrow',
    h('h1', t('Not found')), h('p', { lang: 'en' }, message), h('a', { href: '#/' }, t('Overview')));
  return {
    node,
    async refresh() {
      try {
        await get(path);
        if (node.isConnected) onward();
      } catch (failure) {
        if (failure.status !== 404) throw failure;
      }
    },
  };
}
