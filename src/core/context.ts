import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { Plain } from './arrays.js';
import { describeProblem, type ErrorDetails, type Place } from './errors.js';
import type { Scratch } from './scratch.js';

export const BACKENDS = ['auto', 'wasm', 'tensorflow'] as const;
export type BackendName = (typeof BACKENDS)[number];

/** What a warning is about. Messages may be reworded, but these stay. docs/api.md explains each. */
export type WarningCode =
  | `${'TEXT' | 'LABELS' | 'COLUMN'}_LOST`
  | `GUESSED_${'ENCODING' | 'FORMAT'}`
  | `AMBIGUOUS_${'VALUE' | 'LABEL'}`
  | 'FAULTY_ANNOTATION'
  | 'UNLABELLED_LINES'
  | 'UNKNOWN_LABEL'
  | 'DATA_LEAKAGE'
  | 'UNUSED_OPTION'
  | 'TARGET_MISSED'
  | 'EMPTY_RESULT'
  | 'QUEUE_TROUBLE'
  | 'REVIEW_PROBLEM';

/** Something the user should look at. The message includes the place. */
export interface WarningEvent extends Place {
  readonly type: 'warning';
  readonly code: WarningCode;
  readonly message: string;
  /** Whether some of the input could not be used. Such a warning reaches even a caller who does not listen. */
  readonly isLoss: boolean;
}

/** Something that was decided for the user. */
export interface NoteEvent {
  readonly type: 'note';
  readonly message: string;
  /** @internal The same for notes that differ only in their counts and examples. */
  readonly topic?: string;
}

/** The training part's lines per label and the weights they get, sent before training starts. */
export interface LabelsEvent {
  readonly type: 'labels';
  readonly labelFrequencies: Readonly<Record<string, number>>;
  readonly classWeights: Readonly<Record<string, number>>;
}

/** How far a long piece of work has come. `done` may be a fraction: 2.5 is halfway through the third unit. */
export interface StepEvent {
  readonly type: 'step';
  /** What is counted: `epoch`, `iteration`, `tree`, `round`, `run`… */
  readonly unit: string;
  readonly done: number;
  readonly total: number;
  readonly loss?: number;
  readonly validationLoss?: number;
  readonly validationF1?: number;
}

export type ProgressEvent = WarningEvent | NoteEvent | LabelsEvent | StepEvent;

/** Somewhere that runs tasks: threads here, or workers on other machines. Close it when done. */
export interface TaskPool<Task, Result> {
  /** How many tasks it runs at once. */
  readonly size: number;
  /** `name` is what a failure on another machine calls the task. */
  run(task: Task, name?: string): Promise<Result>;
  close(): void | Promise<void>;
}

/** Opens a pool for the tasks of `<name>.worker.ts`. */
export type OpenPool = <Task extends Plain, Result extends Plain>(
  name: string,
  setup: Plain,
) => Promise<TaskPool<Task, Result>>;

/** How a piece of work is run and watched. Nothing here changes its result, beyond a backend's rounding. */
export interface Context {
  readonly threads: number;
  readonly backend: BackendName;
  readonly signal?: AbortSignal;
  /** Present where work that can be shared out is to go to other machines. */
  readonly openRemotePool?: OpenPool;
  /** Present where features are needed only until they have been scored. */
  readonly scratch?: Scratch;
  readonly report: (event: ProgressEvent) => void;
}

/** A context that uses every core and reports to nobody, unless told otherwise. */
export function createContext({ threads, backend, signal, report }: Partial<Context> = {}): Context {
  return {
    threads: threads ?? availableParallelism(),
    backend: backend ?? 'auto',
    signal,
    report: report ?? (() => {}),
  };
}

export type Reporter = Pick<Context, 'report'>;

export function warn(
  { report }: Reporter,
  code: WarningCode,
  problem: string,
  details: ErrorDetails = {},
): void {
  const [message, { file, line }] = [describeProblem(problem, details), details];
  report({ type: 'warning', code, message, file, line, isLoss: code.endsWith('_LOST') });
}

export function note({ report }: Reporter, message: string, topic?: string): void {
  report({ type: 'note', message, ...(topic && { topic }) });
}

const LONGEST_BLOCK_MS = 25;
let lastYield = 0;

/** Call this often in long loops: now and then it lets the event loop turn, and it throws once aborted. */
export async function yieldToEventLoop({ signal }: Pick<Context, 'signal'>): Promise<void> {
  if (performance.now() - lastYield > LONGEST_BLOCK_MS) {
    await setImmediate();
    lastYield = performance.now();
  }
  signal?.throwIfAborted();
}
