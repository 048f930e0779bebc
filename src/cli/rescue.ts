import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { LinetagError } from '../core/errors.js';
import { saveModel } from '../storage/models.js';
import { UnsavedModelError } from '../workflow/fit.js';

/** If training ends in a failed save, keeps the model in a local file and says where. */
export async function rescuingModel<Result>(training: Promise<Result>): Promise<Result> {
  try {
    return await training;
  } catch (error) {
    if (!(error instanceof UnsavedModelError)) throw error;
    for (const folder of ['.', tmpdir()]) {
      const path = resolve(folder, `rescued-${Date.now()}-${process.pid}.linetag`);
      const isSaved = await saveModel(error.result.model, path).then(
        () => true,
        () => false,
      );
      if (isSaved)
        throw new LinetagError(error.problem, {
          ...error,
          remedy: `${error.remedy ?? ''} The model is kept in ${path}`.trim(),
        });
    }
    throw error;
  }
}
