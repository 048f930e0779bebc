import { sum } from '../../core/arrays.js';
import { counted } from '../../core/wording.js';
import { markup } from '../../html/markup.js';
import { reportPage } from '../../html/page.js';
import { meaningOfScores } from '../../terminal/tables.js';
import { readsDocuments } from '../prediction/model-input.js';
import type { Findings } from '../results.js';
import { disagreementsSection } from './sections/disagreements.js';
import {
  confusionSection,
  curvesSection,
  passagesSection,
  type ReportedScores,
  scoresSection,
  scoreTiles,
} from './sections/scores.js';
import {
  balanceSection,
  featuresSection,
  hintsSection,
  learningSection,
  optionsSection,
} from './sections/training.js';
import { comparisonSections, tuningSection } from './sections/trials.js';

/** A model that was loaded instead of trained still has the scores on its card. */
function scoresOf({ model: { card, classifier }, assessment }: Findings): ReportedScores | undefined {
  const stats = assessment?.stats ?? card?.testStats;
  const argmax = assessment?.argmaxStats ?? card?.argmaxStats;
  return stats && { stats, argmax: classifier.state.offsets.some(Boolean) ? argmax : undefined };
}

function describeModel({ model, comparison, tuning }: Findings, scores: ReportedScores | undefined): string {
  const { modelType, numClasses, state } = model.classifier;
  const unit = readsDocuments(model) ? 'line' : 'row';
  const scored = scores
    ? `and scored on ${counted(sum(scores.stats.confusion.map(sum)), unit)}`
    : 'and not tested';
  const trained = `trained on ${counted(sum(state.labelCounts), unit)} with ${counted(numClasses, 'label')}`;
  return `${(comparison ?? tuning) ? 'The best model' : 'The model'} is ${modelType}, ${trained} ${scored}.`;
}

/** One page that needs no script and no network. */
export function renderReport(findings: Findings): string {
  const { title, model, assessment, comparison, tuning } = findings;
  const { classifier, card } = model;
  const scores = scoresOf(findings);
  const tiles = scores && markup`<p>${meaningOfScores(scores.stats)}</p>${scoreTiles(scores)}`;
  const summary = markup`<p>${describeModel(findings, scores)}</p>${tiles}`;
  return reportPage(title, summary, [
    ...(comparison ? comparisonSections(comparison) : []),
    tuning && tuningSection(tuning),
    scores && scoresSection(scores),
    scores && passagesSection(scores),
    scores && assessment && curvesSection(scores, assessment),
    scores && confusionSection(scores),
    card && learningSection(card),
    balanceSection(classifier),
    hintsSection(classifier),
    featuresSection(classifier),
    assessment && disagreementsSection(assessment, readsDocuments(model)),
    card && optionsSection(card),
  ]);
}
