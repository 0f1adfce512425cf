import { freesAbandonedRead } from './abandoned-read.js';
import type { FaultTrial } from './fault-trial.js';
import type { Protocol } from '../proxy/fault-proxy.js';
import { readSurvives, readSurvivesChange } from './read-faults.js';
import { writeSurvivesLostReply } from './write-faults.js';

export interface FaultCheck {
  run(faulty: FaultTrial): Promise<void>;
  /** Each gets a trial of its own, though only the first unless all is tried. Checks without share one, and only read. */
  readonly places?: readonly ('new' | 'one file')[];
  /** The only protocol in which there is such a fault. */
  readonly protocol?: Protocol;
}

export const FAULT_CHECKS = {
  'fault: reset': { run: (faulty) => readSurvives(faulty, ['reset']) },
  'fault: cut': { run: (faulty) => readSurvives(faulty, ['cut']) },
  'fault: stall': { run: (faulty) => readSurvives(faulty, ['stall']) },
  'fault: busy server': {
    run: (faulty) => readSurvives(faulty, faulty.network.exhaustive ? [429, 500, 502, 503, 504] : [429, 500]),
    protocol: 'http',
  },
  'fault: change during a read': { run: readSurvivesChange, places: ['one file'] },
  'fault: lost reply to a write': { run: writeSurvivesLostReply, places: ['one file', 'new'] },
  'fault: abandoned read': { run: freesAbandonedRead },
} satisfies Record<string, FaultCheck>;
