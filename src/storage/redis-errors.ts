import { codeOf, LinetagError, messageOf } from '../core/errors.js';

const CHECK_SCHEME = 'Check the host and port, and use rediss:// if and only if the server uses TLS.';

/** Each pattern is tried on an error's code and message. */
const EXPLANATIONS: readonly (readonly [pattern: RegExp, problem: string, remedy: string])[] = [
  [/NOAUTH/, 'Redis asks for a password', 'Give it as redis://user:password@host, or :password@host.'],
  [/WRONGPASS|invalid password/, 'Redis refused the user name or password', 'Check both.'],
  [/NOPERM/, 'this Redis user lacks permission', 'Grant it the command and the key with ACL SETUSER.'],
  [/READONLY/, 'this Redis is a read-only replica', 'Use its primary.'],
  [
    /NOREPLICAS/,
    'Redis has too few replicas to take writes',
    'Start them, or lower its min-replicas-to-write.',
  ],
  [/\bOOM\b/, 'Redis is out of memory', 'Delete some keys, or raise its maxmemory.'],
  [/LOADING/, 'Redis is still loading its data', 'Try again shortly.'],
  [
    /\bMOVED\b/,
    'another node of this Redis cluster holds the key',
    'Pass a cluster client as { client, key }.',
  ],
  [/DB index/, 'Redis has no database of that number', 'Choose a lower one.'],
  [
    /ECONNREFUSED|E(HOST|NET)UNREACH|EADDRNOTAVAIL/,
    'cannot reach Redis',
    'Check that it is running at that host and port.',
  ],
  [/ENOTFOUND|EAI_AGAIN/, 'cannot reach Redis: the host is unknown', 'Check its name.'],
  [/ETIMEDOUT/, 'cannot reach Redis: it does not answer', CHECK_SCHEME],
  [/ALTNAME/, "Redis's TLS certificate is for another host", 'Use the host name that it was made for.'],
  [/CERT_HAS_EXPIRED/, "Redis's TLS certificate has expired", 'Renew it.'],
  [
    /CERTIFICATE_REQUIRED/,
    'Redis asks for a client certificate',
    'Pass a client that has one as { client, key }.',
  ],
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/,
    "Redis's TLS certificate is not trusted",
    "For a private authority, set NODE_EXTRA_CA_CERTS to its certificate's file.",
  ],
  [/invalid bulk length/, 'the model is larger than this Redis accepts', 'Raise its proto-max-bulk-len.'],
  [/ERR_SSL|EPROTO|Protocol error|Unknown RESP/, 'the server does not answer as Redis does', CHECK_SCHEME],
  [/client is closed/, 'the Redis client is not connected', 'Await its connect() first.'],
  [
    /ECONNRESET|EPIPE|Connection is closed/,
    'the connection to Redis was closed',
    'Check that it is running, that the URL has rediss:// if it uses TLS, and that its size limits hold the model.',
  ],
];

/**
 * A client's error in plain words. The original is not kept as the cause, since it carries the arguments of
 * the command that failed: a password, or a whole model.
 */
export function redisError(error: unknown, name: string, password?: string): LinetagError {
  if (error instanceof LinetagError) return error;
  const message = messageOf(error).replace(/, with args beginning with.*|\.$/s, '');
  const known = EXPLANATIONS.find(([pattern]) => pattern.test(`${codeOf(error)} ${message}`));
  if (known) return new LinetagError(known[1], { code: 'REDIS_ERROR', file: name, remedy: known[2] });
  const shown = password ? message.replaceAll(password, '***') : message;
  return new LinetagError(`Redis failed: ${shown}`, { code: 'REDIS_ERROR', file: name });
}

/** The code of an error that Redis itself gave, such as `NOPERM`. Its protocol makes that the reply's first word. */
export function replyCodeOf(error: unknown): string {
  return /^[A-Z]+\b/.exec(messageOf(error))?.[0] ?? '';
}
