import { engineFunctions, macroScripts } from '../dialect/functions/library.js';
import { Database, type DatabaseOptions } from '../engine/database.js';
import { readScript } from '../engine/read-script.js';

/** A database that has all that compiled statements call. */
export async function openDatabase(
  options: Omit<DatabaseOptions, 'scripts' | 'functions'>,
): Promise<Database> {
  const scripts = await Promise.all(macroScripts.map((name) => readScript(`compatibility/${name}`)));
  return Database.open({ ...options, scripts, functions: engineFunctions });
}
