import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT } from './commands.js';

export interface Stage {
  /** What makes its files, in order. */
  readonly steps: { instruction: string; text: string; workdir: string }[];
  readonly env: Record<string, string>;
  workdir: string;
  user?: string;
  entrypoint?: string[];
  cmd?: string[];
  healthcheck?: string[];
}

/** The Dockerfile's stages by name. It knows only the instructions that the file uses. */
export function readStages() {
  const stages = new Map<string, Stage>();
  let stage!: Stage;
  const lines = readFileSync(join(CHECKOUT, 'Dockerfile'), 'utf8').replaceAll(/\\\n\s*/g, '');
  for (const [, instruction, text] of lines.matchAll(/^([A-Z]+) (.*)$/gm)) {
    if (instruction === 'FROM')
      stages.set(text.split(' AS ')[1], (stage = { steps: [], env: {}, workdir: '/' }));
    else if (instruction === 'COPY' || instruction === 'RUN')
      stage.steps.push({ instruction, text, workdir: stage.workdir });
    else if (instruction === 'ENV')
      Object.assign(stage.env, Object.fromEntries(text.split(' ').map((pair) => pair.split('='))));
    else if (instruction === 'WORKDIR') stage.workdir = text;
    else if (instruction === 'USER') stage.user = text;
    else if (instruction === 'ENTRYPOINT') stage.entrypoint = JSON.parse(text);
    else if (instruction === 'CMD') stage.cmd = JSON.parse(text);
    else if (instruction === 'HEALTHCHECK') stage.healthcheck = JSON.parse(text.split(' CMD ')[1]);
    else if (instruction !== 'EXPOSE' && instruction !== 'VOLUME')
      throw new Error(`${instruction} is not known`);
  }
  return stages;
}

/** Moves the paths of a container beneath a folder. */
export function beneath(root: string, text: string) {
  return text.replaceAll(/(?<=^|[ =])\/(?=opt\/|srv\/|var\/lib\/|usr\/local\/)/g, `${root}/`);
}
