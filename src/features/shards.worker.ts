import { servePool } from '../compute/threads/pool.js';
import { createContext } from '../core/context.js';
import { FEATURE_SETS, type FeatureSetName } from './registry.js';
import { readShard, type ShardTask } from './shards.js';

servePool(
  (name: FeatureSetName) => (task: ShardTask) => readShard(FEATURE_SETS[name].reader, task, createContext()),
);
