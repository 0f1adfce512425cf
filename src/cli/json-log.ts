import { LOG_LEVELS, type Log, type LogLevel } from '../types/log.js';

/** Writes each event of this level or a graver one to standard error, as a line of JSON. */
export function jsonLog(least: LogLevel): Log {
  const wanted = LOG_LEVELS.slice(0, LOG_LEVELS.indexOf(least) + 1);
  return (level, event, fields) => {
    if (wanted.includes(level)) console.error(JSON.stringify({ time: new Date(), level, event, ...fields }));
  };
}
