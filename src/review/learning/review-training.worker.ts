import { servePool } from '../../compute/threads/pool.js';
import type { ProgressEvent } from '../../core/context.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { restoreStage } from '../../pipeline/registry.js';
import { giveWayToPage } from '../thread.js';
import { slipsOfFold } from './slips.js';
import { trainOn } from './train.js';
import type { TrainingTask } from './training-task.js';

giveWayToPage();
servePool(() => async (task: TrainingTask) => {
  const { lessons, progress, threads } = task;
  const onProgress = (event: ProgressEvent): void => {
    if (event.type === 'step') progress[0] = event.done / event.total;
  };
  const options = { threads, backend: 'wasm', onProgress } as const;
  if (task.kind === 'slips') return slipsOfFold(lessons, task, options);
  const base = task.base && (restoreStage(task.base) as PipelineModel);
  const [{ entryLabels, hints }, earlyStopping] = [task, task.kind === 'calibration'];
  return (await trainOn(lessons, base, { ...options, entryLabels, hints, earlyStopping })).toSaved();
});
