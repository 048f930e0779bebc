// Options for imbalance that the others leave without effect.
import { type Reporter, warn } from '../core/context.js';
import type { Settings } from '../core/option.js';
import { quote } from '../core/wording.js';
import type { labelOptions } from './label-index.js';
import type { resampleOptions } from './resample.js';
import { strategyOf, type WeightSettings } from './weights.js';

type ImbalanceSettings = WeightSettings & Partial<Settings<typeof resampleOptions & typeof labelOptions>>;

/** Each option that would have no effect under these settings, and why. */
function ineffectiveOptions(settings: ImbalanceSettings): Map<string, string> {
  const { classWeights, balanceRatio, resample, labels } = settings;
  const strategy = strategyOf(settings);
  const idle = new Map<string, string>();
  const mark = (names: readonly string[], reason: string): void =>
    names.forEach((name) => idle.set(name, reason));
  const withStrategy = `with weightStrategy ${quote(strategy)}`;
  if (strategy !== 'inverse' && strategy !== 'aggressive')
    mark(['minWeight', 'maxWeight'], `${withStrategy}, only with "inverse" and "aggressive"`);
  if (strategy !== 'ratio') mark(['ratioBounds'], `${withStrategy}, only with "ratio"`);
  if (balanceRatio !== undefined) mark(['ratioBounds'], 'with balanceRatio, which sets both weights');
  if (strategy !== settings.weightStrategy)
    mark(['weightStrategy'], 'with balanceRatio, which sets both weights');
  if (classWeights !== undefined)
    mark(['weightStrategy', 'balanceRatio', 'minWeight', 'maxWeight', 'ratioBounds'], 'with classWeights');
  if (resample === undefined) mark(['resampleRatio'], 'without resample');
  if (resample !== 'smote') mark(['smoteNeighbors'], 'without resample "smote"');
  if (labels === undefined) mark(['otherLabel'], 'without labels');
  return idle;
}

/** Warns of each option in `given` that `settings`, which have their defaults filled in, leave without effect. */
export function warnOfIneffectiveOptions(
  given: Readonly<Record<string, unknown>>,
  settings: ImbalanceSettings,
  context: Reporter,
): void {
  for (const [name, reason] of ineffectiveOptions(settings)) {
    if (given[name] !== undefined)
      warn(context, 'UNUSED_OPTION', `${name} has no effect ${reason}`, { remedy: 'Remove it.' });
  }
}
