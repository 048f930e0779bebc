import { withoutPasswords } from './wording.js';

/** Where in the user's input something stands. Lines count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
}

/** Why something failed. Messages may be reworded, but these stay. docs/api.md explains each. */
export type ErrorCode =
  | 'INVALID_OPTION'
  | 'INVALID_INPUT'
  | 'NOT_FOUND'
  | 'FILE_ERROR'
  | 'WOULD_OVERWRITE'
  | 'UNSUPPORTED_FORMAT'
  | 'UNKNOWN_ENCODING'
  | 'ENCRYPTED'
  | 'DAMAGED_FILE'
  | 'NO_TEXT'
  | 'LIMIT_EXCEEDED'
  | 'MISSING_COLUMN'
  | 'NOT_ENOUGH_LABELS'
  | 'DIVERGED'
  | 'INVALID_MODEL'
  | 'NEWER_MODEL'
  | 'UNSUITABLE_MODEL'
  | 'INVALID_STAGE'
  | 'REDIS_ERROR'
  | 'QUEUE_ERROR'
  | 'INSTALLATION_ERROR';

export interface ErrorDetails extends Place {
  /** `INVALID_INPUT` unless given. */
  readonly code?: ErrorCode;
  /** What the user can do about it, as a sentence. */
  readonly remedy?: string;
  readonly cause?: unknown;
}

/** Joins a problem with its place and remedy: `file:line: problem. Remedy.` */
export function describeProblem(problem: string, { file, line, remedy }: ErrorDetails = {}): string {
  const place = file === undefined ? line && `line ${line}` : line ? `${file}:${line}` : file;
  return `${place ? `${withoutPasswords(place)}: ` : ''}${withoutPasswords(problem)}.${remedy ? ` ${remedy}` : ''}`;
}

/**
 * A failure that the user can put right. The message joins its `file`, `line`, `problem` and `remedy`.
 * @example if (error instanceof LinetagError && error.code === 'NO_TEXT') await runOcr(error.file);
 */
export class LinetagError extends Error {
  override name: string = 'LinetagError';
  readonly code: ErrorCode;
  readonly problem: string;
  readonly file?: string;
  readonly line?: number;
  readonly remedy?: string;

  constructor(problem: string, details: ErrorDetails = {}) {
    super(describeProblem(problem, details), 'cause' in details ? { cause: details.cause } : undefined);
    this.code = details.code ?? 'INVALID_INPUT';
    this.problem = withoutPasswords(problem);
    this.file = details.file && withoutPasswords(details.file);
    this.line = details.line;
    this.remedy = details.remedy;
  }
}

/**
 * An unknown option, or a value that an option does not take.
 * @example if (error instanceof OptionError) console.error(error.remedy);
 */
export class OptionError extends LinetagError {
  override name: string = 'OptionError';
  override readonly code: ErrorCode = 'INVALID_OPTION';
}

/** An error as data, for the way between threads or machines. Only a bug has no code. */
export interface PackedError extends Omit<ErrorDetails, 'cause'> {
  readonly problem: string;
}

export function packError(error: unknown): PackedError {
  if (!(error instanceof LinetagError)) return { problem: messageOf(error) };
  const { code, problem, file, line, remedy } = error;
  return { code, problem, file, line, remedy };
}

export function unpackError({ problem, ...details }: PackedError): Error {
  if (details.code === undefined) return new Error(problem);
  return new (details.code === 'INVALID_OPTION' ? OptionError : LinetagError)(problem, details);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether an error is the fault of one input, so that the others can go on. */
export function isInputError(error: unknown): error is LinetagError {
  return error instanceof LinetagError && !(error instanceof OptionError);
}
