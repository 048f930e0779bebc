// What the built-in stages share: options that are checked once, copies with other options, and saving.
import type { Plain } from '../core/arrays.js';
import { OptionError } from '../core/errors.js';
import * as option from '../core/option.js';
import { checkOptions, resolveOptions } from '../core/resolve-options.js';
import { Estimator, type SavedStage, Transformer } from './stage.js';

type RequiredOption<Value> = option.Option<Value> & { readonly isRequired: true };

/** An option that a stage cannot do without. */
export function required<Value>(optional: option.OptionalOption<Value>): RequiredOption<Value> {
  return { ...(optional as option.Option<Value>), isRequired: true };
}

/** An option for a column that may be done without. As in Spark, '' means that there is none. */
export function optionalColumn(describe: string): option.OptionalOption<string> {
  return option.custom(describe, {
    expected: "a column's name, or ''",
    accepts: (value) => typeof value === 'string',
  });
}

/** The options of a stage, defaults filled in. */
export function resolveParams<Spec extends option.OptionSpec>(
  spec: Spec,
  given: unknown,
  owner: string,
): option.Settings<Spec> {
  const params = resolveOptions(spec, given ?? {}, owner);
  for (const [name, each] of Object.entries(spec)) {
    if ('isRequired' in each && params[name] === undefined)
      throw new OptionError(`${owner} needs ${name}`, { remedy: `It must be ${each.expected}.` });
  }
  return Object.freeze(params);
}

/** The options of a stage that differ from their defaults. */
export function changedParams(spec: option.OptionSpec, params: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(params).filter(([name, value]) => value !== spec[name].default));
}

/** A new stage of the same class, some of whose options are changed. */
export function copyWith<Stage extends { readonly params: object }>(
  stage: Stage,
  spec: option.OptionSpec,
  changes: unknown,
  owner: string,
): Stage {
  const Class = stage.constructor as new (given: object) => Stage;
  return new Class({ ...stage.params, ...checkOptions(spec, changes, owner) });
}

/** A transformer that learns nothing, so that its options are all there is to save. */
export abstract class ParamTransformer<Spec extends option.OptionSpec> extends Transformer {
  readonly params: option.Settings<Spec>;

  constructor(
    private readonly type: string,
    private readonly spec: Spec,
    given: option.Given<Spec>,
  ) {
    super();
    this.params = resolveParams(spec, given, type);
  }

  copy(changes: option.Given<Spec> = {}): this {
    return copyWith(this, this.spec, changes, this.type);
  }

  /** @internal */
  toSaved(): SavedStage {
    return { type: this.type, state: this.params as Plain };
  }
}

/** An estimator that is set up by options. */
export abstract class ParamEstimator<
  Spec extends option.OptionSpec,
  Model extends Transformer,
> extends Estimator<Model> {
  readonly params: option.Settings<Spec>;

  constructor(
    private readonly type: string,
    private readonly spec: Spec,
    given: option.Given<Spec>,
  ) {
    super();
    this.params = resolveParams(spec, given, type);
  }

  copy(changes: option.Given<Spec> = {}): this {
    return copyWith(this, this.spec, changes, this.type);
  }
}

/** What an estimator learned, as plain data. */
export abstract class FittedStage<State extends Plain> extends Transformer {
  /** Its name in the stage registry. */
  protected abstract readonly type: string;

  constructor(protected readonly state: State) {
    super();
  }

  /** @internal */
  toSaved(): SavedStage {
    return { type: this.type, state: this.state };
  }
}
