import { servePool } from '../../compute/threads/pool.js';
import { createContext } from '../../core/context.js';
import type { Texts } from '../../features/reading.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { restoreStage } from '../../pipeline/registry.js';
import type { SavedStage } from '../../pipeline/stage.js';
import { openLineScorer } from './line-scorer.js';

/** A queue brings the lines as the bytes of their JSON. Node decodes them faster as a stream. */
function textsOf(task: Texts | Uint8Array): Texts {
  return task instanceof Uint8Array
    ? (JSON.parse(new TextDecoder().decode(task, { stream: true })) as Texts)
    : task;
}

servePool(async (saved: SavedStage) => {
  const scorer = await openLineScorer(
    restoreStage(saved) as PipelineModel,
    createContext({ threads: 1, backend: 'wasm' }),
  );
  return (task: Texts | Uint8Array) => scorer.run(textsOf(task));
});
