import * as option from '../../core/option.js';

/** The defaults that each preset puts in place of the usual ones. They were chosen on held-out documents. */
const PRESETS = {
  fast: {
    embeddingSize: 32,
    hiddenSize: 16,
    maxFeatures: 10_000,
    reflow: false,
    minEpochs: 2,
    minSteps: 400,
    batchSize: 8,
    dropout: 0,
    featureDropout: 0.25,
  },
} as const;

export const presetOptions = {
  preset: option.choice(
    'With fast, a smaller network trains for fewer epochs. Options that are given win over it.',
    Object.keys(PRESETS) as (keyof typeof PRESETS)[],
  ),
};

/** The defaults that a preset has for some options. */
export function presetDefaults(preset: unknown, spec: option.OptionSpec): Record<string, unknown> {
  const all = Object.entries(PRESETS[preset as keyof typeof PRESETS] ?? {});
  return Object.fromEntries(all.filter(([name]) => Object.hasOwn(spec, name)));
}
