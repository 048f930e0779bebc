import { servePool } from '../../compute/threads/pool.js';
import { createContext } from '../../core/context.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { restoreStage } from '../../pipeline/registry.js';
import type { SavedStage } from '../../pipeline/stage.js';
import { explainLine, type Question } from '../../workflow/explanation/explain-line.js';

servePool((saved: SavedStage) => {
  const [model, context] = [
    restoreStage(saved) as PipelineModel,
    createContext({ threads: 1, backend: 'wasm' }),
  ];
  return (question: Question) => explainLine(model, question, context);
});
