import { availableParallelism, cpus, totalmem } from 'node:os';
import { RUNS, type Finding } from './measure.js';
import { memoryOf, Stage, type Suite } from './stage.js';
import { csv } from './suites/csv.js';
import { fairness } from './suites/fairness.js';
import { growth } from './suites/growth.js';
import { memory } from './suites/memory.js';
import { nats } from './suites/nats.js';
import { postgres } from './suites/postgres.js';
import { pruning } from './suites/pruning.js';
import { remote } from './suites/remote.js';
import { ryft } from './suites/ryft.js';
import { search } from './suites/search.js';
import { small } from './suites/small.js';
import { tpch } from './suites/tpch.js';
import { wire } from './suites/wire.js';

const SUITES: Record<string, Suite> = {
  ...{ wire, csv, tpch, remote, pruning, ryft, nats, postgres, search, small },
  ...{ memory, growth, fairness },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
const unknown = chosen.find((name) => !(name in SUITES));
if (unknown) throw new Error(`there is no suite "${unknown}"; there are: ${Object.keys(SUITES).join(', ')}`);

const gigabytes = Math.round(totalmem() / 2 ** 30);
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${gigabytes} GB, Node ${process.version}; medians of ${RUNS} runs\n`,
);
console.log('| Work | Peer | Sluice | Peer | Ratio | Target | Peak MB |\n|-|-|-:|-:|-:|-|-:|');
for (const name of chosen) {
  const stage = await Stage.open();
  try {
    for await (const finding of SUITES[name](stage))
      console.log(lineOf(finding, memoryOf(stage.sluice, 'VmHWM')));
  } finally {
    await stage.close();
  }
}

function lineOf({ work, peer, ours, theirs, ratio, target }: Finding, peak: number): string {
  const verdict =
    target === undefined ? '' : `${target}: ${(ratio ?? Infinity) <= target ? 'met' : '**missed**'}`;
  const cells = [work, peer, ours, theirs, ratio === undefined ? '' : Number(ratio.toPrecision(2)), verdict];
  return `| ${[...cells, Math.round(peak)].join(' | ')} |`;
}
