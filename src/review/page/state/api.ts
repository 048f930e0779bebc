import { messageOf } from '../../../core/errors.js';
import { type Failure, FORBIDDEN } from '../../protocol.js';

/** `status` is 0 where the server did not answer. */
export class RequestError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export type Request = <Answer>(
  method: 'GET' | 'PUT' | 'POST',
  path: string,
  body?: unknown,
) => Promise<Answer>;

/** Paths are relative to the page, whose address holds the token. */
export const request: Request = async <Answer>(method: string, path: string, body?: unknown) => {
  let response: Response;
  let answer: unknown;
  try {
    response = await fetch(path, { method, body: JSON.stringify(body) });
    answer = await response.json();
  } catch {
    throw new RequestError(
      0,
      'The server does not answer. If it was stopped, this tab cannot go on: run the same command, and use the page that it opens.',
    );
  }
  if (response.status === FORBIDDEN)
    throw new RequestError(
      FORBIDDEN,
      'The server has been restarted, so this tab cannot go on. Open the address that it printed last.',
    );
  if (!response.ok) throw new RequestError(response.status, (answer as Failure).message);
  return answer as Answer;
};

/** An error's message as a sentence. */
export function sentenceOf(error: unknown): string {
  // One that starts with a file's name keeps that as it is.
  return messageOf(error).replace(/^[a-z](?=[a-z']* )/, (letter) => letter.toUpperCase());
}
