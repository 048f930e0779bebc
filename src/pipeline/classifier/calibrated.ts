import { fitTemperature } from '../../labels/calibration.js';
import type { Validation } from '../../labels/ranking.js';
import { ClassifierModel } from './classifier-model.js';

/**
 * The model with a temperature, so that its confidence matches its accuracy. Its decisions stay as they are.
 * @param evidence What it said of held-out rows. Without any, a model like it, which is about as overconfident.
 */
export function calibrated(
  model: ClassifierModel,
  evidence: Validation | ClassifierModel | undefined,
): ClassifierModel {
  const temperature =
    evidence instanceof ClassifierModel ? evidence.state.temperature : evidence && fitTemperature(evidence);
  if (temperature === undefined) return model;
  // Log-probabilities are divided by the temperature, so offsets divided alike decide as before.
  const offsets = model.state.offsets.map((offset) => offset / temperature);
  return new ClassifierModel({ ...model.state, offsets, temperature });
}
