import { InputError } from '../input-error.ts';

/** `flag` names the setting in the message, which never repeats the text: it may hold a password. */
export function parseAddress(text: string, flag: string, example: string): URL {
  const url = URL.parse(text.trim());
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new InputError({
    code: 'invalid',
    reason: `${flag} is not a web address.`,
    remedy: `Give one that starts with https:// or http://, such as ${example}`,
  });
}

/** Without any password or query. */
export function shown(url: URL): string {
  return url.origin + url.pathname.replace(/\/+$/, '');
}

export function basicAuthorization(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
