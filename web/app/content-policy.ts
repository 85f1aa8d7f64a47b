// Keeps libraries within the server's content security policy. It must run before they do.
import { setNonce } from 'get-nonce';
import { config } from 'zod/v4/core';

/** Lets a style sheet be added to this page. */
export const NONCE =
  document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')?.nonce ?? '';

setNonce(NONCE);
config({ jitless: true });
