// Stages that users write over Arrow tables, and how they come to stand among the built-in ones.
import type { Table } from 'apache-arrow';
import { toTable } from '../columns/arrow/tables.js';
import type { Plain } from '../core/arrays.js';
import { LinetagError, OptionError } from '../core/errors.js';
import { Frame } from '../core/frame.js';
import { quote } from '../core/wording.js';
import { Estimator, frameOf, isTableLike, type SavedStage, type TableLike, Transformer } from './stage.js';

/** A stage of your own. To be saved it needs a `name` that is registered, and `state` if it holds anything. */
export interface CustomTransformer {
  transform(table: Table): TableLike | Promise<TableLike>;
  readonly name?: string;
  /** JSON, which may have typed arrays in it. */
  readonly state?: Plain;
}

/** A stage of your own that learns from data. */
export interface CustomEstimator {
  fit(table: Table): CustomTransformer | Promise<CustomTransformer>;
}

export type Stage = Estimator | Transformer | CustomEstimator | CustomTransformer;

const restorers = new Map<string, (state: never) => CustomTransformer>();

/**
 * Lets stages of your own with this `name` be saved and loaded.
 * @param restore Makes a stage from its saved `state`, since a model file holds no code.
 * @example registerStage('Clip', (state) => new Clip(state));
 */
export function registerStage<State extends Plain>(
  name: string,
  restore: (state: State) => CustomTransformer,
): void {
  if (typeof name !== 'string' || name === '' || typeof restore !== 'function') {
    throw new OptionError('registerStage takes a name and a function', {
      remedy: "Call it as registerStage('Clip', (state) => new Clip(state)).",
    });
  }
  restorers.set(name, restore);
}

function hasMethod(value: unknown, name: string): boolean {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';
}

export function isStage(value: unknown): value is Stage {
  return hasMethod(value, 'fit') || hasMethod(value, 'transform');
}

/** Whether saving and loading would give the value back as it is. */
function isPlain(value: unknown, above: readonly unknown[] = []): boolean {
  if (typeof value !== 'object') return ['undefined', 'boolean', 'number', 'string'].includes(typeof value);
  if (value === null || ArrayBuffer.isView(value)) return true;
  const isContainer =
    Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value) as null);
  const path = [...above, value];
  return isContainer && !above.includes(value) && Object.values(value).every((item) => isPlain(item, path));
}

/** A user's transformer as it stands in a fitted pipeline. */
export class CustomStageModel extends Transformer {
  /** @internal */
  constructor(readonly stage: CustomTransformer) {
    super();
    if (hasMethod(stage, 'transform')) return;
    throw new LinetagError(`a stage of your own gave ${quote(stage)} for a model`, {
      code: 'INVALID_STAGE',
      remedy: 'Return an object with a transform(table) method.',
    });
  }

  /** @internal */
  async transformFrame(frame: Frame): Promise<Frame> {
    const table = await this.stage.transform(await toTable(frame));
    if (!isTableLike(table)) {
      throw new LinetagError(`the transform of a stage of your own gave ${quote(table)}`, {
        code: 'INVALID_STAGE',
        remedy: 'Return an Arrow table or an array of row objects.',
      });
    }
    const made = await frameOf(table);
    return made.rowCount === frame.rowCount ? new Frame(made.rowCount, made.columns, frame.locate) : made;
  }

  /** @internal */
  toSaved(): SavedStage {
    const { name, state } = this.stage;
    if (name === undefined || !restorers.has(name)) {
      const stage =
        name === undefined ? 'a stage of your own has no name' : `the stage ${quote(name)} is not registered`;
      throw new LinetagError(`${stage}, so the model cannot be saved`, {
        code: 'INVALID_STAGE',
        remedy: 'Give the stage a name and a state, and call registerStage(name, (state) => stage).',
      });
    }
    if (!isPlain(state)) {
      throw new LinetagError(`the state of the stage ${quote(name)} cannot be saved`, {
        code: 'INVALID_STAGE',
        remedy: 'Keep to numbers, text, booleans, null, arrays, typed arrays and plain objects.',
      });
    }
    return { type: 'Custom', state: { name, state } };
  }
}

/** Makes a saved stage of the user's own, by the function that is registered for its name. */
export function restoreCustom({ name, state }: { name: string; state: Plain }): CustomStageModel {
  const restore = restorers.get(name);
  if (restore !== undefined) return new CustomStageModel(restore(state as never));
  throw new LinetagError(`the model holds the stage ${quote(name)}, which is not registered`, {
    code: 'INVALID_STAGE',
    remedy: 'Load it in a program that first calls registerStage with that name.',
  });
}

export function asTransformer(stage: Transformer | CustomTransformer): Transformer {
  return stage instanceof Transformer ? stage : new CustomStageModel(stage);
}

/** A stage that is no `Estimator`, made into one. Fitting a transformer gives the transformer. */
class AdaptedStage extends Estimator {
  constructor(private readonly stage: Exclude<Stage, Estimator>) {
    super();
  }

  async fitFrame(frame: Frame): Promise<Transformer> {
    const { stage } = this;
    return asTransformer('fit' in stage ? await stage.fit(await toTable(frame)) : stage);
  }
}

/** Any stage as one that can be fitted. */
export function asEstimator(stage: Stage): Estimator {
  return stage instanceof Estimator ? stage : new AdaptedStage(stage);
}
